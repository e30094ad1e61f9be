"""What is painted over the data: markers and the hover read-out."""

from collections.abc import Sequence

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPen

from engine.core.exhibits import Marker
from engine.core.formats import Kind, short_money
from gui.theme import tokens
from gui.widgets.plot.frame import Frame
from gui.widgets.plot.hover import Readout, value_text
from gui.widgets.plot.style import faded


def marker_line(frame: Frame, marker: Marker) -> QLineF | None:
    """None if the marker is out of view."""
    area = frame.area
    if not -1e-6 <= (frame.x if marker.axis == "x" else frame.y).fractions(marker.value) <= 1 + 1e-6:
        return None
    if marker.axis == "x":
        pixel = round(float(frame.across(marker.value)))
        return QLineF(pixel, area.top(), pixel, area.bottom())
    pixel = round(float(frame.down(marker.value)))
    return QLineF(area.left(), pixel, area.right(), pixel)


def paint_markers(painter: QPainter, frame: Frame, markers: Sequence[Marker], active: str) -> None:
    """`active` is the handle under the mouse."""
    theme = tokens()
    painter.setFont(frame.font)
    shown = [(marker, line) for marker in markers if (line := marker_line(frame, marker)) is not None]
    for marker, line in shown:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        if marker.handle:
            painter.setPen(QPen(QColor(theme.text), 2 if marker.handle == active else 1))
            painter.drawLine(line)
            _paint_grip(painter, line, marker.handle == active)
        else:
            painter.setPen(QPen(QColor(theme.muted), 1, Qt.PenStyle.DashLine))
            painter.drawLine(line)
    taken: list[QRectF] = []
    for marker, line in sorted(shown, key=lambda pair: not pair[0].handle):
        text = _caption(frame, marker)
        if text and (box := _free_box(frame, marker, line, text, taken)) is not None:
            taken.append(box)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(faded(theme.surface, 0.8))
            painter.drawRoundedRect(box, 3, 3)
            painter.setPen(QColor(theme.text if marker.handle else theme.muted))
            painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)


def _caption(frame: Frame, marker: Marker) -> str:
    text = marker.name
    if marker.handle:
        axis = (frame.x if marker.axis == "x" else frame.y).axis
        value = short_money(marker.value, 4) if axis.kind is Kind.MONEY else value_text(axis, marker.value)
        text = f"{text} {value}".strip()
    return QFontMetricsF(frame.font).elidedText(text, Qt.TextElideMode.ElideMiddle, frame.area.width() / 2)


def _free_box(frame: Frame, marker: Marker, line: QLineF, text: str, taken: list[QRectF]) -> QRectF | None:
    """The first place beside the line that no other caption has."""
    metrics = QFontMetricsF(frame.font)
    width, height = metrics.horizontalAdvance(text) + 6, metrics.height()
    if marker.axis == "x":
        sides = (line.x1() + 3, line.x1() - 3 - width)
        corners = [(left, line.y1() + row * (height + 1)) for row in range(4) for left in sides]
    else:
        sides = (line.y1() - 2 - height, line.y1() + 2)
        corners = [(line.x2() - step * (width + 1), top) for step in (1, 2, 3) for top in sides]
    boxes = (QRectF(left, top, width, height) for left, top in corners)
    return next(
        (box for box in boxes if frame.area.contains(box) and not any(map(box.intersects, taken))), None
    )


def _paint_grip(painter: QPainter, line: QLineF, active: bool) -> None:
    theme = tokens()
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.translate(line.center() + (QPointF() if active else QPointF(0.5, 0.5)))
    painter.rotate(90 if line.dx() else 0)
    painter.setPen(QColor(theme.accent if active else theme.text))
    painter.setBrush(QColor(theme.accent if active else theme.surface))
    painter.drawRoundedRect(QRectF(-4, -10, 8, 20), 3, 3)
    painter.setPen(QColor(theme.surface if active else theme.muted))
    for offset in (-1, 1):
        painter.drawLine(QLineF(offset, -4, offset, 4))
    painter.restore()


def paint_readout(painter: QPainter, frame: Frame, readout: Readout) -> None:
    theme, at = tokens(), readout.at
    strong = QFont(frame.font)
    strong.setWeight(QFont.Weight.DemiBold)
    rows = [(text, frame.font if row else strong) for row, text in enumerate(readout.lines) if text]
    line = QFontMetricsF(strong).height()
    widest = max((QFontMetricsF(font).horizontalAdvance(text) for text, font in rows), default=0)
    width, height = min(widest + 18, frame.size.width() - 2), len(rows) * line + 10
    left = at.x() + 12 if at.x() + 12 + width < frame.size.width() else max(at.x() - 12 - width, 0)
    top = at.y() - 10 - height if at.y() - 10 - height > 0 else at.y() + 10
    box = QRectF(round(left) + 0.5, round(top) + 0.5, round(width), round(height))

    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(QPen(QColor(theme.accent), 2))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.drawEllipse(at, 5, 5)
    painter.setPen(QColor(theme.border))
    painter.setBrush(QColor(theme.window))
    painter.drawRoundedRect(box, 4, 4)
    painter.setPen(QColor(theme.text))
    for row, (text, font) in enumerate(rows):
        painter.setFont(font)
        shown = QFontMetricsF(font).elidedText(text, Qt.TextElideMode.ElideRight, width - 16)
        place = QRectF(box.left() + 8, box.top() + 5 + row * line, width - 10, line)
        painter.drawText(place, Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextSingleLine, shown)
