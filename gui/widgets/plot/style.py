"""How a series looks, from its role and slot."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QBrush, QColor, QPen

from engine.core.exhibits import Band, Bars, Line, Points, Role
from gui.theme import tokens

Drawn = Points | Line | Band | Bars

# Five dashes or symbols against four colours: twenty slots pass before a look is repeated.
_DASHES: tuple[list[float], ...] = ([], [4, 2], [6, 1.5, 1, 1.5], [1, 1.5], [8, 3])
_SYMBOLS = "ostd+"
_HATCHES = (Qt.BrushStyle.SolidPattern, Qt.BrushStyle.Dense4Pattern, Qt.BrushStyle.DiagCrossPattern)


def faded(colour: str | QColor, opacity: float) -> QColor:
    result = QColor(colour)
    result.setAlphaF(opacity)
    return result


def _is_neutral(series: Drawn) -> bool:
    return series.role is Role.REFERENCE or (series.role is Role.OBSERVED and series.slot == 0)


def colour_of(series: Drawn) -> QColor:
    theme = tokens()
    return QColor(theme.muted if _is_neutral(series) else theme.series[series.slot % len(theme.series)])


def pen_of(line: Line) -> QPen:
    pen = QPen(colour_of(line), 1 if line.jagged or line.role is Role.REFERENCE else 2)
    pen.setCapStyle(Qt.PenCapStyle.FlatCap)
    dashes = _DASHES[(line.slot + (line.role is Role.REFERENCE)) % len(_DASHES)]
    if dashes:
        pen.setDashPattern([length * 2 / pen.widthF() for length in dashes])
    return pen


def brush_of(series: Points | Band | Bars) -> QBrush:
    colour = colour_of(series)
    if isinstance(series, Band):
        return QBrush(faded(colour, 0.18))
    if isinstance(series, Points):
        return QBrush(faded(colour, 0.8 if _is_neutral(series) else 1.0))
    hatch = _HATCHES[series.slot // len(tokens().series) % len(_HATCHES)]
    opacity = 0.25 if series.role is Role.REFERENCE else 0.55 if _is_neutral(series) else 0.85
    return QBrush(faded(colour, opacity), hatch)


def symbol_of(points: Points) -> tuple[str, int]:
    """A pyqtgraph symbol and its size. A few dots are drawn larger, or they would be lost."""
    size = 7 if len(points.x) <= 30 else 4 if _is_neutral(points) else 5
    return _SYMBOLS[points.slot % len(_SYMBOLS)], size
