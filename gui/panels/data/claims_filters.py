"""The controls above the table of claims: which lines, statuses and years are used, and what is censored."""

from collections.abc import Collection, Sequence

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QMenu, QPushButton, QWidget

from engine.core.notices import Refusal
from engine.core.typed import amount_text, read_amount
from engine.study.setting import Setting
from engine.study.steps import claims
from gui.results import Watcher, plainly
from gui.session import Session
from gui.widgets.choice import Choice
from gui.widgets.field import Field
from gui.widgets.text import label, plain_tooltip

_MOST_TICKS = 200
_YEARS = Setting[tuple[int, int] | None]("basis", "years")


def row(*widgets: QWidget | None) -> QWidget:
    """Widgets side by side; None takes the spare width."""
    box = QWidget()
    layout = QHBoxLayout(box)
    layout.setContentsMargins(0, 0, 0, 0)
    for widget in widgets:
        if widget is None:
            layout.addStretch()
        else:
            layout.addWidget(widget)
    return box


class Ticks(QPushButton):
    """A button with a menu of values to tick. `committed` carries those ticked and those not."""

    committed = Signal(object, object)

    def __init__(self, caption: str) -> None:
        super().__init__(caption)
        self.setAccessibleName(caption)
        self._values: Sequence[str] = ()
        self._ticked: set[str] = set()
        self._menu = QMenu(self)
        self._menu.setStyleSheet("QMenu { menu-scrollable: 1; }")
        self._menu.aboutToShow.connect(self._fill)
        self.setMenu(self._menu)
        self.hide()

    def show_values(self, values: Sequence[str], ticked: Collection[str]) -> None:
        self._values, self._ticked = values, set(values) & set(ticked)
        count = "all" if len(self._ticked) == len(values) else f"{len(self._ticked):,} of {len(values):,}"
        self.setText(f"{self.accessibleName()}: {count}")
        self.setVisible(bool(values))

    def _fill(self) -> None:
        self._menu.clear()
        self._menu.addAction("Tick all", lambda: self._commit(set(self._values)))
        self._menu.addAction("Tick none", lambda: self._commit(set()))
        self._menu.addSeparator()
        for value in self._values[:_MOST_TICKS]:
            action = self._menu.addAction(" ".join(value.split())[:80].replace("&", "&&") or "(blank)")
            action.setCheckable(True)
            action.setChecked(value in self._ticked)
            action.triggered.connect(lambda _=False, value=value: self._commit(self._ticked ^ {value}))
        if len(self._values) > _MOST_TICKS:
            self._menu.addAction(f"{len(self._values) - _MOST_TICKS:,} more are not shown").setEnabled(False)

    def _commit(self, ticked: set[str]) -> None:
        self.committed.emit(
            tuple(value for value in self._values if value in ticked),
            tuple(value for value in self._values if value not in ticked),
        )


class Filters:
    """`used` and `censored` are two rows of controls, each bound to the study's selection."""

    def __init__(self, session: Session, owner: QWidget) -> None:
        self._session = session
        self._options = claims.Options()
        self._lines, self._statuses, self._opened = Ticks("Lines"), Ticks("Statuses"), Ticks("Open statuses")
        self._lines.committed.connect(lambda _, out: self._set("Lines", "lines_out", out))
        self._statuses.committed.connect(lambda _, out: self._set("Statuses", "statuses_out", out))
        self._opened.committed.connect(lambda ticked, _: self._set("Open statuses", "open_statuses", ticked))
        self._first, self._last = Choice[int](), Choice[int]()
        self._first.setAccessibleName("First year")
        self._last.setAccessibleName("Last year")
        self._first.committed.connect(lambda year: self._set_years(year, max(year, self._last.value or year)))
        self._last.committed.connect(lambda year: self._set_years(min(year, self._first.value or year), year))
        self._years = row(label("Years"), self._first, label("to"), self._last)
        self.used = row(self._lines, self._statuses, self._years)

        self._open = self._tick(
            "Censor open claims",
            "censor_open",
            "The tail fit takes an open claim to cost at least its amount.",
        )
        self._no_status = label("Censoring open claims needs a status column.", "muted")
        # Shown beside the list of statuses, even for a moment, it would widen the whole workspace.
        self._no_status.hide()
        self._at_limit = self._tick(
            "Censor at the policy limit",
            "censor_at_limit",
            "The tail fit takes a claim that reaches its limit, as listed, to cost at least that much.",
        )
        self._limit = Field(read_amount, amount_text, None, True, "")
        self._limit.editor.setAccessibleName("Policy limit")
        self._limit.setFixedWidth(230)
        self._limit.committed.connect(self._set_limit)
        self._shown_limit: float | None = None
        self.censored = row(self._open, self._opened, self._no_status, None, self._at_limit, self._limit)
        session.changed.connect(self._follow)
        Watcher(
            session,
            owner,
            plainly(claims.options),
            self._show,
            depends=lambda study: (study.listing, study.basis.selection.open_statuses),
        )

    def _tick(self, caption: str, name: str, explanation: str) -> QCheckBox:
        box = QCheckBox(caption)
        box.setToolTip(plain_tooltip(explanation))
        box.clicked.connect(lambda ticked: self._set(caption, name, ticked))
        return box

    def _set(self, text: str, name: str, value: object) -> None:
        self._session.set(text, Setting[object]("basis", "selection", name), value)

    def _set_years(self, first: int, last: int) -> None:
        self._session.set("Years observed", _YEARS, (first, last))

    def _set_limit(self, limit: float | None) -> None:
        """Typing a limit is asking for it to be used."""
        study = Setting[float | None]("basis", "selection", "policy_limit").put(self._session.study, limit)
        wanted = limit is not None or (self._options.has_limits and study.basis.selection.censor_at_limit)
        study = Setting[bool]("basis", "selection", "censor_at_limit").put(study, wanted)
        self._session.edit("Policy limit", study)

    def _show(self, options: claims.Options | Refusal) -> None:
        self._options = claims.Options() if isinstance(options, Refusal) else options
        self._follow()

    def _follow(self) -> None:
        study, options = self._session.study, self._options
        selection = study.basis.selection
        self._lines.show_values(options.lines, set(options.lines) - set(selection.lines_out))
        self._statuses.show_values(options.statuses, set(options.statuses) - set(selection.statuses_out))
        self._no_status.setVisible(not options.statuses)
        self._opened.show_values(options.statuses, options.open_statuses)
        self._open.setChecked(selection.censor_open)
        self._open.setVisible(bool(options.statuses) or selection.censor_open)
        self._at_limit.setChecked(selection.censor_at_limit)
        self._at_limit.setEnabled(
            options.has_limits or selection.policy_limit is not None or selection.censor_at_limit
        )
        self._limit.set_placeholder(
            "From the limit column" if options.has_limits else "No limit column: type one"
        )
        if selection.policy_limit != self._shown_limit:
            self._shown_limit = selection.policy_limit
            self._limit.set_value(selection.policy_limit)
        listed = study.listing.claims.period if study.listing else None
        self._years.setVisible(listed is not None)
        if listed:
            period = study.basis.years or listed
            years = range(min(listed[0], period[0]), max(listed[1], period[1]) + 1)
            for choice, year in zip((self._first, self._last), period, strict=True):
                choice.set_options([(str(each), each) for each in years])
                choice.set_value(year)
