"""Claim listings: reading them, and bringing them to today's terms."""
