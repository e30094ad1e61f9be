"""The plots and tables by which a threshold and a tail are judged, one to a module."""
