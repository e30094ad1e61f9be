"""A table of bands, typed or pasted."""

from dataclasses import replace

from engine.fitting.choices import BandTable
from engine.fitting.entry import band_rows, read_bands
from engine.study.setting import Setting
from gui.session import Session
from gui.widgets.grid import Edit, Grid, GridColumn

_BANDS = Setting[BandTable]("model", "bands")
_COLUMNS = (
    GridColumn("From", help="Claims above this amount…", numeric=True),
    GridColumn("To", help="…and up to this one. Leave the last empty if it has no end.", numeric=True),
    GridColumn("Claims", help="The number of claims in the band, over all the years.", numeric=True),
)
_LEAST_ROWS = 6


class BandsEditor(Grid):
    """Keeps the text as it was typed. While a cell is wrong, the study has no bands."""

    def __init__(self, session: Session) -> None:
        super().__init__(_COLUMNS)
        self._session = session
        self._texts: list[list[str]] = []
        self.view.setAccessibleName("Bands")
        self.edited.connect(self._take)
        session.changed.connect(self._follow)
        self._show()
        self._follow()

    def _follow(self) -> None:
        bands = _BANDS.get(self._session.study)
        if read_bands(self._texts)[:2] != (bands.edges, bands.counts):
            self._texts = band_rows(bands.edges, bands.counts)
            self._show()

    def _take(self, edits: list[Edit]) -> None:
        for row, cell, text in edits:
            self._texts += [[""] * len(_COLUMNS) for _ in range(row + 1 - len(self._texts))]
            self._texts[row][cell] = str(text)
        edges, counts, _ = read_bands(self._texts)
        bands = replace(_BANDS.get(self._session.study), edges=edges, counts=counts)
        self._session.set("Bands", _BANDS, bands)
        self._show()

    def _show(self) -> None:
        while self._texts and not any(self._texts[-1]):
            self._texts.pop()
        spare = [[""] * len(_COLUMNS)] * max(1, _LEAST_ROWS - len(self._texts))
        self.set_rows([*self._texts, *spare])
        self.set_rejections(
            {
                place: (self._texts[place[0]][place[1]], why)
                for place, why in read_bands(self._texts)[2].items()
            }
        )
