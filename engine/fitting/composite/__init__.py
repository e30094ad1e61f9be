"""A lognormal body joined smoothly to a tail, at a threshold theta that is itself estimated."""
