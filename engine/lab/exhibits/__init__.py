"""The tables and plots of a lab study."""
