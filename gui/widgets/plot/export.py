"""A plot as a picture, or as figures to paste into a spreadsheet."""

import csv
import io
import math
import re
from collections.abc import Callable, Iterator

from PySide6.QtCore import QBuffer, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QImage, QPainter

from engine.core.exhibits import Axis, Band, Bars, Marker, Plot, Points, Series
from gui.theme import tokens

_MARGIN = 12
_SHARPNESS = 2


class Picture:
    """The plot under its title. `paint` draws the plot, at `size`, into the rectangle given."""

    def __init__(
        self, title: str, font: QFont, size: QSize, paint: Callable[[QPainter, QRectF], None]
    ) -> None:
        self._title = title
        self._font = QFont(font)
        self._font.setWeight(QFont.Weight.DemiBold)
        self._paint = paint
        top = 2 * _MARGIN + round(QFontMetricsF(self._font).height())
        self._target = QRectF(_MARGIN, top, size.width(), size.height())
        self._size = QSize(size.width() + 2 * _MARGIN, top + size.height() + _MARGIN)

    def image(self) -> QImage:
        image = QImage(self._size * _SHARPNESS, QImage.Format.Format_ARGB32_Premultiplied)
        image.setDevicePixelRatio(_SHARPNESS)
        with QPainter(image) as painter:
            self._draw(painter)
        return image

    def png(self) -> bytes:
        buffer = QBuffer()
        self.image().save(buffer, "PNG")  # type: ignore[call-overload]
        return bytes(buffer.data().data())

    def svg(self, dots_per_inch: int) -> bytes:
        from PySide6.QtSvg import QSvgGenerator

        buffer, generator = QBuffer(), QSvgGenerator()
        generator.setOutputDevice(buffer)
        generator.setResolution(dots_per_inch)
        generator.setSize(self._size)
        generator.setViewBox(QRectF(0, 0, self._size.width(), self._size.height()))
        generator.setTitle(self._title)
        with QPainter(generator) as painter:
            self._draw(painter)
        return bytes(buffer.data().data())

    def _draw(self, painter: QPainter) -> None:
        painter.fillRect(0, 0, self._size.width(), self._size.height(), QColor(tokens().surface))
        painter.setFont(self._font)
        painter.setPen(QColor(tokens().text))
        title = QFontMetricsF(self._font).elidedText(
            self._title, Qt.TextElideMode.ElideRight, self._target.width()
        )
        painter.drawText(self._target.adjusted(0, _MARGIN - self._target.top(), _MARGIN, 0), title)
        self._paint(painter, self._target)


def file_stem(title: str) -> str:
    return " ".join(re.sub(r"[^\w,()-]", " ", title).split())[:80] or "Plot"


def data_text(plot: Plot) -> str:
    """One tab-separated row for each point, at full precision. A band or floating bar fills Low and High."""
    rows = [row for series in plot.series for row in _rows(plot, series)]
    headings = ["Series", _inert(plot.x.title) or "x", _inert(plot.y.title) or "y", "Low", "High", "Label"]
    used = [column for column in range(len(headings)) if column < 3 or any(row[column] for row in rows)]
    text = io.StringIO()
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    writer.writerows([row[column] for column in used] for row in (headings, *rows))
    return text.getvalue()


def _rows(plot: Plot, series: Series) -> Iterator[list[str]]:
    name = _inert(series.name)
    if isinstance(series, Marker):
        cell = _cell(plot.x if series.axis == "x" else plot.y, series.value)
        yield [name, *((cell, "") if series.axis == "x" else ("", cell)), "", "", ""]
        return
    turned = isinstance(series, Bars) and series.horizontal
    along, ends = (plot.y, plot.x) if turned else (plot.x, plot.y)
    for index, x in enumerate(series.x):
        value = low = high = ""
        if isinstance(series, Band):
            low, high = _cell(ends, series.low[index]), _cell(ends, series.high[index])
        elif isinstance(series, Bars) and series.base is not None:
            low, high = _cell(ends, series.base[index]), _cell(ends, series.y[index])
        else:
            value = _cell(ends, series.y[index])
        label = series.labels[index] if isinstance(series, Points) and index < len(series.labels) else ""
        place = _cell(along, x)
        yield [name, *((value, place) if turned else (place, value)), low, high, _inert(label)]


def _cell(axis: Axis, value: float) -> str:
    if math.isnan(value):
        return ""
    if math.isinf(value):
        return "infinite" if value > 0 else "minus infinite"
    if axis.categories and 0 <= round(value) < len(axis.categories):
        return _inert(axis.categories[round(value)])
    return repr(float(value)).removesuffix(".0")


def _inert(text: str) -> str:
    """Text that a spreadsheet will not take for a formula."""
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else str(text)
