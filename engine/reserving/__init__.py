"""Triangles, and the methods that bring them to ultimate."""
