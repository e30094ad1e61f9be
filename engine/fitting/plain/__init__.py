"""Maximum likelihood for the plain families."""
