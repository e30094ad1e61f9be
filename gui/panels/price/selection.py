"""The loss that each layer is priced on, where it is not the model's, and why."""

from dataclasses import replace
from typing import cast

from PySide6.QtWidgets import QVBoxLayout, QWidget

from engine.core.notices import Refusal, attempt
from engine.pricing.layer import Layer
from engine.pricing.terms import read_selection, selection_text
from engine.study.setting import Setting
from gui.session import Session
from gui.widgets.grid import Edit, Grid, GridColumn
from gui.widgets.grid_model import GridModel
from gui.widgets.text import label

_LAYERS = Setting[tuple[Layer, ...]]("programme", "layers")
_FIGURE, _REASON = 1, 2
_COLUMNS = (
    GridColumn("Layer", "fixed"),
    GridColumn("Selected", help="An amount such as 900k, or a weight on the burning cost such as 30%."),
    GridColumn("Reason"),
)
_HELP = (
    "A layer is priced on the model's loss unless you select another: type an amount, such as an exposure "
    "rate, or a weight on the burning cost, such as 30%. Either needs a reason. The risk load and the "
    "expected reinstatements move in proportion."
)
_NO_FIGURE = Refusal("layer.selection", "Now type the amount or the weight that this is the reason for.")


class SelectionEditor(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._shown: tuple[Layer, ...] | None = None
        self._grid = Grid(_COLUMNS, fit_rows=True)
        self._grid.view.setAccessibleName("Selected losses")
        self._cells = cast(GridModel, self._grid.view.model())
        layout = QVBoxLayout(self)
        layout.addWidget(label(_HELP, "muted", wrap=True))
        layout.addWidget(self._grid)
        layout.addStretch(1)
        self._grid.edited.connect(self._take)
        session.changed.connect(self._follow)
        self._follow()

    def _follow(self) -> None:
        if _LAYERS.get(self._session.study) != self._shown:
            self._show()
            self._grid.set_rejections({})

    def _show(self) -> None:
        programme = self._session.study.programme
        self._shown = programme.layers
        self._grid.set_rows(
            [
                (name, selection_text(layer.selection), layer.selection.reason if layer.selection else "")
                for name, layer in zip(programme.layer_names, programme.layers, strict=True)
            ]
        )
        for row, layer in enumerate(programme.layers):
            if layer.selection is None:
                self._grid.set_hint(row, _FIGURE, "model loss")

    def _take(self, edits: list[Edit]) -> None:
        layers = list(_LAYERS.get(self._session.study))
        rejections: dict[tuple[int, int], tuple[str, Refusal]] = {}
        for row, layer in enumerate(layers):
            figure, reason = (str(self._cells.value(row, cell)) for cell in (_FIGURE, _REASON))
            selection = attempt(read_selection, figure, reason)
            if isinstance(selection, Refusal):
                rejections[row, _FIGURE] = (figure, selection)
                if reason != (layer.selection.reason if layer.selection else ""):
                    rejections[row, _REASON] = (reason, selection)
                continue
            if selection is None and layer.selection is None and reason.strip():
                rejections[row, _REASON] = (reason, _NO_FIGURE)
            layers[row] = replace(layer, selection=selection)
        self._session.set("Select a loss", _LAYERS, tuple(layers))
        self._show()
        self._grid.set_rejections(rejections)
