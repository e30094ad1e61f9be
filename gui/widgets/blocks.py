"""Blocks of cells as spreadsheets exchange them on the clipboard: tab-separated text."""

import csv
import io
import math
import re
from collections.abc import Iterable

from PySide6.QtCore import QLocale

from engine.core.formats import Cell, Kind, text_of

_FORMULA = re.compile(r"\s*[=+@-]")
_SIGNED_NUMBER = re.compile(r"[+-][0-9][0-9.,]*%?")


def copied(cell: Cell) -> str:
    """A number in full, with the decimal mark that the user's spreadsheet expects; never a formula."""
    if isinstance(cell, bool):
        return text_of(cell, Kind.FLAG)
    if isinstance(cell, int):
        return str(cell)
    if isinstance(cell, float) and math.isfinite(cell):
        return repr(cell + 0.0).removesuffix(".0").replace(".", QLocale().decimalPoint())
    text = text_of(cell, Kind.TEXT)
    return f"'{text}" if _FORMULA.match(text) and not _SIGNED_NUMBER.fullmatch(text) else text


def write_block(rows: Iterable[Iterable[Cell]]) -> str:
    text = io.StringIO()
    csv.writer(text, "excel-tab", lineterminator="\n").writerows(map(copied, row) for row in rows)
    return text.getvalue().removesuffix("\n")


def read_block(text: str) -> list[list[str]]:
    """A blank line is a row with one empty cell, as in a copied column with a gap."""
    try:
        rows = list(csv.reader(io.StringIO(text, newline=""), "excel-tab", strict=True))
    except csv.Error:
        rows = [line.split("\t") for line in text.splitlines()]
    return [[_unguarded(cell).strip() for cell in row] or [""] for row in rows]


def _unguarded(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell, 1) else cell
