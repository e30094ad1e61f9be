"""The Claims tab: every claim, to find, filter, exclude and censor."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QAbstractItemView, QLineEdit, QVBoxLayout, QWidget

from engine.claims.register import Order, Register
from engine.claims.selection import Selection, claim_key, excluding, putting_back
from engine.core.exhibits import Table
from engine.core.formats import counted
from engine.core.notices import Notice, Refusal, attempt
from engine.study.setting import Setting
from engine.study.steps import claims
from gui.panels.data.claims_filters import Filters, row
from gui.results import Compute, Watcher, plainly
from gui.session import Session
from gui.widgets.choice import Choice
from gui.widgets.notice_bar import NoticeBar
from gui.widgets.table_view import TableView
from gui.widgets.text import button, label

_SELECTION = Setting[Selection]("basis", "selection")
_ORDERS: tuple[tuple[str, Order], ...] = (
    ("Largest first", "largest"),
    ("Smallest first", "smallest"),
    ("Latest first", "latest"),
    ("Earliest first", "earliest"),
    ("As listed", "listed"),
)
_HEADING_ORDERS: dict[str, tuple[Order, Order]] = {
    "Amount": ("largest", "smallest"),
    "Date": ("latest", "earliest"),
}
_MOST_AT_ONCE = 100


class ClaimsView(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._register: Register | None = None
        self._search = QLineEdit(placeholderText="Search", clearButtonEnabled=True)
        self._search.setAccessibleName("Search")
        self._order = Choice(_ORDERS)
        self._order.setAccessibleName("Order")
        self._table = TableView()
        self._table.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self._notices = NoticeBar()
        self._count = label("", "muted")
        self._exclude = button("Exclude…", self._ask)
        self._put_back = button("Put back", self._restore)
        self._forget = button("Forget unmatched exclusions", self._forget_unmatched)
        self._question = label("")
        self._reason = QLineEdit(placeholderText="The reason, for the workbook")
        self._reason.setAccessibleName("Reason")
        self._confirm = button("Exclude", self._exclude_chosen, accent=True)
        self._actions = row(self._exclude, self._put_back, self._forget, None, self._count)
        self._asking = row(self._question, self._reason, self._confirm, button("Cancel", self._offer))
        self._filters = Filters(session, self)

        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 8, 0, 0)
        layout.addWidget(row(self._filters.used, self._search, self._order))
        layout.addWidget(self._filters.censored)
        layout.addWidget(self._table, 1)
        for part in (self._actions, self._asking, self._notices):
            layout.addWidget(part)

        self._watcher = Watcher(session, self, self._compute(), self._show, title="Listing the claims")
        Watcher(session, self, plainly(claims.notices), self._show_notices)
        self._search.textChanged.connect(self._look_again)
        self._order.committed.connect(self._look_again)
        self._table.horizontalHeader().sectionClicked.connect(self._sort_by)
        self._table.selectionModel().selectionChanged.connect(self._offer)
        self._reason.textChanged.connect(lambda text: self._confirm.setEnabled(bool(text.strip())))
        self._reason.returnPressed.connect(self._confirm.click)
        self._confirm.setEnabled(False)
        self._offer()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape and self._asking.isVisible():
            self._offer()
        else:
            super().keyPressEvent(event)

    def _compute(self) -> Compute[Register]:
        order, search = self._order.value or "largest", self._search.text()
        return plainly(lambda study: claims.register(study, order, search))

    def _look_again(self) -> None:
        self._watcher.refresh(self._compute())

    def _sort_by(self, column: int) -> None:
        if orders := _HEADING_ORDERS.get(self._table.table.columns[column].heading.split()[0]):
            self._order.set_value(orders[self._order.value == orders[0]])
            self._look_again()
        self._table.clearSelection()

    def _show(self, register: Register | Refusal) -> None:
        before, shown = self._register, None if isinstance(register, Refusal) else register
        # The same rows would now be other claims.
        if not (before and shown and before.same_rows(shown)):
            self._table.clearSelection()
        self._register = shown
        self._table.show_table(shown.table if shown else Table("Claims", ()))
        self._count.setText(shown.summary if shown else "")
        self._offer()

    def _show_notices(self, notices: tuple[Notice, ...] | Refusal) -> None:
        self._notices.show_notices(() if isinstance(notices, Refusal) else notices)

    def _chosen(self, excluded: bool) -> list[int]:
        """Places in the listing of the selected claims that are excluded, or are not."""
        if self._register is None:
            return []
        places = self._register.positions[self._table.selected_lines()[0]].tolist()
        return [at for at in places if (at in self._register.exclusions) == excluded]

    def _offer(self) -> None:
        self._asking.hide()
        self._actions.show()
        self._exclude.setEnabled(bool(self._chosen(excluded=False)))
        self._put_back.setEnabled(bool(self._chosen(excluded=True)))
        self._forget.setVisible(bool(self._register and self._register.unmatched))

    def _ask(self) -> None:
        chosen = self._chosen(excluded=False)
        if len(chosen) > _MOST_AT_ONCE:
            self._session.tell(
                f"Exclude up to {_MOST_AT_ONCE} claims at once, or filter by line, status or year."
            )
        elif chosen and self._register:
            name = self._register.claims.name(chosen[0])[:40]
            self._question.setText(
                f"Why exclude {name if len(chosen) == 1 else counted(len(chosen), 'claim')}?"
            )
            self._actions.hide()
            self._asking.show()
            self._reason.setFocus()
            self._reason.selectAll()

    def _exclude_chosen(self) -> None:
        if self._register:
            keys = [claim_key(self._register.claims, at) for at in self._chosen(excluded=False)]
            selection = attempt(excluding, _SELECTION.get(self._session.study), keys, self._reason.text())
            if isinstance(selection, Refusal):
                self._session.tell(selection)
            else:
                self._session.set("Exclude claims", _SELECTION, selection)
                self._table.setFocus()
                self._offer()

    def _restore(self) -> None:
        if self._register:
            self._remove(
                "Put claims back", [self._register.exclusions[at] for at in self._chosen(excluded=True)]
            )

    def _forget_unmatched(self) -> None:
        if self._register:
            self._remove("Forget exclusions", list(self._register.unmatched))

    def _remove(self, text: str, keys: list[str]) -> None:
        self._session.set(text, _SELECTION, putting_back(_SELECTION.get(self._session.study), keys))
