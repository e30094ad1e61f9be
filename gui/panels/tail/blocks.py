"""The Block maxima tab: choose the blocks, and set the GEV beside the threshold methods."""

from collections.abc import Hashable

from PySide6.QtWidgets import QHBoxLayout, QWidget

from engine.core.exhibits import Plot, Table
from engine.core.formats import counted
from engine.core.notices import Refusal
from engine.core.typed import read_count
from engine.study.document import Study
from engine.study.setting import Setting
from engine.study.steps import tail_blocks
from engine.tails.blocks.choices import Block
from engine.tails.blocks.maxima import Maxima
from gui.results import Compute, Result, Watcher, plainly
from gui.session import Session
from gui.widgets.choice import Choice
from gui.widgets.field import Field
from gui.widgets.text import label, plain_tooltip
from gui.workspace import column, tabs, tiles

_BLOCK = Setting[Block]("tail", "blocks", "block")
_RUN_LENGTH = Setting[int | None]("tail", "blocks", "run_length")
_OPTIONS: tuple[tuple[str, Block], ...] = (
    ("Automatic", "automatic"),
    ("Weeks", "week"),
    ("Months", "month"),
    ("Quarters", "quarter"),
    ("Years", "year"),
    ("Runs of claims", "run"),
)
_HELP = (
    "Only the largest claim of each block is fitted. Automatic takes the shortest of months, quarters and "
    "years of which nine in ten have a claim, and otherwise runs of claims in the order of the listing. "
    "This is a check on the threshold fit: no price rests on it."
)


class _BlockInputs(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._block = Choice(_OPTIONS)
        self._block.setAccessibleName("Blocks")
        self._block.setToolTip(plain_tooltip(_HELP))
        self._block.committed.connect(lambda block: session.set("Blocks", _BLOCK, block))
        self._caption = label("Claims in a run")
        self._run_length = Field(read_count, str, optional=True, placeholder="default")
        self._run_length.editor.setAccessibleName(self._caption.text())
        self._run_length.setMaximumWidth(110)
        self._run_length.committed.connect(lambda count: session.set("Claims in a run", _RUN_LENGTH, count))
        self._found = label("", "muted", wrap=True)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(8)
        for widget in (label("Blocks"), self._block, self._caption, self._run_length):
            row.addWidget(widget)
        row.addWidget(self._found, 1)
        session.changed.connect(self._follow)
        self._follow()
        Watcher(session, self, plainly(tail_blocks.maxima), self._show, depends=_blocks_of)

    def _follow(self) -> None:
        choices = self._session.study.tail.blocks
        self._block.set_value(choices.block)
        self._run_length.set_value(choices.run_length)
        for widget in (self._caption, self._run_length):
            widget.setVisible(choices.block == "run")

    def _show(self, maxima: Maxima | Refusal) -> None:
        self._found.setText("" if isinstance(maxima, Refusal) else counted(len(maxima), maxima.block))


def _blocks_of(study: Study) -> Hashable:
    return study.listing, study.basis, study.tail.blocks, study.tail.level


def blocks_tab(session: Session) -> QWidget:
    def view(step: Compute[Plot | Table], title: str) -> Result:
        return Result(session, step, title, compact=True, long=True, depends=_blocks_of)

    def at_top(table: QWidget) -> QWidget:
        return column(table, (QWidget(), 1), margin=0)

    plots = column(
        _BlockInputs(session),
        (view(tail_blocks.qq_plot, "GEV QQ plot"), 1),
        (view(tail_blocks.return_level_plot, "GEV return levels"), 1),
        margin=0,
    )
    fits = tabs(
        ("Parameters", at_top(view(tail_blocks.parameter_table, "GEV parameters"))),
        ("Return levels", lambda: at_top(view(tail_blocks.return_level_table, "GEV levels by period"))),
    )
    quantiles = Result(
        session, tail_blocks.quantile_table, "Three extreme quantiles", compact=True, long=True
    )
    page = tiles(plots, column(quantiles, (fits, 1), margin=0))
    page.setContentsMargins(0, 6, 0, 0)
    return page
