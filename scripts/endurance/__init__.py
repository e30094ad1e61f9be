"""A seeded random walk through the real window."""
