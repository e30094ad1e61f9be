"""Laws of claim size and of claim counts."""
