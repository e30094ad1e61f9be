"""The tabs of a lab study, under the choice of the estimate that they show."""

from collections.abc import Callable
from functools import partial

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QStackedWidget, QVBoxLayout, QWidget

from engine.core.exhibits import Exhibit, Plot, Table
from engine.core.notices import Refusal, attempt
from engine.lab.exhibits import shape, tables
from engine.lab.exhibits.findings import Findings
from engine.study.steps import lab
from gui.panels.lab.editor import Input, in_view
from gui.panels.lab.feed import Feed
from gui.results import Result
from gui.session import Session
from gui.widgets.choice import Choice
from gui.widgets.empty_state import EmptyState
from gui.widgets.exhibit_view import ExhibitView
from gui.widgets.text import button, label
from gui.workspace import column, tabs, tiles

_ROW, _ON_CLAIMS = Input("row"), Input("on_claims")
_ESTIMATES, _COMPARISON = 0, 1


class _Card(ExhibitView):
    """One exhibit of the findings, drawn only while it can be seen."""

    def __init__(
        self, feed: Feed, draw: Callable[[Findings], Exhibit], title: str = "", compact: bool = True
    ) -> None:
        super().__init__(title, compact=compact)
        self._feed, self._draw = feed, draw
        self._drawn: Findings | None = None
        feed.changed.connect(self._follow)
        feed.dimmed.connect(self.set_stale)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._follow()

    def _follow(self) -> None:
        found = self._feed.shown
        if self.isVisible() and isinstance(found, Findings) and found is not self._drawn:
            self._drawn = found
            self.show_result(attempt(self._draw, found))


class _Given(QStackedWidget):
    """Its cards, or else one sentence on why there is nothing to draw."""

    def __init__(self, feed: Feed, cards: QWidget) -> None:
        super().__init__()
        self._feed = feed
        self._state = EmptyState("flask-outline", "", [("Run", feed.start)])
        self.addWidget(self._state)
        self.addWidget(cards)
        feed.changed.connect(self._follow)
        self._follow()

    def _follow(self) -> None:
        shown = self._feed.shown
        self._state.sentence.setText(shown.cause if isinstance(shown, Refusal) else "Drawing the samples…")
        self._state.buttons[0].setVisible(self._feed.can_start)
        self.setCurrentIndex(isinstance(shown, Findings))


def _of_shape(draw: Callable[[shape.Shape], Plot], found: Findings) -> Plot:
    return draw(shape.shape_of(found))


def _estimates_tab(feed: Feed) -> QWidget:
    plots = (_Card(feed, partial(_of_shape, draw), title) for title, draw in lab.SHAPE_PLOTS.items())
    normality = label("", "muted", wrap=True)

    def follow() -> None:
        spread = found.row.spread if isinstance(found := feed.shown, Findings) else None
        normality.setText(shape.normality_text(spread) if spread else "")

    feed.changed.connect(follow)
    follow()
    return _Given(feed, column(_Card(feed, tables.headline, compact=False), (tiles(*plots), 1), normality))


def _comparison_tab(feed: Feed) -> QWidget:
    plots = (_Card(feed, draw, title) for title, draw in lab.SWEEP_PLOTS.items())
    return _Given(feed, column(_Card(feed, tables.headline), (tiles(*plots), 1)))


def _table_tab(feed: Feed, draw: Callable[[Findings], Table]) -> QWidget:
    return _Given(feed, column((_Card(feed, draw, compact=False), 1)))


def _growing_tab(session: Session) -> QWidget:
    return column(
        (Result(session, lab.growing_plot, "One growing sample", compact=True, long=True), 3),
        (Result(session, lab.differences_plot, "Successive differences", compact=True, long=True), 2),
    )


def _claims_tab(session: Session) -> QWidget:
    about = "Your claims have no known truth. They are resampled, to show how this estimate varies on them."
    in_workbook = QCheckBox("Show in the workbook")
    in_workbook.clicked.connect(lambda ticked: session.set("Show in the workbook", _ON_CLAIMS, ticked))

    def follow() -> None:
        in_workbook.setChecked(_ON_CLAIMS.get(session.study))

    session.changed.connect(follow)
    follow()
    top = QWidget()
    line = QHBoxLayout(top)
    line.setContentsMargins(0, 0, 0, 0)
    line.addWidget(label(about, "muted", wrap=True), 1)
    line.addWidget(in_workbook)
    plots = tiles(
        Result(session, lab.claims_histogram, "Histogram", compact=True, long=True),
        Result(session, lab.claims_qq_plot, "Normal QQ", compact=True, long=True),
    )
    return column(
        top, Result(session, lab.claims_headline, "On my claims", show_title=False, long=True), (plots, 1)
    )


class Board(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._swept = False
        feed = self._feed = Feed(session, self)
        self._row = Choice[int]()
        self._row.setAccessibleName("Estimate in view")
        self._row.setToolTip("The estimate in the headline figures, the histogram and the last two tabs.")
        self._row.committed.connect(lambda place: session.set("Choose an estimate", _ROW, place))
        self._stop = button("Stop", feed.stop, icon="stop")
        self._done = label("", "muted")
        line = QHBoxLayout()
        line.setContentsMargins(8, 8, 8, 0)
        line.addWidget(label("Estimate in view"))
        line.addWidget(self._row)
        line.addStretch()
        line.addWidget(self._done)
        line.addWidget(self._stop)
        self._tabs = tabs(
            ("Estimates", partial(_estimates_tab, feed)),
            ("Comparison", partial(_comparison_tab, feed)),
            ("Bias and error", partial(_table_tab, feed, tables.error_table)),
            ("Range", partial(_table_tab, feed, tables.range_table)),
            ("Coverage", partial(_table_tab, feed, tables.coverage_table)),
            ("Growing sample", partial(_growing_tab, session)),
            ("On my claims", partial(_claims_tab, session)),
        )
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(8)
        layout.addLayout(line)
        layout.addWidget(self._tabs, 1)
        session.changed.connect(self._follow_study)
        feed.changed.connect(self._follow_run)
        self._follow_study()
        self._follow_run()

    def _follow_study(self) -> None:
        study = self._session.study
        found = attempt(lab.row_labels, study)
        labels = () if isinstance(found, Refusal) else found
        self._row.set_options([(text, place) for place, text in enumerate(labels)] or [("None yet", 0)])
        self._row.set_value(max(min(in_view(study).row, len(labels) - 1), 0))
        self._row.setEnabled(bool(labels))
        # A sweep is made to be compared; without one, the histogram says most.
        swept = in_view(study).design.sweep is not None
        if swept != self._swept and self._tabs.currentIndex() in (_ESTIMATES, _COMPARISON):
            self._tabs.setCurrentIndex(_COMPARISON if swept else _ESTIMATES)
        self._swept = swept

    def _follow_run(self) -> None:
        shown = self._feed.shown
        self._stop.setVisible(self._feed.is_running)
        self._done.setText("")
        if isinstance(shown, Findings):
            done, samples = shown.result.done, shown.result.samples
            self._done.setText(f"{f'So far, {done:,} of ' if done < samples else ''}{samples:,} samples")
