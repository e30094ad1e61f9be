"""The chance that claims exhaust the capital."""
