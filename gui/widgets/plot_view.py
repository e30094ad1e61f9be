"""Draws any `Plot`, and lets the user read, zoom, drag and copy it."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QContextMenuEvent,
    QFocusEvent,
    QFont,
    QHideEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QResizeEvent,
    QShowEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QAbstractScrollArea, QSizePolicy, QWidget

from engine.core.exhibits import Marker, Plot
from gui.theme import tokens
from gui.widgets.plot.banner import Banner
from gui.widgets.plot.export import Picture
from gui.widgets.plot.frame import Frame, lay_out
from gui.widgets.plot.hover import Readout, readout_at
from gui.widgets.plot.legend import legend_content
from gui.widgets.plot.menu import PlotMenu
from gui.widgets.plot.overlay import marker_line, paint_markers, paint_readout
from gui.widgets.plot.scale import Scale, first_view, whole_view
from gui.widgets.text import button

if TYPE_CHECKING:
    from gui.widgets.plot.canvas import Canvas

GRIP_REACH = 7
ZOOM_PER_NOTCH = 1.25
_ZOOM_KEYS: dict[int, int] = {Qt.Key.Key_Plus: 1, Qt.Key.Key_Equal: 1, Qt.Key.Key_Minus: -1}
_PAN_KEYS: dict[int, QPointF] = {
    Qt.Key.Key_Left: QPointF(-0.1, 0),
    Qt.Key.Key_Right: QPointF(0.1, 0),
    Qt.Key.Key_Down: QPointF(0, -0.1),
    Qt.Key.Key_Up: QPointF(0, 0.1),
}


@dataclass
class _Drag:
    """`offset` is from the mouse to the line, so that the line does not jump when taken hold of."""

    marker: Marker
    offset: QPointF
    moved: bool = False


class PlotView(QWidget):
    """The wheel zooms (over an axis, that axis alone), a drag pans, and a double click resets the view.

    `dragged` gives a marker's handle and value at each move, and once more, as finished, on release.
    """

    dragged = Signal(str, float, bool)

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.plot: Plot | None = None
        self.readout: Readout | None = None
        self._canvas: Canvas | None = None
        self._frame: Frame | None = None
        self._last_layout: tuple[object, Frame] | None = None
        self._drawn_at_ratio: float | None = None
        self._markers: list[Marker] = []
        self._zoom: tuple[Scale, Scale] | None = None
        self._drag: _Drag | None = None
        self._pan_from: QPointF | None = None
        self._hovered_handle = ""
        self._reset = button("Reset view", self.reset_view)
        self._reset.setParent(self)
        self._reset.setStyleSheet("QPushButton { padding: 2px 8px; }")
        self._reset.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._reset.hide()
        self._banner = Banner(self)
        self.menu = PlotMenu(self)
        self.setMouseTracking(True)
        self.setMinimumSize(220, 130)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)

    def sizeHint(self) -> QSize:
        return QSize(460, 220)

    def show_plot(self, plot: Plot) -> None:
        """The zoom is kept if this is the same plot as before, and some of it is still in view."""
        if self._zoom and not (self.plot and _is_same(plot, self.plot) and _overlaps(self._zoom, plot)):
            self._zoom = None
        self.plot, self.readout = plot, None
        self._markers = [series for series in plot.series if isinstance(series, Marker)]
        self._drawn_at_ratio = None
        self.setAccessibleName(plot.title)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus if self.handle else Qt.FocusPolicy.TabFocus)
        self._refresh()

    def set_marker(self, handle: str, value: float) -> None:
        """Move a marker without a redraw of the data. One that is being dragged stays under the mouse."""
        self._markers = [replace(one, value=value) if one.handle == handle else one for one in self._markers]
        self._repaint()

    @property
    def handle(self) -> str:
        """That of the first marker that can be moved, if any. It lights up while the plot has the focus."""
        return next((marker.handle for marker in self._markers if marker.handle), "")

    def marker_value(self, handle: str) -> float | None:
        return next((marker.value for marker in self._shown_markers() if marker.handle == handle), None)

    def marker_position(self, handle: str) -> QPoint:
        """Where the marker's grip is, in this widget's pixels."""
        for marker in self._shown_markers():
            if marker.handle == handle and (line := marker_line(self.frame, marker)) is not None:
                return line.center().toPoint()
        raise LookupError(f"No marker {handle!r} is in view.")

    @property
    def frame(self) -> Frame:
        """The plot as it is laid out now."""
        if self.plot is None:
            raise LookupError("No plot is shown.")
        if self._frame is None:
            self._frame = self._laid_out(self.plot, *self._view(self.plot), self._small_font())
        return self._frame

    @property
    def is_dragging(self) -> bool:
        return self._drag is not None and self._drag.moved

    def reset_view(self) -> None:
        self._zoom = None
        self._refresh()

    def show_problem(self, cause: str) -> None:
        """Say what went wrong over the foot of the plot; "" takes it away."""
        self._banner.say(cause)

    def picture(self) -> Picture:
        self._hover(None, None)
        return Picture(self.accessibleName(), self.font(), self.size(), self._export)

    # Drawing

    def _view(self, plot: Plot) -> tuple[Scale, Scale]:
        if self._zoom is None:
            return first_view(plot)
        return replace(self._zoom[0], axis=plot.x), replace(self._zoom[1], axis=plot.y)

    def _laid_out(self, plot: Plot, x: Scale, y: Scale, font: QFont, held: QRectF | None = None) -> Frame:
        """Choosing ticks is slow, and a move of the threshold mostly leaves axes and legend as they are."""
        inputs = (x, y, self.size(), font, held, legend_content(plot))
        if self._last_layout is None or self._last_layout[0] != inputs:
            self._last_layout = inputs, lay_out(plot, x, y, self.size(), font, held)
        return self._last_layout[1]

    def _small_font(self) -> QFont:
        font = QFont(self.font())
        if font.pointSizeF() > 0:
            font.setPointSizeF(max(font.pointSizeF() * 0.9, 8))
        return font

    def _refresh(self) -> None:
        if self.plot is None:
            return
        held = self._frame if self._drag else None
        self._frame = held and self._laid_out(self.plot, held.x, held.y, held.font, held.area)
        if self.isVisible():
            self._drawn_canvas(self.devicePixelRatioF())
            self._reset.setVisible(self._zoom is not None)
            self._reset.adjustSize()
            corner = self.frame.area.bottomRight().toPoint()
            self._reset.move(corner - QPoint(self._reset.width() + 4, self._reset.height() + 4))

    def _export(self, painter: QPainter, target: QRectF) -> None:
        self._drawn_canvas(painter.device().devicePixelRatioF()).export(painter, target)
        self._refresh()

    def _drawn_canvas(self, pixel_ratio: float) -> "Canvas":
        if self._canvas is None:
            from gui.widgets.plot.canvas import Canvas  # pyqtgraph takes half a second to import.

            self._canvas = Canvas(self, self._paint_over)
            self._canvas.lower()
            self._canvas.show()
        if self.plot is not None and self._drawn_at_ratio != pixel_ratio:
            self._canvas.set_series(self.plot, whole_view(self.plot), pixel_ratio)
            self._drawn_at_ratio = pixel_ratio
        self._canvas.set_frame(self.frame)
        return self._canvas

    def _repaint(self) -> None:
        if self._canvas is not None:
            self._canvas.viewport().update()

    def _shown_markers(self) -> list[Marker]:
        if self._drag is None:
            return self._markers
        held = self._drag.marker
        return [*(marker for marker in self._markers if marker.handle != held.handle), held]

    def _paint_over(self, painter: QPainter) -> None:
        focused = self.handle if self.hasFocus() else ""
        paint_markers(painter, self.frame, self._shown_markers(), self._hovered_handle or focused)
        if self.hasFocus() and not focused:
            painter.setPen(QColor(tokens().accent))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawRect(self.frame.area)
        if self.readout is not None:
            paint_readout(painter, self.frame, self.readout)

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def focusInEvent(self, event: QFocusEvent) -> None:
        self._repaint()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self._repaint()

    def hideEvent(self, event: QHideEvent) -> None:
        self._release()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.readout = None
        self._banner.place()
        self._refresh()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() in (QEvent.Type.PaletteChange, QEvent.Type.FontChange):
            self._drawn_at_ratio = self._last_layout = None
            self._refresh()

    # The mouse and the keys

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self.plot is None or event.button() != Qt.MouseButton.LeftButton:
            return
        if marker := self._marker_near(event.position()):
            self._drag = _Drag(marker, QPointF(self.marker_position(marker.handle)) - event.position())
            self._hover(None, marker)
        else:
            self._pan_from = event.position()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self.plot is None:
            return
        mouse = event.position()
        if self._drag is not None:
            self._move_marker(self._drag, mouse + self._drag.offset)
        elif self._pan_from is not None:
            self._pan(self.plot, self._fractions(self._pan_from) - self._fractions(mouse))
            self._pan_from = mouse
        else:
            marker = self._marker_near(mouse)
            self._hover(None if marker else readout_at(self.plot, self.frame, mouse), marker)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._release()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self.plot is not None and self._marker_near(event.position()):
            self.mousePressEvent(event)
        else:
            self.reset_view()

    def leaveEvent(self, event: QEvent) -> None:
        if self._drag is None:
            self._hover(None, None)

    def wheelEvent(self, event: QWheelEvent) -> None:
        with_control = event.modifiers() & Qt.KeyboardModifier.ControlModifier
        if self.plot is None or self._drag or (self._in_scrolling_page() and not with_control):
            event.ignore()
            return
        self._zoom_about(self.plot, self._fractions(event.position()), event.angleDelta().y() / 120)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        with_control = event.modifiers() & Qt.KeyboardModifier.ControlModifier
        if self.plot is None or self._drag:
            event.ignore()
        elif event.key() in _ZOOM_KEYS:
            self._zoom_about(self.plot, QPointF(0.5, 0.5), _ZOOM_KEYS[event.key()])
        elif event.key() in _PAN_KEYS and with_control:
            self._pan(self.plot, _PAN_KEYS[event.key()])
        elif event.key() == Qt.Key.Key_0:
            self.reset_view()
        else:
            super().keyPressEvent(event)

    def _zoom_about(self, plot: Plot, at: QPointF, notches: float) -> None:
        factor, frame, (whole_x, whole_y) = ZOOM_PER_NOTCH**notches, self.frame, whole_view(plot)
        self._zoom_to(
            plot,
            frame.x if at.x() < 0 else frame.x.zoomed(factor, min(at.x(), 1), whole_x),
            frame.y if at.y() < 0 else frame.y.zoomed(factor, min(at.y(), 1), whole_y),
        )

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if self.plot is not None and self._drag is None:
            self.menu.popup(event.globalPos())

    def _in_scrolling_page(self) -> bool:
        page = self.parentWidget()
        while page is not None:
            if isinstance(page, QAbstractScrollArea) and page.verticalScrollBar().maximum() > 0:
                return True
            page = page.parentWidget()
        return False

    def _fractions(self, pixel: QPointF) -> QPointF:
        area = self.frame.area
        return QPointF((pixel.x() - area.left()) / area.width(), (area.bottom() - pixel.y()) / area.height())

    def _marker_near(self, mouse: QPointF) -> Marker | None:
        nearest, least = None, float(GRIP_REACH)
        if self.frame.area.adjusted(-least, -least, least, least).contains(mouse):
            for marker in self._markers:
                if marker.handle and (line := marker_line(self.frame, marker)) is not None:
                    distance = abs(line.x1() - mouse.x() if marker.axis == "x" else line.y1() - mouse.y())
                    if distance <= least:
                        nearest, least = marker, distance
        return nearest

    def _hover(self, readout: Readout | None, marker: Marker | None) -> None:
        handle = marker.handle if marker else ""
        if (readout, handle) == (self.readout, self._hovered_handle):
            return
        self.readout, self._hovered_handle = readout, handle
        if marker is None:
            self.unsetCursor()
        else:
            self.setCursor(Qt.CursorShape.SplitHCursor if marker.axis == "x" else Qt.CursorShape.SplitVCursor)
        self._repaint()

    def _move_marker(self, drag: _Drag, pixel: QPointF) -> None:
        frame, at = self.frame, self._fractions(pixel)
        if drag.marker.axis == "x":
            scale, fraction, pixels = frame.x, at.x(), frame.area.width()
        else:
            scale, fraction, pixels = frame.y, at.y(), frame.area.height()
        if not drag.moved and abs(fraction - scale.fractions(drag.marker.value)) * pixels < 1:
            return
        # A pixel short of each edge, so that rounding cannot take the marker out of view.
        value = scale.round_value_at(min(max(fraction, 1 / pixels), 1 - 1 / pixels), pixels)
        if value != drag.marker.value:
            drag.marker, drag.moved = replace(drag.marker, value=value), True
            self._repaint()
            self.dragged.emit(drag.marker.handle, value, False)

    def _release(self) -> None:
        drag, self._drag, self._pan_from = self._drag, None, None
        if drag is not None:
            if drag.moved:
                self.set_marker(drag.marker.handle, drag.marker.value)
            self._refresh()
            if drag.moved:
                self.dragged.emit(drag.marker.handle, drag.marker.value, True)

    def _pan(self, plot: Plot, by: QPointF) -> None:
        whole_x, whole_y = whole_view(plot)
        self._zoom_to(plot, self.frame.x.shifted(by.x(), whole_x), self.frame.y.shifted(by.y(), whole_y))

    def _zoom_to(self, plot: Plot, x: Scale, y: Scale) -> None:
        at_home = all(
            abs(new.low - first.low) + abs(new.high - first.high) < 1e-6 * first.width
            for new, first in zip((x, y), first_view(plot), strict=True)
        )
        self._zoom, self.readout = None if at_home else (x, y), None
        self._refresh()


def _is_same(plot: Plot, other: Plot) -> bool:
    first, second = (
        (one.title, replace(one.x, span=None), replace(one.y, span=None)) for one in (plot, other)
    )
    return first == second


def _overlaps(view: tuple[Scale, Scale], plot: Plot) -> bool:
    pairs = zip(view, whole_view(plot), strict=True)
    return all(part.low < whole.high and whole.low < part.high for part, whole in pairs)
