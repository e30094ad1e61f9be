"""The As-if tab: the table by year, with the claims drawn beneath it."""

from dataclasses import replace
from typing import cast

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QWidget

from engine.claims import year_rows
from engine.core.exhibits import Table
from engine.core.formats import text_of
from engine.core.notices import Refusal, attempt
from engine.study.steps import data
from gui.results import Result, Watcher, plainly
from gui.session import Session
from gui.widgets.grid import Edit, Grid, GridColumn
from gui.widgets.grid_model import GridModel
from gui.widgets.notice_bar import NoticeBar
from gui.workspace import column, split

_FIGURES = ("Factor", "Claims", "Smallest", "Largest")
_COLUMNS = (
    GridColumn("Year", "fixed"),
    GridColumn("Use", "check", help="Untick a year to leave out its claims and its exposure."),
    GridColumn("Exposure", help="Policies, or premium at today's rates. It scales counts.", numeric=True),
    GridColumn("Index", help="Paste a column, or a block of years and values.", numeric=True),
    GridColumn("Developed", help="The share of the year's claims known so far.", numeric=True),
    GridColumn("Dev. factor", help="Multiplies every amount of the year.", numeric=True),
    GridColumn("Why left out"),
    *(GridColumn(heading, "fixed", numeric=True) for heading in _FIGURES),
)


class YearGrid(Grid):
    def __init__(self, session: Session, notices: NoticeBar) -> None:
        super().__init__(_COLUMNS)
        self._session, self._notices = session, notices
        self._cells = cast(GridModel, self.view.model())
        self._years: list[int] = []
        self._figures: dict[object, list[str]] = {}
        self.view.setAccessibleName("Years")
        self.edited.connect(self._take)
        session.replaced.connect(self.clear_rejections)
        self._shown_for = (session.study.listing, session.study.basis)
        session.changed.connect(self._follow)
        Watcher(session, self, plainly(data.year_table), self._show_figures, title="By year")
        self._show()

    def _follow(self) -> None:
        """Measuring the grid at every move of the threshold would slow the drag."""
        sources = (self._session.study.listing, self._session.study.basis)
        if sources != self._shown_for:
            self._shown_for = sources
            self._show()

    def _show_figures(self, table: Table | Refusal) -> None:
        self._figures = {}
        if isinstance(table, Table):
            columns = [table.column(heading) for heading in _FIGURES]
            for row in range(len(table)):
                texts = [text_of(each.cell(row), each.kind) for each in columns]
                self._figures[table.column("Year").cell(row)] = texts
        self._notices.show_notices(table.notices if isinstance(table, Table) else ())
        self._show()

    def _show(self) -> None:
        listing, basis = self._session.study.listing, self._session.study.basis
        found = attempt(year_rows.row_years, listing.claims, basis) if listing else []
        years = [] if isinstance(found, Refusal) else found
        if years != self._years:
            self.clear_rejections()
        self._years, blank, rows = years, [""] * len(_FIGURES), []
        for row, year in enumerate(years):
            is_treaty = row == len(years) - 1
            figures = blank if is_treaty else self._figures.get(year, blank)
            rows.append([*year_rows.row_of(basis, year, is_treaty), *figures])
        self.set_rows(rows)
        # All at once: each `set_hint` measures the whole grid again.
        self._cells.hints.update(
            ((row, cell), hint)
            for row in range(len(years))
            for cell, hint in year_rows.implied(basis, years, row).items()
            if not rows[row][cell]
        )
        self.view.measure()

    def _take(self, edits: list[Edit]) -> None:
        years, study = self._years, self._session.study
        if not years:
            return
        keyed = year_rows.keyed_by_year(edits, years)
        if keyed is not None:
            rows = {year: row for row, year in reversed(list(enumerate(years)))}
            edits = [(rows[year], cell, value) for year, cell, value in keyed if year in rows]
        elif any(row >= len(years) and value for row, _, value in edits):
            self._show()
            self._session.tell("The block runs past the treaty year: paste it higher up, or with its years.")
            return
        basis, refused = study.basis, []
        for row, cell, value in (edit for edit in edits if edit[0] < len(years)):
            taken = attempt(year_rows.with_cell, basis, years[row], row == len(years) - 1, cell, value)
            if isinstance(taken, Refusal):
                refused.append((row, cell, value, taken))
            else:
                basis = taken
        self._session.edit("Edit the years", replace(study, basis=basis))
        self._show()
        for row, cell, value, refusal in refused:
            if cell == year_rows.USE:
                self.reject(row, year_rows.REASON, "", refusal)
                QTimer.singleShot(0, self, lambda row=row: self._ask_reason(row))
            else:
                self.reject(row, cell, str(value), refusal)

    def _ask_reason(self, row: int) -> None:
        index = self._cells.index(row, year_rows.REASON)
        self.view.setCurrentIndex(index)
        self.view.edit(index)


def as_if_tab(session: Session) -> QWidget:
    notices = NoticeBar()
    table = column(notices, (YearGrid(session, notices), 1), margin=0)
    plot = Result(session, plainly(data.year_plot), "Claims by year", compact=True)
    return split((table, 3), (plot, 2), vertical=True)
