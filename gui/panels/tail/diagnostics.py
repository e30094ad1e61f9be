"""Any four tail exhibits at once, and the tables of estimates."""

from dataclasses import replace
from functools import partial

from PySide6.QtGui import QFont, QStandardItemModel
from PySide6.QtWidgets import QFrame, QScrollArea, QSizePolicy, QVBoxLayout, QWidget

from engine.core.exhibits import Exhibit, Plot, Table
from engine.core.notices import Refusal, attempt
from engine.core.progress import Progress
from engine.study.document import Study
from engine.study.setting import Setting
from engine.study.steps.diagnostics import DIAGNOSTICS, diagnostic, grouped
from engine.tails.choices import TailChoices
from gui.results import Result
from gui.session import Session
from gui.threshold_marker import LinkedThreshold
from gui.widgets.choice import Choice
from gui.workspace import column, tiles

_SHOWN = Setting[tuple[str, ...]]("tail", "shown")
_PLACES = ("Top left", "Top right", "Bottom left", "Bottom right")
_PICKER_STYLE = (
    "QComboBox { font-weight: 600; padding: 1px 4px; } QComboBox:!hover:!focus { border-color: transparent; }"
)


def _keys(study: Study) -> tuple[str, ...]:
    """One for each tile, whatever a saved study holds."""
    return (*study.tail.shown, *TailChoices.shown[len(study.tail.shown) :])[: len(_PLACES)]


def _figures(study: Study) -> Study:
    """Picking an exhibit changes none of the others."""
    return replace(study, tail=replace(study.tail, shown=()))


def _exhibit(key: str, study: Study, progress: Progress) -> Plot | Table:
    return diagnostic(key).step(study, progress)


def _picker() -> Choice[str]:
    options: list[tuple[str, str]] = []
    for group, members in grouped().items():
        options += [(group.upper(), ""), *((each.title, each.key) for each in members)]
    picker = Choice(options)
    if isinstance(items := picker.model(), QStandardItemModel):
        for row, (_, key) in enumerate(options):
            font = QFont(picker.font())
            font.setWeight(QFont.Weight.Normal if key else QFont.Weight.DemiBold)
            items.item(row).setFont(font)
            items.item(row).setEnabled(bool(key))
    picker.setMaxVisibleItems(len(options))
    picker.setStyleSheet(_PICKER_STYLE)
    picker.setPlaceholderText("Pick an exhibit")
    return picker


class Tile(Result):
    """Its title is the list from which another exhibit is picked."""

    def __init__(self, session: Session, place: int) -> None:
        super().__init__(session, partial(_exhibit, ""), compact=True, show_title=False, depends=_figures)
        self._session, self._place = session, place
        self.key = ""
        self.picker = _picker()
        self.picker.setAccessibleName(f"{_PLACES[place]} exhibit")
        self.picker.committed.connect(self._pick)
        self.header.lead(self.picker)
        self._fill_cell()
        session.changed.connect(self._follow)
        self._follow()

    def show_result(self, result: Exhibit | Refusal) -> None:
        super().show_result(result)
        self._fill_cell()

    def _fill_cell(self) -> None:
        """The four stay equal, whatever they hold."""
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.setMinimumSize(240, 170)

    def _pick(self, key: str) -> None:
        keys = list(_keys(self._session.study))
        keys[self._place] = key
        self._session.set("Pick an exhibit", _SHOWN, tuple(keys))

    def _follow(self) -> None:
        key = _keys(self._session.study)[self._place]
        if key == self.key:
            return
        self.key, found = key, attempt(diagnostic, key)
        self.picker.set_value(key)
        self._title = "" if isinstance(found, Refusal) else found.title
        self.refresh(partial(_exhibit, key), long=not isinstance(found, Refusal) and found.long)


class Diagnostics(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.tiles = [Tile(session, place) for place in range(len(_PLACES))]
        LinkedThreshold(session, self, [*self.tiles])
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 8, 0, 0)
        layout.addWidget(tiles(*self.tiles))


def estimates_tab(session: Session) -> QWidget:
    views = [
        Result(session, each.step, each.title, compact=True, long=each.long, depends=_figures)
        for each in DIAGNOSTICS
        if each.estimate
    ]
    page = column(*views, (QWidget(), 1), margin=0)
    page.setContentsMargins(0, 8, 0, 0)
    area = QScrollArea()
    area.setWidget(page)
    area.setWidgetResizable(True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    return area
