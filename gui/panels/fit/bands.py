"""A table of bands, typed or pasted."""

from dataclasses import replace

from engine.fitting.choices import BandTable
from engine.fitting.entry import band_rows, read_bands
from engine.study.setting import Setting
from gui.session import Session
from gui.widgets.grid import GridColumn
from gui.widgets.text_grid import TextGrid

_BANDS = Setting[BandTable]("model", "bands")
_COLUMNS = (
    GridColumn("From", help="Claims above this amount…", numeric=True),
    GridColumn("To", help="…and up to this one. Leave the last empty if it has no end.", numeric=True),
    GridColumn("Claims", help="The number of claims in the band, over all the years.", numeric=True),
)


class BandsEditor(TextGrid):
    """While a cell is wrong, the study has no bands."""

    def __init__(self, session: Session) -> None:
        super().__init__(_COLUMNS, lambda texts: read_bands(texts)[2])
        self._session = session
        self.view.setAccessibleName("Bands")
        self.typed.connect(self._keep)
        session.changed.connect(self._follow)
        self._follow()

    def _follow(self) -> None:
        bands = _BANDS.get(self._session.study)
        if read_bands(self.texts)[:2] != (bands.edges, bands.counts):
            self.set_texts(band_rows(bands.edges, bands.counts))

    def _keep(self) -> None:
        edges, counts, _ = read_bands(self.texts)
        bands = replace(_BANDS.get(self._session.study), edges=edges, counts=counts)
        self._session.set("Bands", _BANDS, bands)
