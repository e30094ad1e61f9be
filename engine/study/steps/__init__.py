"""The one path from a study to its figures, taken by the window, the workbook and the commands."""
