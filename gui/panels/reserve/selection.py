"""The three methods side by side, with each origin's exposure and chosen method."""

from dataclasses import dataclass, replace

from PySide6.QtWidgets import QVBoxLayout, QWidget

from engine.core.formats import money, money_decimals
from engine.core.notices import Refusal, attempt
from engine.core.typed import amount_text, read_amount
from engine.reserving import methods
from engine.reserving.development import METHODS, Method
from engine.study.document import Study
from engine.study.steps import reserving
from gui.panels.reserve.settings import SELECTION
from gui.results import Watcher, plainly
from gui.session import Session
from gui.widgets.grid import Edit, Grid, GridColumn, Value
from gui.widgets.text import label

_USUAL = "As for all"
_EXPOSURE, _METHOD = 1, 5
_COLUMNS = (
    GridColumn("Origin", "fixed"),
    GridColumn("Exposure", help="Premium at today's rates, or vehicles. Paste a column.", numeric=True),
    *(
        GridColumn(name, "fixed", help="The reserve by this method.", numeric=True)
        for name in METHODS.values()
    ),
    GridColumn("Method", "choice", (_USUAL, *METHODS.values())),
    GridColumn("Selected", "fixed", numeric=True),
)
_KEYS: dict[Value, Method] = {name: key for key, name in METHODS.items()}


@dataclass(frozen=True)
class _Comparison:
    rows: list[list[Value]]
    assumed: tuple[float | None, ...]
    note: str


def _comparison(study: Study) -> _Comparison:
    """A refused method leaves the rest in view, since the cure is usually typed here."""
    triangle, typed, used = reserving.triangle(study), SELECTION.get(study), reserving.selection(study)
    estimates = (
        attempt(lambda: methods.chain_ladder(triangle, reserving.pattern(study))),
        attempt(lambda: methods.bornhuetter(triangle, reserving.pattern(study), used.exposure, used.prior)),
        attempt(lambda: methods.cape_cod(triangle, reserving.pattern(study), used.exposure, used.trend)),
        attempt(lambda: reserving.reserves(study).selected),
    )
    decimals, exceptions = money_decimals(triangle.latest.tolist()), dict(typed.by_origin)
    *by_method, selected = (
        ["needs a prior" if each.code == "reserve.prior" else "refused"] * len(triangle.origins)
        if isinstance(each, Refusal)
        else [money(reserve, decimals) for reserve in each.reserves.tolist()]
        for each in estimates
    )
    exposures = dict(enumerate(typed.exposure))
    rows: list[list[Value]] = [
        [
            origin,
            "" if (exposure := exposures.get(row)) is None else amount_text(exposure),
            *(each[row] for each in by_method),
            METHODS[exceptions[row]] if row in exceptions else _USUAL,
            selected[row],
        ]
        for row, origin in enumerate(triangle.origins)
    ]
    usual = f"The method for all is {METHODS[typed.method or reserving.default_method(study)]}."
    causes = dict.fromkeys(each.cause for each in estimates if isinstance(each, Refusal))
    return _Comparison(rows, used.exposure if used != typed else (), " ".join((usual, *causes)))


class SelectionTab(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._origins = session, 0
        self._note, self._grid = label("", "muted", wrap=True), Grid(_COLUMNS)
        self._grid.view.setAccessibleName("Selection by origin")
        layout = QVBoxLayout(self)
        layout.setContentsMargins(8, 8, 8, 8)
        layout.addWidget(self._note)
        layout.addWidget(self._grid, 1)
        self._grid.edited.connect(self._edit)
        Watcher(session, self, plainly(_comparison), self._show)

    def _show(self, found: _Comparison | Refusal) -> None:
        if isinstance(found, Refusal):
            found = _Comparison([], (), found.cause)
        self._origins = len(found.rows)
        self._grid.set_rows(found.rows)
        self._grid.set_hints(
            {
                (row, _EXPOSURE): amount_text(each)
                for row, each in enumerate(found.assumed)
                if each is not None
            }
        )
        self._note.setText(found.note)

    def _edit(self, edits: list[Edit]) -> None:
        selection = SELECTION.get(self._session.study)
        exposures = dict(enumerate(selection.exposure))
        for row, at, value in edits:
            if row >= self._origins:
                self._session.tell(f"The triangle has {self._origins} origins: further rows were left out.")
            elif at == _METHOD:
                selection = selection.with_method(row, _KEYS.get(value))
            elif isinstance(reading := attempt(read_amount, str(value)) if value else None, Refusal):
                self._grid.reject(row, at, str(value), reading)
            else:
                exposures[row] = reading
        column = tuple(map(exposures.get, range(self._origins)))
        given = column if any(each is not None for each in column) else ()
        self._session.set("Select by origin", SELECTION, replace(selection, exposure=given))
