"""Rules that choose a threshold from the claims."""
