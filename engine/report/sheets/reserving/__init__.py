"""The Reserving sheet."""
