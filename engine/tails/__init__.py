"""Diagnostics and estimators for the largest claims."""
