"""A workbook being built: its names, its checks and the sheet that holds the points of its charts."""

import io
from dataclasses import dataclass
from typing import Any

import xlsxwriter

from engine.core.formats import Cell, Kind
from engine.report.cells import CellWriter

CHART_DATA = "Chart data"


@dataclass(frozen=True)
class Check:
    """A live figure that must still equal its exported value for the engine's values to hold."""

    caption: str
    formula: str
    exported: Cell
    kind: Kind


class Book:
    def __init__(self, unit: str = "", subtitle: str = "") -> None:
        self._content = io.BytesIO()
        self.workbook: Any = xlsxwriter.Workbook(self._content, {"in_memory": True})
        self.writer = CellWriter(self.workbook)
        self.unit = unit
        self.subtitle = subtitle
        self.checks: list[Check] = []
        self.chart_columns = 0
        self._chart_sheet: Any = None

    def chart_sheet(self) -> Any:
        if self._chart_sheet is None:
            self._chart_sheet = self.workbook.add_worksheet(CHART_DATA)
            self._chart_sheet.hide_gridlines(2)
            self._chart_sheet.freeze_panes(3, 0)
            self._chart_sheet.set_landscape()
            self._chart_sheet.set_paper(9)
            self._chart_sheet.repeat_rows(0, 2)
        return self._chart_sheet

    def check(self, caption: str, formula: str, exported: Cell, kind: Kind = Kind.MONEY) -> None:
        self.checks.append(Check(caption, formula, exported, kind))

    def close(self) -> bytes:
        self.workbook.close()
        return self._content.getvalue()
