"""Tables and plots of fits."""
