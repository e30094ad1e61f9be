"""Treaties in inuring order: what each cedes of every claim, on the years observed and on simulated ones."""
