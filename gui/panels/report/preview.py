"""One sheet of the workbook, before it is written."""

from PySide6.QtCore import QCoreApplication, QEvent, Qt, QTimer
from PySide6.QtWidgets import QFrame, QGridLayout, QScrollArea, QVBoxLayout, QWidget

from engine.core.exhibits import Plot, Table
from engine.core.notices import Refusal
from engine.report.preview import Block, Passage, sheet_preview
from gui.results import Watcher
from gui.session import Session
from gui.widgets.exhibit_view import ExhibitView
from gui.widgets.text import label
from gui.workspace import tiles

_MOST_ROWS = 32
"""A longer table scrolls by itself."""
_MOST_PARAGRAPHS = 150
_PLOT_HEIGHT, _LONG_TABLE_HEIGHT = 280, 540


def _exhibit(result: Table | Plot | Refusal) -> ExhibitView:
    is_long = isinstance(result, Table) and not result.across and len(result) > _MOST_ROWS
    view = ExhibitView(compact=not is_long)
    view.show_result(result)
    if is_long or isinstance(result, Plot):
        view.setFixedHeight(_LONG_TABLE_HEIGHT if is_long else _PLOT_HEIGHT)
    return view


def _passage(passage: Passage) -> QFrame:
    card = QFrame()
    card.setProperty("role", "card")
    grid = QGridLayout(card)
    grid.setContentsMargins(10, 8, 10, 8)
    grid.setHorizontalSpacing(16)
    grid.setVerticalSpacing(4)
    grid.setColumnStretch(1, 1)
    if passage.heading:
        grid.addWidget(label(passage.heading, "heading"), 0, 0, 1, 2)
    for row, paragraph in enumerate(passage.paragraphs[:_MOST_PARAGRAPHS], 1):
        sentence = label(paragraph.text, "" if paragraph.tone == "plain" else paragraph.tone, wrap=True)
        sentence.setMinimumWidth(1)
        if paragraph.caption:
            grid.addWidget(label(paragraph.caption, "muted"), row, 0, Qt.AlignmentFlag.AlignTop)
            grid.addWidget(sentence, row, 1)
        else:
            grid.addWidget(sentence, row, 0, 1, 2)
    if (more := len(passage.paragraphs) - _MOST_PARAGRAPHS) > 0:
        grid.addWidget(label(f"The workbook has {more:,} more.", "muted"), grid.rowCount(), 0, 1, 2)
    return card


def _widget(block: Block | Refusal) -> QWidget:
    if isinstance(block, Passage):
        return _passage(block)
    if isinstance(block, tuple):
        return tiles(*map(_exhibit, block), columns=len(block))
    return _exhibit(block)


class SheetPreview(QScrollArea):
    """Blocks are made as they come near the view: a sheet may have dozens of plots, each slow to make."""

    def __init__(self, session: Session, name: str) -> None:
        super().__init__()
        self._waiting: list[Block | Refusal] = []
        self._column = QVBoxLayout()
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setAccessibleName(f"Preview of {name}")
        self._filler = QTimer(self, singleShot=True, interval=0)
        self._filler.timeout.connect(self._fill)
        self.verticalScrollBar().valueChanged.connect(self._scrolled)
        self.verticalScrollBar().rangeChanged.connect(self._scrolled)
        Watcher(
            session,
            self,
            lambda study, progress: sheet_preview(study, name, progress),
            self._show,
            self.setDisabled,
            title=f"Previewing {name}",
            long=True,
        )

    def _show(self, blocks: tuple[Block, ...] | Refusal) -> None:
        self._waiting = [blocks] if isinstance(blocks, Refusal) else list(blocks)
        body = QWidget()
        self._column = QVBoxLayout(body)
        self._column.setContentsMargins(8, 8, 8, 8)
        self._column.setSpacing(8)
        self._column.addStretch(1)
        self.setWidget(body)
        self._fill()

    def _scrolled(self) -> None:
        self._filler.start()

    def _fill(self) -> None:
        """Until two screenfuls are in reserve. Events get a turn after each row of plots."""
        bar = self.verticalScrollBar()
        while self._waiting and bar.maximum() - bar.value() < 2 * self.height():
            block = self._waiting.pop(0)
            widget = _widget(block)
            self._column.insertWidget(self._column.count() - 1, widget)
            widget.show()
            # Grow now: otherwise the blocks are painted once, squeezed into the old height.
            self._column.activate()
            QCoreApplication.sendEvent(self, QEvent(QEvent.Type.LayoutRequest))
            if isinstance(block, tuple):
                self._filler.start()
                return
