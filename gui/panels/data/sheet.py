"""The sheet as it is read: which one, each column's role, and the importer's question if it has one."""

from dataclasses import replace
from functools import partial

from PySide6.QtGui import QCursor
from PySide6.QtWidgets import QHBoxLayout, QMenu, QVBoxLayout, QWidget

from engine.claims.importer import ROLES, Preview, Question, preview, with_role
from engine.claims.listing import ImportChoices
from engine.core.exhibits import Column, Table
from engine.core.formats import Kind
from engine.core.notices import Refusal, warning
from engine.core.progress import Progress
from engine.study.document import Study
from gui.results import Watcher
from gui.session import Session
from gui.widgets.choice import Choice
from gui.widgets.exhibit_view import ExhibitView
from gui.widgets.notice_bar import NoticeBar
from gui.widgets.text import button, empty_layout, label


def _sheet_table(sheet: Preview) -> Table:
    columns = [
        Column(f"{heading}\n{ROLES[role]} ▾", Kind.TEXT, cells, strong=heading in sheet.amount)
        for heading, role, *cells in zip(sheet.headings, sheet.roles, *sheet.rows, strict=True)
    ]
    note = f"The first {len(sheet.rows):,} of {sheet.row_count:,} rows. " * (
        len(sheet.rows) < sheet.row_count
    )
    return Table(
        sheet.sheet or "Sheet",
        (Column("Row", Kind.COUNT, sheet.row_numbers), *columns),
        note=f"{note}Click a heading to change what its column means.",
    )


class SheetView(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._preview: Preview | None = None
        self.obstacle = NoticeBar()
        self.answers = QHBoxLayout()
        self.sheets = Choice[str]()
        self.sheets.setAccessibleName("Sheet")
        self.sheets.committed.connect(self._choose_sheet)
        self.view = ExhibitView("Sheet")
        self.view.add_to_header(label("Sheet", "muted"))
        self.view.add_to_header(self.sheets)
        self.view.table_view.horizontalHeader().sectionClicked.connect(self._offer_roles)
        lines = QVBoxLayout(self)
        lines.setContentsMargins(0, 0, 0, 0)
        lines.addWidget(self.obstacle)
        lines.addLayout(self.answers)
        lines.addWidget(self.view, 1)
        self._watcher = Watcher(session, self, self._look, self._show, depends=lambda study: study.listing)
        session.source_changed.connect(self._watcher.refresh)

    def _choices(self, study: Study) -> ImportChoices:
        source = self._session.source
        if source and (source.obstacle or not study.listing):
            return source.choices
        return study.listing.choices if study.listing else ImportChoices()

    def _look(self, study: Study, progress: Progress) -> Preview:
        source = self._session.source
        if source is None:
            name = study.listing.file_name if study.listing else "a listing"
            raise Refusal(
                "source.closed",
                f"The study holds the claims, not their file: to see the sheet or change how it is read, "
                f"import {name} again.",
            )
        return preview(source.book, self._choices(study))

    def _show(self, sheet: Preview | Refusal) -> None:
        self._preview = None if isinstance(sheet, Refusal) else sheet
        self.view.show_result(sheet if isinstance(sheet, Refusal) else _sheet_table(sheet))
        self.sheets.setEnabled(self._preview is not None)
        self.sheets.set_options([(name, name) for name in self._preview.sheet_names] if self._preview else [])
        self.sheets.set_value(self._preview.sheet if self._preview else None)
        obstacle = self._session.source.obstacle if self._session.source else None
        self.obstacle.show_notices([warning(obstacle.code, obstacle.cause)] if obstacle else [])
        empty_layout(self.answers)
        if isinstance(obstacle, Question):
            for answer in obstacle.answers:
                self.answers.addWidget(button(answer.label, partial(self._read, answer.choices)))
            self.answers.addStretch()

    def _read(self, choices: ImportChoices) -> None:
        self._session.request("read", choices)

    def _choose_sheet(self, name: str) -> None:
        self._read(replace(self._choices(self._session.study), sheet=name, amount=(), roles=()))

    def _offer_roles(self, section: int) -> None:
        if self._preview is None or section == 0:
            return
        heading, choices = self._preview.headings[section - 1], self._choices(self._session.study)
        menu = QMenu(self)
        menu.aboutToHide.connect(menu.deleteLater)
        for role, title in ROLES.items():
            action = menu.addAction(title, partial(self._read, with_role(choices, heading, role)))
            action.setCheckable(True)
            action.setChecked(role == self._preview.roles[section - 1])
        menu.popup(QCursor.pos())
