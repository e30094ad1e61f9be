"""A workbook being built: its names, its checks and the sheet that holds the points of its charts."""

import io
from dataclasses import dataclass
from typing import Any

import xlsxwriter

from engine.core.acceptance import Acceptance
from engine.core.formats import Cell, Kind
from engine.report import cells

CHART_DATA = "Chart data"


@dataclass(frozen=True)
class Check:
    """A live figure that must still equal its exported value for the engine's values to hold."""

    caption: str
    formula: str
    exported: Cell
    kind: Kind


class Book:
    def __init__(self, unit: str = "", subtitle: str = "", accepted: tuple[Acceptance, ...] = ()) -> None:
        self._content = io.BytesIO()
        self.workbook: Any = xlsxwriter.Workbook(self._content, {"in_memory": True})
        self.writer = cells.CellWriter(self.workbook)
        self.unit = unit
        self.subtitle = subtitle
        self.accepted = accepted
        self.checks: list[Check] = []
        self.names: set[str] = set()
        self.chart_columns = 1
        self._chart_sheet: Any = None

    def chart_sheet(self) -> Any:
        if self._chart_sheet is None:
            sheet = self._chart_sheet = self.workbook.add_worksheet(CHART_DATA)
            sheet.hide_gridlines(2)
            sheet.freeze_panes(3, 0)
            sheet.set_row(0, 26)
            sheet.set_column(0, 0, 28)
            about = cells.label("The points that the charts are drawn from.")
            self.writer.write(sheet, 0, 0, cells.label(CHART_DATA), Kind.TEXT, cells.TITLE)
            self.writer.write(sheet, 2, 0, about, Kind.TEXT, cells.PROSE + cells.NOTE)
            sheet.hide()  # every sheet in view is printed with the workbook
        return self._chart_sheet

    def check(self, caption: str, formula: str, exported: Cell, kind: Kind = Kind.MONEY) -> None:
        self.checks.append(Check(caption, formula, exported, kind))

    def define(self, name: str, reference: str) -> None:
        self.names.add(name)
        self.workbook.define_name(name, f"={reference}")

    def close(self) -> bytes:
        self.workbook.close()
        return self._content.getvalue()
