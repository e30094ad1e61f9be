"""The rows of a sheet, with a list above each column that gives its role."""

from collections.abc import Mapping
from functools import partial

from PySide6.QtCore import QEvent, QObject, Signal
from PySide6.QtGui import QColor, QPainter, QPalette
from PySide6.QtWidgets import QFrame, QStyledItemDelegate, QStyleOptionViewItem, QVBoxLayout, QWidget

from engine.claims.exhibits import REASONS
from engine.claims.importer import ROLES, Preview
from engine.core.exhibits import Column, Table
from engine.core.formats import Kind
from gui.theme import tokens
from gui.widgets.choice import Choice
from gui.widgets.sheet import Index
from gui.widgets.table_view import TableView
from gui.widgets.text import label, plain_tooltip, restyle

_AROUND_ROLE = 44


class _Marks(QStyledItemDelegate):
    """Tints the amount's columns and the rows set aside."""

    columns: frozenset[int] = frozenset()
    rows: frozenset[int] = frozenset()

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        colours, marked = tokens(), QStyleOptionViewItem(option)
        if index.row() in self.rows:
            painter.fillRect(option.rect, QColor(colours.wash(colours.warning)))
            marked.palette.setColor(QPalette.ColorRole.Text, QColor(colours.warning))
        elif index.column() in self.columns:
            painter.fillRect(option.rect, QColor(colours.wash(colours.accent)))
        super().paint(painter, marked, index)


class _Rows(TableView):
    least_widths: tuple[int, ...] = ()

    def content_width(self, column: int) -> int:
        return max((super().content_width(column), *self.least_widths[column : column + 1]))

    def stretches(self, column: int) -> bool:
        return column > 0


class SheetTable(QFrame):
    role_chosen = Signal(str, str)

    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self._headings: tuple[str, ...] = ()
        self._roles: list[Choice[str]] = []
        self._first = 1
        self._strip = QWidget()
        self._caption = label("Role", "muted")
        self._caption.setParent(self._strip)
        self.rows = _Rows()
        self.rows.setStyleSheet("QTableView { border: none; }")
        self._marks = _Marks(self.rows)
        self.rows.setItemDelegate(self._marks)
        self.rows.horizontalHeader().sectionResized.connect(self._place_roles)
        self.rows.horizontalScrollBar().valueChanged.connect(self._place_roles)
        self._note = label("", "muted", wrap=True)
        lines = QVBoxLayout(self)
        lines.setContentsMargins(8, 8, 8, 6)
        lines.setSpacing(2)
        lines.addWidget(self._strip)
        lines.addWidget(self.rows, 1)
        lines.addWidget(self._note)

    def show_sheet(self, sheet: Preview, reasons: Mapping[tuple[str, int], str]) -> None:
        """`reasons` are those of the rows set aside, by sheet and row."""
        keys = zip(sheet.row_sheets, sheet.row_numbers, strict=True)
        aside = [REASONS[reasons[key]] if key in reasons else "" for key in keys]
        margin = [Column("Row", Kind.COUNT, sheet.row_numbers)]
        if len(set(sheet.row_sheets)) > 1:
            margin.append(Column("Sheet", Kind.TEXT, sheet.row_sheets))
        if any(aside):
            margin.append(Column("Set aside", Kind.TEXT, aside))
        columns = [
            Column(
                name, Kind.COUNT if name in sheet.numeric else Kind.TEXT, cells, name, name in sheet.amount
            )
            for name, *cells in zip(sheet.headings, *sheet.rows, strict=True)
        ]
        self._first = len(margin)
        self._marks.rows = frozenset(row for row, reason in enumerate(aside) if reason)
        self._marks.columns = frozenset(at for at, each in enumerate(columns, self._first) if each.strong)
        self._show_roles(sheet)
        widths = (self.fontMetrics().horizontalAdvance(ROLES[role]) + _AROUND_ROLE for role in sheet.roles)
        self.rows.least_widths = (*[0] * self._first, *widths)
        self.rows.show_table(Table("Sheet", (*margin, *columns)))
        self._place_roles()
        if self._marks.columns:
            self._bring_into_view(max(self._marks.columns))
        part = f"The first {len(sheet.rows):,} of {sheet.row_count:,} rows. "
        self._note.setText(
            part * (len(sheet.rows) < sheet.row_count)
            + "Blue columns give the amount. " * bool(sheet.amount)
            + "Change a column's role in the list above it."
        )

    def _show_roles(self, sheet: Preview) -> None:
        if sheet.headings != self._headings:
            self._headings = sheet.headings
            for box in self._roles:
                box.hide()
                box.deleteLater()
            self._roles = [self._role_box(heading) for heading in sheet.headings]
            for earlier, later in zip([*self._roles, self.rows], [*self._roles[1:], self.rows], strict=False):
                QWidget.setTabOrder(earlier, later)
        for box, heading, role in zip(self._roles, sheet.headings, sheet.roles, strict=True):
            box.set_value(role)
            restyle(box, "use", "amount" if heading in sheet.amount else "none" if role == "other" else "")
            self._strip.setFixedHeight(box.sizeHint().height())

    def _role_box(self, heading: str) -> Choice[str]:
        box = Choice([(title, role) for role, title in ROLES.items()])
        box.setParent(self._strip)
        box.setAccessibleName(f"Role of {heading}")
        box.setToolTip(plain_tooltip(f"What '{heading}' holds"))
        box.committed.connect(partial(self.role_chosen.emit, heading))
        box.installEventFilter(self)
        box.show()
        return box

    def _place_roles(self) -> None:
        header, height = self.rows.horizontalHeader(), self._strip.height()
        self._caption.setGeometry(header.sectionViewportPosition(0) + 8, 0, header.sectionSize(0) - 8, height)
        for at, box in enumerate(self._roles, self._first):
            box.setFixedSize(max(header.sectionSize(at) - 4, 0), height)
            box.move(header.sectionViewportPosition(at) + 2, 0)

    def _bring_into_view(self, column: int) -> None:
        self.rows.scrollTo(self.rows.model().index(max(self.rows.rowAt(0), 0), column))

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.FocusIn and isinstance(watched, Choice) and watched in self._roles:
            self._bring_into_view(self._first + self._roles.index(watched))
        return False
