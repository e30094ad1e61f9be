"""The Exposure tab: paste a risk profile, rate the layers on it, and blend that with their record."""

from typing import cast

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from engine.core.formats import money, plain
from engine.core.notices import Refusal
from engine.core.progress import Progress
from engine.core.typed import amount_text, percent_text, read_number, read_percent
from engine.pricing.exposure.entry import is_band, read_band
from engine.pricing.exposure.rating import RiskBand
from engine.pricing.layer import Selection
from engine.study.document import Study
from engine.study.setting import Setting
from engine.study.steps import exposure, price
from gui.form import Form
from gui.panels.price.picker import LayerPicker
from gui.results import Result, Watcher, plainly
from gui.session import Session
from gui.widgets.blocks import read_block
from gui.widgets.grid import Edit, Grid, GridColumn
from gui.widgets.grid_model import GridModel
from gui.widgets.text import button, label
from gui.workspace import column, split, tiles

_BANDS = Setting[tuple[RiskBand, ...]]("exposure", "bands")
_COLUMNS = (
    GridColumn(
        "Sum insured", help="The band's mean, or its ends (1m - 2m) for their midpoint.", numeric=True
    ),
    GridColumn("Premium", help="The band's premium for the treaty year.", numeric=True),
)


class ProfileEditor(QWidget):
    """The last row is always empty, to take the next band."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._shown: tuple[RiskBand, ...] | None = None
        self.grid = Grid(_COLUMNS)
        self.grid.view.setAccessibleName("Risk profile")
        self._cells = cast(GridModel, self.grid.view.model())
        header = QHBoxLayout()
        header.addWidget(label("Risk profile", "heading"), 1)
        header.addWidget(button("Paste", self._paste))
        header.addWidget(button("Remove", self._remove))
        layout = QVBoxLayout(self)
        layout.setContentsMargins(12, 8, 12, 0)
        layout.setSpacing(4)
        layout.addLayout(header)
        layout.addWidget(self.grid)
        self.grid.edited.connect(self._take)
        session.changed.connect(self._follow)
        self._follow()

    def _follow(self) -> None:
        if _BANDS.get(self._session.study) != self._shown:
            self._show([])

    def _show(self, waiting: list[tuple[list[str], dict[int, Refusal]]]) -> None:
        bands = self._shown = _BANDS.get(self._session.study)
        rows = [[amount_text(band.sum_insured), amount_text(band.premium)] for band in bands]
        self.grid.set_rows([*rows, *(texts for texts, _ in waiting), ["", ""]])
        self.grid.set_rejections(
            {
                (row, cell): (texts[cell], refusal)
                for row, (texts, refused) in enumerate(waiting, len(bands))
                for cell, refusal in refused.items()
            }
        )

    def _rows(self, least: int = 0) -> list[list[str]]:
        count = max(self._cells.rowCount(), least)
        return [[str(self._cells.value(row, cell)) for cell in (0, 1)] for row in range(count)]

    def _apply(self, action: str, rows: list[list[str]]) -> None:
        """Rows that cannot be read yet wait at the end."""
        read = [(texts, read_band(texts)) for texts in rows if is_band(texts)]
        self._session.set(action, _BANDS, tuple(band for _, band in read if isinstance(band, RiskBand)))
        self._show([(texts, refused) for texts, refused in read if isinstance(refused, dict)])

    def _take(self, edits: list[Edit]) -> None:
        self._apply("Edit the risk profile", self._rows(max(row + 1 for row, _, _ in edits)))

    def _paste(self) -> None:
        block = [row for row in read_block(QGuiApplication.clipboard().text()) if row and is_band(row)]
        if block and all(len(row) == len(_COLUMNS) for row in block):
            self._apply("Paste a risk profile", block)
        else:
            self._session.tell("Copy just two columns, the sum insured and the premium, then paste again.")

    def _remove(self) -> None:
        selected = self.grid.selected_rows()
        self._apply("Remove bands", [each for row, each in enumerate(self._rows()) if row not in selected])


def _form(session: Session) -> Form:
    form = Form(session)
    form.field("Loss ratio", Setting("exposure", "loss_ratio"), read_percent, percent_text)
    curves = (("Swiss Re, by c", "swiss_re"), ("MBBEFD, by b and g", "mbbefd"))
    form.choice("Curve", Setting[str]("exposure", "family"), curves)
    c, b, g = (
        form.field(caption, Setting("exposure", name), read_number, plain)
        for name, caption in (("c", "c (1.5 to 4; Lloyd's is 5)"), ("b", "b"), ("g", "g (1 in g is total)"))
    )
    form.show_when(lambda study: study.exposure.family == "swiss_re", c)
    form.show_when(lambda study: study.exposure.family == "mbbefd", b, g)
    form.field(
        "k: claims for half credibility",
        Setting("exposure", "k"),
        read_number,
        plain,
        optional=True,
        placeholder="none: no blend",
        help="With this many claims expected in the layer over the period, the burning cost weighs a half.",
    )
    sources = (("The claims model", "model"), ("The risk profile", "profile"))
    form.choice("Expected claims from", Setting[str]("exposure", "claims_from"), sources)
    return form


def _offer(study: Study, progress: Progress) -> tuple[Study, Selection]:
    return study, exposure.selection(study, progress)


class _Selector(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._offered: tuple[Study, Selection] | None = None
        self._button = button("Use as selected loss", self._select, accent=True)
        self._button.setEnabled(False)
        self._text = label("", "muted", wrap=True)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        for widget in (label("Layer"), LayerPicker(session), self._button):
            row.addWidget(widget)
        row.addWidget(self._text, 1)
        Watcher(session, self, _offer, self._show, title="Exposure rating")

    def _show(self, offered: tuple[Study, Selection] | Refusal) -> None:
        self._offered, text, taken = None if isinstance(offered, Refusal) else offered, "", True
        if self._offered:
            study, selected = self._offered
            taken = price.chosen_layer(study).selection == selected
            text = f"{'Selected: ' * taken}{money(selected.amount or 0.0)}. {selected.reason}."
        self._text.setText(text)
        self._button.setEnabled(not taken)

    def _select(self) -> None:
        if self._offered and self._offered[0] is self._session.study:
            self._session.edit("Select the exposure rating", exposure.with_selection(*self._offered))


def exposure_tab(session: Session) -> QWidget:
    bands = Result(session, plainly(exposure.band_table), "Cost by band", compact=True)
    curve = Result(session, plainly(exposure.curve_plot), "Exposure curve", compact=True)
    results = column(
        Result(session, exposure.rating_table, "Exposure rating"),
        _Selector(session),
        (tiles(column(bands, (QWidget(), 1), margin=0), curve), 1),
    )
    return split((column((ProfileEditor(session), 1), (_form(session), 1), margin=0), 1), (results, 3))
