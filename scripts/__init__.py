"""Tools for working on the project; none of them ships."""
