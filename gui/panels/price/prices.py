"""The price table: shown at once, then again when its intervals are ready."""

from dataclasses import replace

from engine.core.exhibits import Table
from engine.core.notices import Notice, Refusal
from engine.core.progress import Progress
from engine.study.document import Study
from engine.study.steps import price
from gui import reliability
from gui.jobs import CANCELLED
from gui.panels.price.picker import LayerPicker
from gui.results import Watcher
from gui.session import Session
from gui.widgets.exhibit_view import ExhibitView
from gui.widgets.text import button

_ROWS_IN_VIEW = 3
_USUAL_COLUMNS = 7
_ROW_HEIGHT = 27


def _without_intervals(study: Study, progress: Progress) -> Table:
    return price.price_table(study, progress, with_intervals=False)


class Prices(ExhibitView):
    def __init__(self, session: Session) -> None:
        super().__init__("Layer prices")
        self._session = session
        self._complete_for: Study | None = None
        self._priced: Table | Refusal | None = None
        self._untaken: tuple[Notice, ...] = ()
        self.confirm_button = button("Confirm in Data", lambda: session.request("show", "data"))
        self.again_button = button("Compute again", self._compute_again)
        for each in (self.confirm_button, self.again_button):
            self.add_to_header(each)
            each.hide()
        judged = LayerPicker(session)
        judged.setAccessibleName("Layer judged")
        self._judging = (judged, reliability.LAYER.button(session))
        for control in self._judging:
            self.add_to_header(control)
            control.hide()
        self._watchers = (
            Watcher(session, self, _without_intervals, self._show_prices, self.set_stale, title="Prices"),
            Watcher(session, self, price.price_table, self._show_intervals, title="Intervals", long=True),
        )

    def _compute_again(self) -> None:
        for watcher in self._watchers:
            watcher.refresh()

    def show_untaken(self, notices: tuple[Notice, ...]) -> None:
        """Marks the layers whose rows hold text that could not be taken."""
        self._untaken = notices
        if self._priced is not None:
            self._show(self._priced)

    def _marked(self, table: Table) -> Table:
        names, *figures = table.columns
        stale = {notice.subject for notice in self._untaken}
        marked = [f"{name} (earlier terms)" if name in stale else name for name in names.values]
        columns = (replace(names, values=marked), *figures)
        return replace(table, columns=columns, notices=(*self._untaken, *table.notices))

    def _show(self, result: Table | Refusal) -> None:
        self._priced = result
        if self._untaken and isinstance(result, Table):
            result = self._marked(result)
        code = result.code if isinstance(result, Refusal) else ""
        self.confirm_button.setVisible(code == "basis.unconfirmed")
        self.again_button.setVisible(code == CANCELLED)
        for control in self._judging:
            control.setVisible(isinstance(result, Table) and self._session.study.listing is not None)
        self.show_result(result)
        if isinstance(result, Table):
            # Where room is short the notices scroll, not the prices. One more row is the heading.
            rows = min(len(result), _ROWS_IN_VIEW) + 1
            # Further columns wrap the headings and can bring a scroll bar.
            crowded = len(result.columns) > _USUAL_COLUMNS
            self.table_view.setMinimumHeight((rows + crowded) * _ROW_HEIGHT)

    def _show_prices(self, result: Table | Refusal) -> None:
        # Remembered intervals can overtake the prices.
        if self._complete_for is not self._session.study:
            self._complete_for = None
            self._show(result)

    def _show_intervals(self, result: Table | Refusal) -> None:
        if isinstance(result, Refusal) and result.code == CANCELLED:
            self.again_button.show()
            return
        self._complete_for = self._session.study
        self._show(result)
