"""Speed, as ratios from one run. Each module with a `measure()` is a subject."""
