"""The key to a plot, in rows above the data."""

from dataclasses import dataclass

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter

from engine.core.exhibits import Band, Bars, Line, Marker, Plot
from gui.theme import tokens
from gui.widgets.plot.style import Drawn, brush_of, pen_of, symbol_of

_GAP = 14


@dataclass(frozen=True)
class Entry:
    """Series of one name share an entry, as a line does with its band."""

    text: str
    series: tuple[Drawn, ...]
    box: QRectF


def legend_content(plot: Plot) -> list[tuple[object, ...]]:
    """Equal for plots whose legends look the same."""
    return [
        (type(each), each.name, each.role, each.slot, isinstance(each, Line) and each.jagged)
        for each in plot.series
        if not isinstance(each, Marker) and len(each.x)
    ]


def lay_out_legend(plot: Plot, space: QRectF, metrics: QFontMetricsF) -> list[Entry]:
    """Names are shortened until the rows fit. A single series needs no key: the titles name it."""
    named: dict[str, tuple[Drawn, ...]] = {}
    for series in plot.series:
        if not isinstance(series, Marker) and series.name and len(series.x):
            named[series.name] = (*named.get(series.name, ()), series)
    if len(named) < 2:
        return []
    for columns in (1, 2, 3, 4, 5):
        entries = _rows(named, space, metrics, space.width() / columns - _GAP)
        if entries[-1].box.bottom() <= space.bottom():
            return entries
    return [entry for entry in entries if entry.box.bottom() <= space.bottom()]


def _rows(
    named: dict[str, tuple[Drawn, ...]], space: QRectF, metrics: QFontMetricsF, widest: float
) -> list[Entry]:
    entries: list[Entry] = []
    left, top = space.left(), space.top()
    for name, series in named.items():
        sample = _sample_width(series) + 5
        text = metrics.elidedText(name, Qt.TextElideMode.ElideMiddle, widest - sample)
        width = sample + metrics.horizontalAdvance(text) + 1
        if left + width > space.right() and entries:
            left, top = space.left(), top + metrics.height() + 1
        entries.append(Entry(text, series, QRectF(left, top, width, metrics.height())))
        left += width + _GAP
    return entries


def _sample_width(series: tuple[Drawn, ...]) -> float:
    return 22 if any(isinstance(one, Line) for one in series) else 10


def paint_legend(painter: QPainter, entries: list[Entry]) -> None:
    from pyqtgraph.graphicsItems.ScatterPlotItem import drawSymbol

    for entry in entries:
        middle = round(entry.box.center().y())
        sample = QRectF(entry.box.left(), middle - 5, _sample_width(entry.series), 10)
        for series in entry.series:
            painter.save()
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            if isinstance(series, Band | Bars):
                painter.fillRect(sample, brush_of(series))
            elif isinstance(series, Line):
                painter.setPen(pen_of(series))
                painter.drawLine(QPointF(sample.left(), middle), QPointF(sample.right(), middle))
            else:
                painter.translate(sample.center())
                drawSymbol(painter, symbol_of(series)[0], 6, Qt.PenStyle.NoPen, brush_of(series))
            painter.restore()
        painter.setPen(QColor(tokens().text))
        painter.drawText(entry.box, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter, entry.text)
