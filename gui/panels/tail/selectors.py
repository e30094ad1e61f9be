"""The threshold selectors side by side, and the two that are suggested. A click adopts one."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QHBoxLayout, QScrollArea, QSizePolicy, QVBoxLayout, QWidget

from engine.core.formats import counted, money, plain
from engine.core.notices import Refusal
from engine.core.typed import percent_text, read_number, read_percent
from engine.study.setting import Setting
from engine.study.steps import tail_selectors
from engine.study.steps.tail_selectors import Comparison, Suggestion
from engine.tails.exhibits.selector_table import PLOT_TITLE, TABLE_TITLE
from engine.tails.families import TAIL_FAMILIES
from engine.tails.selectors.thumb import checked_power, checked_share
from gui.jobs import CANCELLED
from gui.results import Watcher
from gui.session import Session
from gui.widgets.exhibit_view import ExhibitView
from gui.widgets.field import Field
from gui.widgets.text import button, empty_layout, label, link, plain_tooltip
from gui.workspace import column

_LEAST_PLOT_HEIGHT = 170


def _adopt(session: Session, threshold: float, family: str) -> None:
    study = session.study
    tail = replace(study.tail, threshold=threshold, family=family)
    session.edit("Adopt threshold", replace(study, tail=tail))


def _read_share(text: str) -> float:
    return checked_share(read_percent(text))


def _read_power(text: str) -> float:
    return checked_power(read_number(text))


class _Rules(QWidget):
    """The figures of the rules of thumb, in a row."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._row = QHBoxLayout(self)
        self._row.setContentsMargins(8, 8, 0, 0)
        self._fields: dict[Setting[float], Field[float]] = {}
        self._add("Top share", "first_share", _read_share, percent_text)
        self._add("Second share", "second_share", _read_share, percent_text)
        self._add("Power of n", "power", _read_power, plain)
        self._row.addStretch(2)
        session.changed.connect(self._follow)
        self._follow()

    def _add(
        self, caption: str, name: str, read: Callable[[str], float], write: Callable[[float], str]
    ) -> None:
        setting, field = Setting[float]("tail", "selectors", name), Field(read, write)
        field.editor.setAccessibleName(caption)
        field.committed.connect(partial(self._session.set, caption, setting))
        self._fields[setting] = field
        name_label = label(caption)
        name_label.setFixedHeight(field.editor.sizeHint().height())
        self._row.addWidget(name_label, 0, Qt.AlignmentFlag.AlignTop)
        self._row.addWidget(field, 1, Qt.AlignmentFlag.AlignTop)
        self._row.addSpacing(8)

    def _follow(self) -> None:
        for setting, field in self._fields.items():
            field.set_value(setting.get(self._session.study))


class _Selectors(ExhibitView):
    """The quick selectors are shown at once, and the table again when the resampling is done."""

    def __init__(self, session: Session) -> None:
        super().__init__(TABLE_TITLE, compact=True)
        self.plot = ExhibitView(PLOT_TITLE, compact=True)
        self._session = session
        self._shown: Comparison | None = None
        self._again = button("Compute again", self._compute_again)
        self.add_to_header(label("Click a row to adopt its threshold", "muted"))
        self.add_to_header(self._again)
        self._again.hide()
        self.cell_clicked.connect(self._adopt_row)
        self.table_view.viewport().setCursor(Qt.CursorShape.PointingHandCursor)
        quick = partial(tail_selectors.comparison, with_slow=False)
        self._watchers = (
            Watcher(
                session, self, quick, self._show_quick, title="Selectors", depends=tail_selectors.sources
            ),
            Watcher(
                session,
                self,
                tail_selectors.comparison,
                self._show,
                self._dim,
                title="Threshold selectors",
                long=True,
            ),
        )

    def _compute_again(self) -> None:
        self._again.hide()
        for watcher in self._watchers:
            watcher.refresh()

    def _dim(self, waiting: bool) -> None:
        stale = waiting and (self._shown is None or self._shown.study is not self._session.study)
        for view in (self, self.plot):
            view.set_stale(stale)

    def _current(self) -> Comparison | None:
        """What is shown, unless its thresholds were chosen from other claims or settings."""
        shown, sources = self._shown, tail_selectors.sources
        return shown if shown and sources(shown.study) == sources(self._session.study) else None

    def _show_quick(self, result: Comparison | Refusal) -> None:
        # Remembered selections can overtake the quick ones.
        if isinstance(result, Comparison) and self._current() is None:
            self._show(result)

    def _show(self, result: Comparison | Refusal) -> None:
        cancelled = isinstance(result, Refusal) and result.code == CANCELLED
        self._again.setVisible(cancelled)
        if isinstance(result, Comparison):
            self._shown = result
            self.show_result(result.table)
            self.plot.show_result(result.plot)
        elif not (cancelled and self._shown and self._shown.study is self._session.study):
            self._shown = None
            self.show_result(result)
            self.plot.show_result(result)

    def _adopt_row(self, row: int, column: int) -> None:
        shown = self._current()
        offer = shown.offers[row] if shown else None
        if isinstance(offer, Refusal):
            self._session.tell(offer)
        elif offer is not None:
            _adopt(self._session, offer, self._session.study.tail.family)


class _Suggestions(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._lines = QVBoxLayout(self)
        self._lines.setContentsMargins(0, 0, 0, 0)
        self._lines.setSpacing(2)
        self._say("Looking for thresholds to suggest…")
        self._watcher = Watcher(
            session,
            self,
            tail_selectors.suggestions,
            self._show,
            self.setDisabled,
            title="Suggested thresholds",
            long=True,
            depends=tail_selectors.claims_and_seed,
        )

    def _say(self, text: str, tip: str = "") -> None:
        line = label(text, "muted", wrap=True)
        line.setToolTip(plain_tooltip(tip))
        self._lines.addWidget(line)

    def _link(self, text: str, on_click: Callable[[], None], tip: str = "") -> None:
        offer = link(text, on_click)
        offer.setToolTip(plain_tooltip(tip))
        self._lines.addWidget(offer, 0, Qt.AlignmentFlag.AlignLeft)

    def _show(self, result: tuple[Suggestion, ...] | Refusal) -> None:
        empty_layout(self._lines)
        if not isinstance(result, Refusal):
            self._say("Suggested")
            for suggestion in result:
                self._offer(suggestion)
        elif result.code == CANCELLED:
            self._link("Suggest thresholds", self._watcher.refresh)
        else:
            self._say("No threshold is suggested.", result.cause)

    def _offer(self, suggestion: Suggestion) -> None:
        family, found = TAIL_FAMILIES[suggestion.family].title, suggestion.selection
        if isinstance(found, Refusal):
            self._link(f"{family}: none. Why?", partial(self._session.tell, found), found.cause)
            return
        tip = (
            f"{suggestion.title} It leaves {counted(found.above, 'claim')} above it. "
            f"Click to use this threshold and the {family} family."
        )
        self._link(
            f"{family}: {money(found.threshold)}",
            partial(_adopt, self._session, found.threshold, suggestion.family),
            " ".join((tip, *(notice.text for notice in found.notices))),
        )


def suggestions(session: Session) -> QWidget:
    """The default selector of each family, as links."""
    return _Suggestions(session)


def selectors_tab(session: Session) -> QWidget:
    table = _Selectors(session)
    table.plot.setMinimumHeight(_LEAST_PLOT_HEIGHT)
    # The plot takes what the table leaves, so the page scrolls only when that is too little.
    table.plot.plot_view.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Ignored)
    page = QScrollArea(widgetResizable=True)
    page.setFrameShape(QFrame.Shape.NoFrame)
    page.setWidget(column(_Rules(session), table, (table.plot, 1), margin=0))
    return page
