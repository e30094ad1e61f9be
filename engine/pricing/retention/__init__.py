"""Premiums per claim above a high retention, estimated from the largest claims."""
