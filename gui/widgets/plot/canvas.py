"""The pyqtgraph scene that paints a plot. It takes no input: the plot view does."""

from collections.abc import Callable
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPixmap
from PySide6.QtWidgets import QFrame, QGraphicsView, QWidget

from engine.core.exhibits import Marker, Plot
from gui.theme import tokens
from gui.widgets.plot.frame import Frame, paint_frame
from gui.widgets.plot.items import fill_item, new_item
from gui.widgets.plot.scale import Scale
from gui.widgets.plot.style import Drawn


class Canvas(pg.GraphicsView):  # type: ignore[misc]
    def __init__(self, parent: QWidget, paint_over: Callable[[QPainter], None]) -> None:
        super().__init__(parent, background=None)
        self._paint_over = paint_over
        self._frame: Frame | None = None
        self._backdrop: QPixmap | None = None
        self._exporting = False
        self._items: list[tuple[type[Drawn], Any]] = []
        self._box = pg.ViewBox(enableMouse=False, enableMenu=False, defaultPadding=0)
        self._box.disableAutoRange()
        self.addItem(self._box)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setAcceptDrops(False)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setCacheMode(QGraphicsView.CacheModeFlag.CacheNone)
        # Each change asks for its own repaint; the scene's would be a second one.
        self.setViewportUpdateMode(QGraphicsView.ViewportUpdateMode.NoViewportUpdate)

    def set_series(self, plot: Plot, whole: tuple[Scale, Scale], pixel_ratio: float) -> None:
        """Items are kept for the next series of their type, since adding one to the scene is slow."""
        spare, self._items = self._items, []
        for series in plot.series:
            if isinstance(series, Marker):
                continue
            kept = next((pair for pair in spare if pair[0] is type(series)), None)
            if kept is None:
                kept = (type(series), new_item(series))
                self._box.addItem(kept[1], ignoreBounds=True)
            else:
                spare.remove(kept)
            fill_item(kept[1], series, *whole, pixel_ratio)
            self._items.append(kept)
        for _, item in spare:
            self._box.removeItem(item)

    def set_frame(self, frame: Frame) -> None:
        if frame is not self._frame:
            self._frame, self._backdrop = frame, None
        self.resize(frame.size)
        self._box.setGeometry(frame.area)
        self._box.setRange(xRange=(frame.x.low, frame.x.high), yRange=(frame.y.low, frame.y.high), padding=0)
        self.viewport().update()

    def export(self, painter: QPainter, target: QRectF) -> None:
        """Paint dots as shapes rather than cached pixels, so that they stay sharp at any size."""
        items = [item for _, item in self._items if hasattr(item, "setExportMode")]
        for item in items:
            item.setExportMode(True, {"antialias": True})
        self._exporting = True
        self.render(painter, target, self.viewport().rect())
        self._exporting = False
        for item in items:
            item.setExportMode(False)

    def drawBackground(self, painter: QPainter, exposed: QRectF) -> None:
        painter.fillRect(exposed, QColor(tokens().surface))
        if self._frame is not None and self._exporting:
            painter.save()
            paint_frame(painter, self._frame)
            painter.restore()
        elif self._frame is not None:
            painter.drawPixmap(0, 0, self._painted(self._frame))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)

    def _painted(self, frame: Frame) -> QPixmap:
        """Grid, labels and legend take longer to paint than the data, and seldom change during a drag."""
        ratio = self.devicePixelRatioF()
        if self._backdrop is None or self._backdrop.devicePixelRatio() != ratio:
            self._backdrop = QPixmap(frame.size * ratio)
            self._backdrop.setDevicePixelRatio(ratio)
            self._backdrop.fill(QColor(tokens().surface))
            with QPainter(self._backdrop) as painter:
                paint_frame(painter, frame)
        return self._backdrop

    def drawForeground(self, painter: QPainter, exposed: QRectF) -> None:
        painter.save()
        self._paint_over(painter)
        painter.restore()
