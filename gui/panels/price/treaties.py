"""The Treaties tab: the treaties in inuring order, and gross, ceded and net beneath them."""

from collections.abc import Hashable
from functools import partial

from PySide6.QtWidgets import QHBoxLayout, QMenu, QPushButton, QSizePolicy, QVBoxLayout, QWidget

from engine.core.notices import Refusal, attempt
from engine.pricing.treaties.registry import TREATIES, TreatyEntry
from engine.study.document import Study
from engine.study.setting import Setting
from engine.study.steps import treaties
from gui.results import Result, plainly
from gui.session import Session
from gui.theme import icon
from gui.widgets.choice import Choice
from gui.widgets.grid import Edit, Grid, GridColumn
from gui.widgets.text import button, label
from gui.workspace import column, split, tabs

_ENTRIES = Setting[tuple[TreatyEntry, ...]]("treaties", "rows")
_YEARS = Setting[int]("treaties", "simulated_years")
_KEYS = {each.title: key for key, each in TREATIES.items()}
_TYPE, _TERMS = 0, 1
_ROWS_IN_VIEW = 5
_COLUMNS = (
    GridColumn("Type", "choice", tuple(_KEYS)),
    GridColumn("Terms", help="Pick a cell, and the line beneath says how to type that treaty."),
    GridColumn("Read as", "fixed"),
)


def _reading(entry: TreatyEntry) -> str | Refusal:
    if entry.is_tower:
        return "the layers of the Tower tab, at 100%"
    treaty = attempt(entry.read)
    return treaty if isinstance(treaty, Refusal) else treaty.reading


class TreatyEditor(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._shown: tuple[TreatyEntry, ...] | None = None
        self.grid = Grid(_COLUMNS, fit_rows=True)
        self.grid.view.setAccessibleName("Treaties")
        self.menu = QMenu(self)
        for title, key in _KEYS.items():
            self.menu.addAction(title, partial(self._add, key))
        add = QPushButton(icon("plus"), "Add treaty")
        add.setMenu(self.menu)
        self._up = button("Move up", partial(self._move, -1), icon="arrow-up")
        self._down = button("Move down", partial(self._move, 1), icon="arrow-down")
        self._remove_button = button("Remove", self._remove, icon="minus")
        self._years = Choice([(f"Simulate {n:,} years", n) for n in (5_000, 20_000, 100_000, 500_000)])
        self._years.setAccessibleName("Simulated years")
        self._years.committed.connect(lambda count: session.set("Simulated years", _YEARS, count))
        header = QHBoxLayout()
        header.addWidget(label("Treaties", "heading"))
        header.addWidget(label("Each sees the claims net of those above it.", "muted"), 1)
        for widget in (add, self._up, self._down, self._remove_button, self._years):
            header.addWidget(widget)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(4)
        layout.addLayout(header)
        layout.addWidget(self.grid)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        self.grid.edited.connect(self._take)
        self.grid.view.selectionModel().selectionChanged.connect(self._offer)
        session.changed.connect(self._follow)
        self._follow()

    @property
    def _entries(self) -> list[TreatyEntry]:
        return list(_ENTRIES.get(self._session.study))

    def _follow(self) -> None:
        self._years.set_value(_YEARS.get(self._session.study))
        if _ENTRIES.get(self._session.study) != self._shown:
            self._show()

    def _show(self) -> None:
        entries = self._shown = _ENTRIES.get(self._session.study)
        types = [TREATIES.get(entry.type) for entry in entries]
        self.grid.set_rejections({})
        self.grid.set_rows(
            [
                (each.title if each else entry.type, entry.terms, str(_reading(entry)))
                for entry, each in zip(entries, types, strict=True)
            ]
        )
        for row, each in enumerate(types):
            for cell in (_TYPE, _TERMS):
                self.grid.set_hint(row, cell, each.help if each else "")
        view = self.grid.view
        hidden = max(0, len(entries) - _ROWS_IN_VIEW) * view.verticalHeader().defaultSectionSize()
        view.setMinimumHeight(view.sizeHint().height() - hidden)
        self._offer()

    def _offer(self) -> None:
        rows = self.grid.selected_rows()
        self._remove_button.setEnabled(bool(rows))
        self._up.setEnabled(len(rows) == 1 and rows[0] > 0)
        self._down.setEnabled(len(rows) == 1 and rows[0] < len(self._entries) - 1)

    def _set(self, action: str, entries: list[TreatyEntry], current: int | None = None) -> None:
        self._session.set(action, _ENTRIES, tuple(entries))
        self._show()
        if current is not None:
            self.grid.view.setCurrentIndex(self.grid.view.model().index(current, _TERMS))
            self.grid.view.setFocus()

    def _take(self, edits: list[Edit]) -> None:
        """A row keeps its last good terms until the new ones can be read."""
        entries, refused = self._entries, {}
        for row in sorted({row for row, _, _ in edits}):
            typed = {cell: str(text) for at, cell, text in edits if at == row}
            if row >= len(entries) and _TYPE not in typed:
                self._session.tell("A pasted treaty needs its type in the first column, such as Quota share.")
                continue
            key = _KEYS[typed[_TYPE]] if _TYPE in typed else entries[row].type
            row = min(row, len(entries))
            if row == len(entries):
                entries.append(treaties.proposed_entry(self._session.study, key))
            elif key != entries[row].type:
                entries[row] = TreatyEntry(key, entries[row].terms)
                if isinstance(_reading(entries[row]), Refusal):
                    entries[row] = treaties.proposed_entry(self._session.study, key)
            entry = TreatyEntry(key, typed.get(_TERMS, entries[row].terms).strip())
            if isinstance(reading := _reading(entry), Refusal):
                # The readings of a doubt are of one figure, and would replace all the terms.
                refused[row, _TERMS] = (entry.terms, Refusal(reading.code, reading.cause))
            else:
                entries[row] = entry
        self._set("Edit treaties", entries)
        self.grid.set_rejections(refused)

    def _add(self, key: str) -> None:
        entries = [*self._entries, treaties.proposed_entry(self._session.study, key)]
        self._set("Add treaty", entries, len(entries) - 1)

    def _move(self, step: int) -> None:
        entries, row = self._entries, self.grid.selected_rows()[0]
        entries.insert(row + step, entries.pop(row))
        self._set("Move treaty", entries, row + step)

    def _remove(self) -> None:
        rows = self.grid.selected_rows()
        self._set("Remove treaty", [each for row, each in enumerate(self._entries) if row not in rows])


def _inputs(study: Study) -> Hashable:
    return study.listing, study.basis, study.tail, study.model, study.programme, study.treaties, study.seed


def _side_by_side(table: QWidget, plot: Result) -> QWidget:
    page = split((table, 3), (plot, 2))
    page.setContentsMargins(0, 6, 0, 0)
    return page


def treaties_tab(session: Session) -> QWidget:
    view = partial(Result, session, compact=True, depends=_inputs)

    def historical() -> QWidget:
        table = view(plainly(treaties.historical_table), "Historical years", compact=False)
        return _side_by_side(table, view(plainly(treaties.historical_plot), "Who pays each year"))

    def simulated() -> QWidget:
        figures = view(treaties.simulated_table, "Simulated years", long=True, compact=False)
        table = column(figures, (QWidget(), 1), margin=0)
        return _side_by_side(
            table, view(treaties.simulated_plot, "Gross and net by return period", long=True)
        )

    return column(TreatyEditor(session), (tabs(("Historical", historical), ("Simulated", simulated)), 1))
