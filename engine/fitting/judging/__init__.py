"""How well a law describes the claims, and which of several does best."""
