"""The estimator lab: many samples from a known law, to judge the estimators against the truth."""
