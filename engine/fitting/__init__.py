"""Fitting loss models to claims."""
