"""The choice of sheets, and a tab for each that will be written."""

from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QGridLayout, QTabWidget, QWidget

from engine.core.notices import Refusal
from engine.report.offer import TITLE, offer_table
from engine.report.sheets.registry import SHEETS, sheets_on_offer
from engine.study.document import Study
from engine.study.setting import Setting
from gui.panels.report.preview import SheetPreview
from gui.results import Result, Watcher, plainly
from gui.session import Session
from gui.widgets.text import label, plain_tooltip
from gui.workspace import Later, column

_LEFT_OUT = Setting[tuple[str, ...]]("report", "sheets_left_out")


@dataclass(frozen=True)
class _Included:
    name: str

    def get(self, study: Study) -> bool:
        return self.name not in _LEFT_OUT.get(study)

    def put(self, study: Study, value: bool) -> Study:
        others = set(_LEFT_OUT.get(study)) - {self.name}
        return _LEFT_OUT.put(study, tuple(sorted(others if value else {*others, self.name})))


def _names_on_offer(study: Study) -> tuple[str, ...]:
    return tuple(sheet.name for sheet in sheets_on_offer(study))


class SheetChoice(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._offered: tuple[str, ...] = ()
        self._boxes = [QCheckBox(sheet.name) for sheet in SHEETS]
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        rows = (len(SHEETS) + 1) // 2
        for place, (sheet, box) in enumerate(zip(SHEETS, self._boxes, strict=True)):
            box.clicked.connect(partial(self._choose, sheet.name, box))
            grid.addWidget(box, place % rows, place // rows)
        session.changed.connect(self._follow)
        self._follow()

    def offer(self, names: tuple[str, ...]) -> None:
        self._offered = names
        self._follow()

    def _choose(self, name: str, box: QCheckBox, *_: object) -> None:
        self._session.set(f"{name} sheet", _Included(name), box.isChecked())

    def _follow(self) -> None:
        for sheet, box in zip(SHEETS, self._boxes, strict=True):
            offered = sheet.name in self._offered
            box.setEnabled(offered and not sheet.required)
            box.setChecked(sheet.required or (offered and _Included(sheet.name).get(self._session.study)))
            why = (
                " Always written."
                if sheet.required
                else ""
                if offered
                else " The study has none of this yet."
            )
            box.setToolTip(plain_tooltip(f"{sheet.content}.{why}"))


class SheetTabs(QTabWidget):
    offered = Signal(object)

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.setDocumentMode(True)
        for place, sheet in enumerate(SHEETS):
            self.addTab(Later(partial(SheetPreview, session, sheet.name)), sheet.name)
            self.setTabVisible(place, sheet.required)
        self.addTab(Later(self._offer), "For sending out")
        Watcher(session, self, plainly(_names_on_offer), self._show, title="Sheets")

    def _offer(self) -> QWidget:
        about = "This is all that the file holds, with the cedant's name: no claims, loadings or comments."
        table = Result(self._session, offer_table, TITLE, compact=True)
        return column(label(about, "muted", wrap=True), table, (QWidget(), 1))

    def _show(self, names: tuple[str, ...] | Refusal) -> None:
        offered = () if isinstance(names, Refusal) else names
        for place, sheet in enumerate(SHEETS):
            chosen = sheet.name in offered and _Included(sheet.name).get(self._session.study)
            self.setTabVisible(place, sheet.required or chosen)
        self.offered.emit(offered)
