"""Everything around the data: where it goes, and the grid, tick labels, axis titles and legend."""

from dataclasses import dataclass

from numpy.typing import ArrayLike
from PySide6.QtCore import QLineF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter

from engine.core.arrays import FloatArray
from engine.core.exhibits import Plot
from gui.theme import tokens
from gui.widgets.plot.legend import Entry, lay_out_legend, paint_legend
from gui.widgets.plot.scale import Scale
from gui.widgets.plot.style import faded
from gui.widgets.plot.ticks import ticks

_EDGE = 2
_GAP = 5
_ELIDE = Qt.TextElideMode.ElideRight


@dataclass(frozen=True)
class TickLabel:
    pixel: float
    text: str
    box: QRectF


@dataclass(frozen=True)
class Frame:
    """A plot laid out in pixels. `area` holds the data."""

    size: QSize
    font: QFont
    area: QRectF
    x: Scale
    y: Scale
    x_labels: list[TickLabel]
    y_labels: list[TickLabel]
    legend: list[Entry]

    def across(self, values: ArrayLike) -> FloatArray:
        return self.area.left() + self.x.fractions(values) * self.area.width()

    def down(self, values: ArrayLike) -> FloatArray:
        return self.area.bottom() - self.y.fractions(values) * self.area.height()


def lay_out(plot: Plot, x: Scale, y: Scale, size: QSize, font: QFont, held: QRectF | None = None) -> Frame:
    """With `held`, the data keep that area, whatever the legend and labels have become."""
    metrics = QFontMetricsF(font)
    line = metrics.height()
    legend_bottom = held.top() if held else max(size.height() / 3, line + 1)
    legend_left = _EDGE + line + _GAP
    legend = lay_out_legend(plot, QRectF(legend_left, 0, size.width() - legend_left, legend_bottom), metrics)
    top = round(legend[-1].box.bottom() + _GAP if legend else line / 2)
    bottom = max(round(size.height() - _EDGE - _GAP - line * (2.1 if x.axis.title else 1)), top + 10)
    if held:
        top, bottom = round(held.top()), round(held.bottom())

    y_labels = []
    for tick in ticks(y, bottom - top, lambda _: line * (1.2 if y.axis.categories else 1.6)):
        pixel = bottom - tick.fraction * (bottom - top)
        text = metrics.elidedText(tick.text, _ELIDE, size.width() / 3)
        y_labels.append(
            TickLabel(pixel, text, QRectF(0, pixel - line / 2, metrics.horizontalAdvance(text), line))
        )
    # A least width keeps the data still while labels change from one redraw to the next.
    widest = max([metrics.horizontalAdvance("0.00"), *(label.box.width() for label in y_labels)])
    left = round((legend_left if y.axis.title else _EDGE) + widest + _GAP)
    area = held or QRectF(left, top, max(size.width() - left - 10, 10), bottom - top)
    for label in y_labels:
        label.box.moveRight(area.left() - _GAP)
        # The end labels keep clear of the legend above and of the other axis's labels below.
        label.box.moveTop(min(max(label.box.top(), top - _GAP if legend else 0), bottom + _GAP - line - 0.1))
    return Frame(size, font, area, x, y, _x_labels(x, area, size, metrics), y_labels, legend)


def _x_labels(x: Scale, area: QRectF, size: QSize, metrics: QFontMetricsF) -> list[TickLabel]:
    gap = metrics.height() * (0.5 if x.axis.categories else 1.4)
    # Names are shortened before any is left out, but only while they can still be read.
    widest = (
        max(area.width() / x.width - gap - 1, 3.5 * metrics.height()) if x.axis.categories else area.width()
    )

    def shortened(text: str) -> str:
        return metrics.elidedText(text, _ELIDE, widest)

    labels: list[TickLabel] = []
    for tick in ticks(x, area.width(), lambda text: metrics.horizontalAdvance(shortened(text)) + gap):
        pixel, text = area.left() + tick.fraction * area.width(), shortened(tick.text)
        width = metrics.horizontalAdvance(text)
        left = max(min(pixel - width / 2, size.width() - width), 0)
        if not labels or left > labels[-1].box.right() + _EDGE:
            labels.append(TickLabel(pixel, text, QRectF(left, area.bottom() + _GAP, width, metrics.height())))
    return labels


def paint_frame(painter: QPainter, frame: Frame) -> None:
    theme, area = tokens(), frame.area
    painter.setFont(frame.font)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
    painter.setPen(faded(theme.muted, 0.14))
    for label in () if frame.x.axis.categories else frame.x_labels:
        painter.drawLine(QLineF(label.pixel, area.top(), label.pixel, area.bottom()))
    for label in () if frame.y.axis.categories else frame.y_labels:
        painter.drawLine(QLineF(area.left(), label.pixel, area.right(), label.pixel))
    painter.setPen(faded(theme.muted, 0.55))
    painter.drawLine(QLineF(area.bottomLeft(), area.bottomRight()))
    for label in frame.x_labels:
        painter.drawLine(QLineF(label.pixel, area.bottom() + 1, label.pixel, area.bottom() + 3))

    painter.setPen(QColor(theme.muted))
    for label in frame.x_labels + frame.y_labels:
        painter.drawText(label.box, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip, label.text)
    height = frame.size.height()
    line = QFontMetricsF(frame.font).height()
    _paint_title(painter, frame.x.axis.title, area.center().x(), frame.size.width(), height - _EDGE - line)
    painter.save()
    painter.translate(0, height)
    painter.rotate(-90)
    _paint_title(painter, frame.y.axis.title, height - area.center().y(), height, _EDGE)
    painter.restore()
    paint_legend(painter, frame.legend)


def _paint_title(painter: QPainter, title: str, middle: float, length: float, top: float) -> None:
    metrics = QFontMetricsF(painter.font())
    text = metrics.elidedText(title, _ELIDE, length)
    width = metrics.horizontalAdvance(text)
    box = QRectF(max(min(middle - width / 2, length - width), 0), top, width, metrics.height())
    painter.drawText(box, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip, text)
