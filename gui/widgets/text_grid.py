"""A grid whose rows make sense only as a whole, such as bands or policies."""

from collections.abc import Callable, Mapping, Sequence

from PySide6.QtCore import Signal

from engine.core.notices import Refusal
from gui.widgets.grid import Edit, Grid, GridColumn

_LEAST_ROWS = 6


class TextGrid(Grid):
    """Keeps its `texts` as they were typed, with a spare row, and marks the cells that `faults` refuses."""

    typed = Signal()

    def __init__(
        self,
        columns: Sequence[GridColumn],
        faults: Callable[[list[list[str]]], Mapping[tuple[int, int], Refusal]],
    ) -> None:
        super().__init__(columns)
        self._blank, self._faults = [""] * len(columns), faults
        self.texts: list[list[str]] = []
        self.edited.connect(self._take)
        self._show()

    def set_texts(self, texts: list[list[str]]) -> None:
        self.texts = texts
        self._show()

    def _take(self, edits: list[Edit]) -> None:
        for row, cell, text in edits:
            self.texts += [list(self._blank) for _ in range(row + 1 - len(self.texts))]
            self.texts[row][cell] = str(text)
        self.typed.emit()
        self._show()

    def _show(self) -> None:
        while self.texts and not any(self.texts[-1]):
            self.texts.pop()
        self.set_rows([*self.texts, *[self._blank] * max(1, _LEAST_ROWS - len(self.texts))])
        refused = self._faults(self.texts)
        self.set_rejections({(row, at): (self.texts[row][at], why) for (row, at), why in refused.items()})
