"""Layers, annual losses and premiums."""
