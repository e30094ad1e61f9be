"""Ruin when periods, claims or lines depend on one another."""
