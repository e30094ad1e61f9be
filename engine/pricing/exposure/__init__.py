"""Exposure rating: a layer priced from the risks written, and blended with its experience."""
