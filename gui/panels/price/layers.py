"""The programme as an editable grid, one row a layer."""

from typing import cast

from PySide6.QtWidgets import QHBoxLayout, QSizePolicy, QVBoxLayout, QWidget

from engine.core.notices import Refusal, attempt
from engine.pricing import rows
from engine.pricing.layer import Layer
from engine.pricing.terms import annual_reading, cover_reading, span_reading
from engine.study.setting import Setting
from engine.study.steps import price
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
    GridColumn("Read as", "fixed"),
)


class LayerEditor(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._shown: tuple[Layer, ...] | None = None
        self.grid = Grid(_COLUMNS, fit_rows=True)
        self.grid.view.setAccessibleName("Layers")
        self._cells = cast(GridModel, self.grid.view.model())
        self.add_button = button("Add layer", self._add, accent=True, icon="plus")
        self.remove_button = button("Remove", self._remove, icon="minus")
        header = QHBoxLayout()
        header.addWidget(label("Layers", "heading"), 1)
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
        session.replaced.connect(self._forget_rejections)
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
        self.grid.set_rows([(*rows.row_of(layer), span_reading(layer)) for layer in self._layers])
        for row, layer in enumerate(self._layers):
            reading = f"{cover_reading(layer)}; {annual_reading(layer)}"
            for cell, text in enumerate((*rows.row_of(layer), reading)):
                # An empty cell shows its hint in its place.
                self.grid.set_hint(row, cell, reading if text else rows.implied(layer, cell))
        self._offer_removal()

    def _keep_rows_in_view(self) -> None:
        """The prices' wrapped notices would otherwise squeeze the grid."""
        view = self.grid.view
        hidden = max(0, self._cells.rowCount() - _ROWS_IN_VIEW) * view.verticalHeader().defaultSectionSize()
        view.setMinimumHeight(view.sizeHint().height() - hidden)

    def _selected(self) -> set[int]:
        return {index.row() for index in self.grid.view.selectionModel().selectedIndexes()}

    def _offer_removal(self) -> None:
        self.remove_button.setEnabled(bool(self._selected()))

    def _forget_rejections(self) -> None:
        for place in list(self._cells.rejected):
            self._cells.withdraw(*place)

    def _take(self, edits: list[Edit]) -> None:
        self._apply("Edit layers", self._rows_now(max(row + 1 for row, _, _ in edits)))

    def _apply(self, action: str, typed: list[tuple[Layer | None, list[str]]]) -> None:
        """Takes what can be read of each row. New rows that give no layer yet wait at the end."""
        read = [(*rows.read_row(layer, texts), texts) for layer, texts in typed if layer or any(texts)]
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
