"""The sheets of the workbook, one module each; registry.py gives their order."""
