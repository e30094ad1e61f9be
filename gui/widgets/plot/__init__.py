"""The parts of the plot view. Only `canvas` and `items` import pyqtgraph."""
