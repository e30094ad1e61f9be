"""The largest claim of each block, and the generalised extreme value (GEV) law fitted to them."""
