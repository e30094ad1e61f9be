"""What a cell holds, how it looks, and the one function that writes it."""

import math
import re
from dataclasses import dataclass
from datetime import date, datetime
from enum import Enum
from typing import Any

from engine.core.formats import Cell, Kind, Missing, text_of

INK, MUTED, RULE, NAVY = "#1B2230", "#5A6475", "#D5D9E0", "#1F3556"
WARNING, ERROR, GOOD = "#8A5A00", "#B3261E", "#00694F"

_LONGEST_TEXT = 32_767
_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f\ud800-\udfff\ufffe\uffff]")


class Origin(Enum):
    """Where a cell's value comes from; the legend of each sheet shows the three colours."""

    LABEL = "Label"
    INPUT = "Input"
    FORMULA = "Formula"
    ENGINE = "Engine value"


@dataclass(frozen=True, slots=True)
class Entry:
    """A value with its origin. For a formula, `value` is the engine's result, which is stored with it."""

    value: Cell
    origin: Origin
    formula: str = ""


def label(value: Cell) -> Entry:
    return Entry(value, Origin.LABEL)


def given(value: Cell) -> Entry:
    return Entry(value, Origin.INPUT)


def live(formula: str, value: Cell) -> Entry:
    """A formula, without its "=". A figure that does not exist keeps its reason and gets no formula."""
    if isinstance(value, Missing) or value is None or (isinstance(value, float) and not math.isfinite(value)):
        return Entry(value, Origin.ENGINE)
    return Entry(value, Origin.FORMULA, formula)


def names_in(formula: str) -> set[str]:
    """Defined names have a small letter second; functions and cell addresses never do."""
    return set(re.findall(r'"[^"]*"|\b([A-Z][a-z]\w*)', formula)) - {""}


def entry_of(cell: Cell | Entry, kind: Kind) -> Entry:
    """A bare value is the engine's, unless it only names its row."""
    if isinstance(cell, Entry):
        return cell
    is_label = cell is None or kind in (Kind.TEXT, Kind.YEAR, Kind.DATE)
    return Entry(cell, Origin.LABEL if is_label else Origin.ENGINE)


def stored(value: Cell, kind: Kind) -> float | str | date | None:
    """The value as Excel can hold it: words for infinities and flags, no control characters or time zones."""
    if isinstance(value, Missing):
        value = value.reason
    if isinstance(value, str):
        return _CONTROL.sub("", value)[:_LONGEST_TEXT] or None
    if isinstance(value, datetime):
        value = value.replace(tzinfo=None)
    if isinstance(value, date):
        return value if value.year >= 1900 else value.isoformat()
    if value is None or math.isnan(value):
        return None
    if math.isinf(value) or kind is Kind.FLAG:
        return text_of(value, kind)
    return float(value)


def number_format(value: float, kind: Kind, decimals: int) -> str:
    tiny = 0 < abs(value) < {Kind.PARAMETER: 0.001, Kind.NUMBER: 0.005}.get(kind, 1e-4)
    if abs(value) >= 1e15:
        return "0.000E+00"
    match kind:
        case Kind.MONEY:
            return "#,##0" + ("." + "0" * decimals if decimals else "")
        case Kind.COUNT:
            return "#,##0"
        case Kind.YEAR:
            return "0"
        case Kind.PARAMETER if tiny and abs(value) >= 1e-4:
            return "0.000000"
        case Kind.PARAMETER:
            return "0.000E+00" if tiny else "0.000" if abs(value) < 10_000 else "#,##0"
        case Kind.NUMBER:
            return "0.0E+00" if tiny else "#,##0.00"
        case Kind.PERCENT | Kind.PROBABILITY:
            return "0.0E+00" if tiny else "0.00%"
        case _:
            return "General"


def shown_length(value: float | str | date | None, kind: Kind, decimals: int) -> int:
    """At least as many characters as Excel shows."""
    if value is None or isinstance(value, str):
        return max(map(len, (value or "").split("\n")))
    if isinstance(value, date):
        return 10
    if abs(value) >= 1e15:
        return 11
    if kind in (Kind.PERCENT, Kind.PROBABILITY):
        return len(f"{value:.2%}") + 2
    return len(f"{value:,.{decimals if kind is Kind.MONEY else 3}f}")


Look = tuple[tuple[str, str | int | bool], ...]
"""XlsxWriter format properties; later ones win."""

TITLE: Look = (("bold", True), ("font_size", 16), ("font_color", NAVY))
HEADING: Look = (("bold", True), ("font_size", 12), ("font_color", NAVY), ("valign", "bottom"))
HEADER: Look = (("bold", True), ("font_color", "#FFFFFF"), ("bg_color", NAVY), ("text_wrap", True))
BODY: Look = (("bottom", 1), ("bottom_color", RULE))
TOTAL: Look = (("bold", True), ("top", 1), ("top_color", INK))
STRONG: Look = (("bold", True),)
PROSE: Look = (("text_wrap", True), ("valign", "top"), ("align", "left"))
NOTE: Look = (("font_color", MUTED),)
WRAP: Look = (("text_wrap", True),)
LEFT: Look = (("align", "left"),)
INDENT: Look = (("align", "left"), ("indent", 1))
RIGHT: Look = (("align", "right"),)
BY_ORIGIN: dict[Origin, Look] = {
    Origin.LABEL: (),
    Origin.INPUT: (("font_color", "#0000FF"),),
    Origin.FORMULA: (("font_color", "#000000"),),
    Origin.ENGINE: (("bg_color", "#ECEEF1"),),
}
FONT: dict[str, str | int] = {"font_name": "Calibri", "font_size": 11}


class CellWriter:
    """Every cell of a workbook is written here, so text can never turn into a formula or a link."""

    def __init__(self, workbook: Any) -> None:
        self._workbook = workbook
        self._formats: dict[tuple[Look, str], Any] = {}
        self._formulas: list[tuple[Any, int, int, Entry, Kind, Look, int]] = []

    def keep_formulas_over(self, names: set[str]) -> None:
        """Each formula that reads any other defined name gives way to the engine's value."""
        for sheet, row, column, entry, kind, look, decimals in self._formulas:
            if not names_in(entry.formula) <= names:
                self.write(sheet, row, column, Entry(entry.value, Origin.ENGINE), kind, look, decimals)

    def format(self, look: Look, number: str = "General") -> Any:
        if (look, number) not in self._formats:
            base = {**FONT, "font_color": INK, "valign": "vcenter", "num_format": number}
            self._formats[look, number] = self._workbook.add_format(base | dict(look))
        return self._formats[look, number]

    def write(
        self, sheet: Any, row: int, column: int, entry: Entry, kind: Kind, look: Look, decimals: int = 0
    ) -> None:
        value = stored(entry.value, kind)
        number = "General"
        if isinstance(value, float):
            number = number_format(value, kind, decimals)
        elif isinstance(value, date):
            number = "yyyy-mm-dd"
        elif entry.origin in (Origin.INPUT, Origin.FORMULA):
            number = number_format(1.0, kind, decimals)  # a number may replace the word
        style = self.format(BY_ORIGIN[entry.origin] + look, number)
        if entry.formula:
            self._formulas.append((sheet, row, column, entry, kind, look, decimals))
            sheet.write_formula(row, column, f"={entry.formula}", style, "" if value is None else value)
        elif value is None:
            sheet.write_blank(row, column, None, style)
        elif isinstance(value, str):
            if value.startswith("<r>") and value.endswith("</r>"):
                value += " "  # XlsxWriter would take it for ready-made rich text
            sheet.write_string(row, column, value, style)
        elif isinstance(value, date):
            sheet.write_datetime(row, column, value, style)
        else:
            sheet.write_number(row, column, value, style)
