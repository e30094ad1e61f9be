"""The choice of sheets, and a tab for each that will be written."""

from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QGridLayout, QTabWidget, QWidget

from engine.core.notices import Refusal
from engine.report.offer import TITLE, offer_table
from engine.report.sheets.registry import SHEETS, choose_sheet, sheets_for, sheets_on_offer
from engine.report.sheets.sheet import Sheet
from engine.study.document import Study
from gui.panels.report.preview import SheetPreview
from gui.results import Result, Watcher, plainly
from gui.session import Session
from gui.widgets.text import label, plain_tooltip
from gui.workspace import Later, column


@dataclass(frozen=True)
class _Contents:
    offered: tuple[Sheet, ...] = ()
    written: tuple[Sheet, ...] = ()


def _contents(study: Study) -> _Contents:
    return _Contents(sheets_on_offer(study), sheets_for(study))


class SheetChoice(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._boxes = [QCheckBox(sheet.name) for sheet in SHEETS]
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        rows = (len(SHEETS) + 1) // 2
        for place, (sheet, box) in enumerate(zip(SHEETS, self._boxes, strict=True)):
            box.clicked.connect(partial(self._choose, sheet, box))
            grid.addWidget(box, place % rows, place // rows)
        self.show_contents(_Contents())

    def show_contents(self, contents: _Contents) -> None:
        for sheet, box in zip(SHEETS, self._boxes, strict=True):
            offered = sheet in contents.offered
            box.setEnabled(offered and not sheet.required)
            box.setChecked(sheet.required or sheet in contents.written)
            why = "" if offered else " The study has none of this yet."
            box.setToolTip(plain_tooltip(f"{sheet.content}.{' Always written.' if sheet.required else why}"))

    def _choose(self, sheet: Sheet, box: QCheckBox, *_: object) -> None:
        self._session.edit(f"{sheet.name} sheet", choose_sheet(self._session.study, sheet, box.isChecked()))


class SheetTabs(QTabWidget):
    contents_changed = Signal(object)

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.setDocumentMode(True)
        for place, sheet in enumerate(SHEETS):
            self.addTab(Later(partial(SheetPreview, session, sheet.name)), sheet.name)
            self.setTabVisible(place, sheet.required)
        self.addTab(Later(self._offer), "For sending out")
        Watcher(session, self, plainly(_contents), self._show, title="Sheets")

    def _offer(self) -> QWidget:
        about = "This is all that the file holds, with the cedant's name: no claims, loadings or comments."
        table = Result(self._session, offer_table, TITLE, compact=True)
        return column(label(about, "muted", wrap=True), table, (QWidget(), 1))

    def _show(self, found: _Contents | Refusal) -> None:
        if isinstance(found, Refusal):
            return
        for place, sheet in enumerate(SHEETS):
            self.setTabVisible(place, sheet in found.written)
        self.contents_changed.emit(found)
