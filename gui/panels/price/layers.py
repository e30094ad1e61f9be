"""The programme as an editable grid, one row a layer."""

from typing import cast

from PySide6.QtCore import Signal
from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QHBoxLayout, QSizePolicy, QVBoxLayout, QWidget

from engine.core.notices import Notice, Refusal, attempt
from engine.pricing import rows
from engine.pricing.layer import Layer
from engine.pricing.terms import annual_reading, cover_reading
from engine.study.setting import Setting
from engine.study.steps import price
from gui.panels.price.programmes import ProgrammeBar
from gui.session import Session
from gui.widgets.grid import Grid
from gui.widgets.grid_model import Edit, GridColumn, GridModel
from gui.widgets.text import button, label

_LAYERS = Setting[tuple[Layer, ...]]("programme", "layers")
_ROWS_IN_VIEW = 4
_COLUMNS = (
    GridColumn("Layer", help="Limit xs attachment: 5m xs 2m, or unl xs 10m."),
    GridColumn("Reinstatements", help="2@100%, 1 free + 2@50%, nil, unl free or unl@100%."),
    GridColumn(
        "Agg. deductible", help="The cedant keeps this much of each year's layer losses.", numeric=True
    ),
    GridColumn(
        "Agg. limit", help="The most paid in a year, for a layer without reinstatements.", numeric=True
    ),
    GridColumn(
        "Share", help="The part of the layer that is written. Other terms stay at 100%.", numeric=True
    ),
    GridColumn("Index clause", help="none, full, franchise 10% or severe 10%. See the Payments tab."),
    GridColumn("Quote", help="An up-front premium offered in the market, at 100%.", numeric=True),
)


class LayerEditor(QWidget):
    untaken_changed = Signal(object)
    """Carries a notice for each row that holds rejected text."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._untaken: tuple[Notice, ...] = ()
        self._shown: tuple[Layer, ...] | None = None
        self.grid = Grid(_COLUMNS, fit_rows=True)
        self.grid.view.setAccessibleName("Layers")
        self._cells = cast(GridModel, self.grid.view.model())
        self.add_button = button("Add layer", self._add, accent=True, icon="plus")
        self.remove_button = button("Remove", self._remove, icon="minus")
        header = QHBoxLayout()
        self.programmes = ProgrammeBar(session)
        self.programmes.leaving.connect(self.grid.clear_rejections)
        header.addWidget(label("Layers", "heading"))
        header.addWidget(self.programmes)
        header.addStretch(1)
        header.addWidget(self.add_button)
        header.addWidget(self.remove_button)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(4)
        layout.addLayout(header)
        layout.addWidget(self.grid)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        self.grid.edited.connect(self._take)
        self.grid.view.selectionModel().selectionChanged.connect(self._offer_removal)
        self._cells.changed.connect(self._keep_rows_in_view)
        self._cells.changed.connect(self._report_untaken)
        session.replaced.connect(self.grid.clear_rejections)
        session.changed.connect(self._follow)
        self._follow()

    @property
    def _layers(self) -> tuple[Layer, ...]:
        return _LAYERS.get(self._session.study)

    def _follow(self) -> None:
        if self._layers != self._shown:
            self._show()

    def _show(self) -> None:
        self._shown = self._layers
        self.grid.set_rows([rows.row_of(layer) for layer in self._layers])
        for row, layer in enumerate(self._layers):
            reading = f"{cover_reading(layer)}; {annual_reading(layer)}"
            for cell, text in enumerate(rows.row_of(layer)):
                # An empty cell shows its hint in its place.
                self.grid.set_hint(row, cell, reading if text else rows.implied(layer, cell))
        if not self._cells.rejected and self._layers and not self.grid.view.currentIndex().isValid():
            self.grid.message.setText("Click a layer to see how its terms are read.")
        self._offer_removal()

    def _report_untaken(self) -> None:
        programme, rejected = self._session.study.programme, self._cells.rejected
        notices = []
        for row in sorted({row for row, _ in rejected}):
            texts = [text for (at, _), (text, _) in sorted(rejected.items()) if at == row]
            if row < len(programme.layers):
                notices.append(rows.untaken_notice(programme.layer_names[row], programme.layers[row], texts))
            else:
                notices.append(rows.untaken_notice(f"Row {row + 1}", None, texts[:1]))
        if tuple(notices) != self._untaken:
            self._untaken = tuple(notices)
            self.untaken_changed.emit(self._untaken)

    def hideEvent(self, event: QHideEvent) -> None:
        """Other tabs and the report cannot show the marked cell."""
        super().hideEvent(event)
        if self._untaken and not event.spontaneous() and self.window().isVisible():
            self._session.tell(Refusal(self._untaken[0].code, self._untaken[0].text))

    def _keep_rows_in_view(self) -> None:
        """The prices' wrapped notices would otherwise squeeze the grid."""
        view = self.grid.view
        hidden = max(0, self._cells.rowCount() - _ROWS_IN_VIEW) * view.verticalHeader().defaultSectionSize()
        view.setMinimumHeight(view.sizeHint().height() - hidden)

    def _selected(self) -> set[int]:
        return {index.row() for index in self.grid.view.selectionModel().selectedIndexes()}

    def _offer_removal(self) -> None:
        self.remove_button.setEnabled(bool(self._selected()))

    def _take(self, edits: list[Edit]) -> None:
        self._apply("Edit layers", self._rows_now(max(row + 1 for row, _, _ in edits)))

    def _apply(self, action: str, typed: list[tuple[Layer | None, list[str]]]) -> None:
        """Takes what can be read of each row. New rows that give no layer yet wait at the end."""
        typed = [(layer, texts) for layer, texts in typed if layer or any(texts)]
        read = [(*rows.read_row(layer, texts), texts) for layer, texts in typed]
        for (before, _), (after, _, _) in zip(typed, read, strict=True):
            if before and after and (caution := rows.outdated_selection(before, after)):
                self._session.tell(caution)
        read.sort(key=lambda row: row[0] is None)
        stale = set(self._cells.rejected)
        self._session.set(action, _LAYERS, tuple(layer for layer, _, _ in read if layer))
        self._show()
        for row, (layer, refused, texts) in enumerate(read):
            for cell, text in enumerate(texts):
                if cell in refused or (layer is None and text):
                    self.grid.reject(row, cell, text, refused.get(cell) or refused[rows.COVER])
                    stale.discard((row, cell))
        # Last, so that a row that is being edited never drops out of the grid in between.
        for place in stale & set(self._cells.rejected):
            self._cells.withdraw(*place)

    def _rows_now(self, least: int = 0) -> list[tuple[Layer | None, list[str]]]:
        """Each row's layer, if it has one yet, and its cells as they stand, rejected text included."""
        layers, count = self._layers, max(self._cells.rowCount(), least)
        typed = [[str(self._cells.value(row, cell)) for cell in rows.CELLS] for row in range(count)]
        return [(layers[row] if row < len(layers) else None, texts) for row, texts in enumerate(typed)]

    def _add(self) -> None:
        layer = attempt(price.next_layer, self._session.study)
        if isinstance(layer, Refusal):
            self._session.tell(layer)
            return
        self._apply("Add layer", [*self._rows_now(), (layer, list(rows.row_of(layer)))])
        self.grid.view.setCurrentIndex(self._cells.index(len(self._layers) - 1, rows.COVER))
        self.grid.view.setFocus()

    def _remove(self) -> None:
        selected = self._selected()
        self._apply(
            "Remove layer", [each for row, each in enumerate(self._rows_now()) if row not in selected]
        )
