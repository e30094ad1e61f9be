"""One module or package per panel."""
