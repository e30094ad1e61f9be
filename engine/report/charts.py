"""Any `Plot` as a native chart, bound to cells of the chart data sheet.

Bars over categories or years make a column chart. Everything else is a scatter chart, where a band is its
two edges, a marker is a line of two points and a bar is its outline.
"""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from engine.core.arrays import FloatArray
from engine.core.exhibits import Axis, Band, Bars, Line, Marker, Plot, Points, Role, Series
from engine.core.formats import Cell, Kind, money_decimals, text_of
from engine.report import cells
from engine.report.book import CHART_DATA, Book
from engine.report.grid import with_unit

Links = Mapping[str, Sequence[str]]
"""For columns, points or a line, by name: the formula of each height, so that the chart follows edits."""

_COLOURS = ("#0072B2", "#D55E00", "#00876A", "#A8548B")
_DASHES = ("solid", "dash", "dash_dot", "long_dash")
_OBSERVED = ("#7A8494", "#B4BBC7", "#4A5363")
_FIRST_ROW = 3
_SMALL = {"name": "Calibri", "size": 9, "color": cells.MUTED, "bold": False}


def draw(book: Book, plot: Plot, links: Links) -> Any:
    """The chart, or None if the plot has no point to show."""
    data = _ChartData(book, plot)
    if plot.y.categories and all(
        isinstance(s, Bars) and s.horizontal and s.base is None for s in plot.series
    ):
        chart = _rows(data, plot)
    else:
        chart = _columns(data, plot, links) if _suits_columns(plot) else _scatter(data, plot, links)
    if chart is not None:
        font = {"name": "Calibri", "size": 11, "bold": True, "color": cells.NAVY}
        chart.set_title({"name": _caption(plot.title), "name_font": font})
        chart.set_chartarea({"border": {"color": cells.RULE}})
        chart.show_blanks_as("gap")
    return chart


class _ChartData:
    """The columns of one plot on the chart data sheet."""

    def __init__(self, book: Book, plot: Plot) -> None:
        self.book = book
        self._title = plot.title

    def put(
        self, heading: str, kind: Kind, values: Sequence[Cell], formulas: Sequence[str] = ()
    ) -> list[str | int]:
        book, sheet = self.book, self.book.chart_sheet()
        if self._title:
            book.chart_columns += 1
            book.writer.write(
                sheet, 0, book.chart_columns, cells.label(self._title), Kind.TEXT, cells.HEADING
            )
            self._title = ""
        column = book.chart_columns
        book.chart_columns += 1
        decimals = money_decimals(value for value in values if isinstance(value, float))
        sheet.set_column(column, column, 24)
        sheet.set_row(2, 48)
        title = cells.label(with_unit(heading, kind, book.unit))
        book.writer.write(sheet, 2, column, title, Kind.TEXT, cells.HEADER + cells.RIGHT)
        for row, value in enumerate(values):
            linked = formulas and formulas[row]
            entry = cells.live(formulas[row], value) if linked else cells.entry_of(value, kind)
            book.writer.write(sheet, _FIRST_ROW + row, column, entry, kind, cells.RIGHT, decimals)
        return [CHART_DATA, _FIRST_ROW, column, _FIRST_ROW + len(values) - 1, column]


def _caption(text: str) -> str:
    """XlsxWriter reads a chart's text as a reference if it looks like one; an invisible space prevents it."""
    text = str(cells.stored(text, Kind.TEXT) or " ")[:250]
    return "\u200b" + text.replace("!", "!\u200b") if text.startswith("=") or "!" in text else text


def _colour(series: Points | Line | Band | Bars) -> str:
    if series.role is Role.FITTED:
        return _COLOURS[series.slot % len(_COLOURS)]
    return _OBSERVED[series.slot % len(_OBSERVED)] if series.role is Role.OBSERVED else cells.MUTED


def _style(series: Series) -> dict[str, Any]:
    if isinstance(series, Marker):
        return {"line": {"color": cells.INK, "width": 1, "dash_type": "dash"}, "marker": {"type": "none"}}
    colour = _colour(series)
    if isinstance(series, Points):
        size = 4 if len(series.x) > 40 else 7
        dot = {"type": "circle", "size": size, "fill": {"color": colour}, "border": {"color": colour}}
        return {"line": {"none": True}, "marker": dot}
    line: dict[str, Any] = {"color": colour, "width": 1.75}
    if isinstance(series, Band):
        line |= {"width": 0.75, "transparency": 45}
    elif isinstance(series, Line):
        dash = "square_dot" if series.role is Role.REFERENCE else _DASHES[series.slot % len(_DASHES)]
        line |= {"width": 1.25} if series.jagged else {"dash_type": dash}
    return {"line": line, "marker": {"type": "none"}}


def _drawable(values: FloatArray, axis: Axis) -> FloatArray:
    values = np.asarray(values, dtype=float)
    return np.where(np.isfinite(values) & ((values > 0) | (not axis.log)), values, np.nan)


def _suits_columns(plot: Plot) -> bool:
    bars = [series for series in plot.series if isinstance(series, Bars)]
    if not bars or not (plot.x.categories or plot.x.kind is Kind.YEAR):
        return False
    if any(bar.horizontal or bar.base is not None for bar in bars):
        return False
    return all(s.axis == "y" if isinstance(s, Marker) else _one_a_place(s.x) for s in plot.series)


def _one_a_place(x: FloatArray) -> bool:
    return len(np.unique(np.round(x))) == len(x)


def _columns(data: _ChartData, plot: Plot, links: Links) -> Any:
    places = sorted({round(x) for s in plot.series if isinstance(s, Bars) for x in s.x.tolist()})
    if not places:
        return None
    if plot.x.categories:
        places = list(range(len(plot.x.categories)))
    names = data.put(plot.x.title, Kind.TEXT, plot.x.categories or [str(place) for place in places])
    chart = data.book.workbook.add_chart({"type": "column"})
    lines = None
    shown: list[float] = []
    for series in plot.series:
        x = np.array(places) if isinstance(series, Marker) else np.round(series.x)
        for name, y in _heights(series, len(places)):
            y = _drawable(y, plot.y)
            if isinstance(series, Line) and len(x) == 2:  # a level drawn from edge to edge
                by_place = dict(zip(places, np.interp(places, series.x, y).tolist(), strict=True))
            else:
                by_place = {at: v for at, v in zip(x.tolist(), y.tolist(), strict=True) if not math.isnan(v)}
            shown += by_place.values()
            values = data.put(name, plot.y.kind, [by_place.get(at) for at in places], links.get(name, ()))
            options = {"name": _caption(name), "categories": names, "values": values}
            if isinstance(series, Bars):
                chart.add_series(options | {"fill": {"color": _colour(series)}, "gap": 70})
            else:
                lines = lines or data.book.workbook.add_chart({"type": "line"})
                lines.add_series(options | _style(series))
    if lines:
        chart.combine(lines)
    chart.set_x_axis(_axis_text(plot.x, "") | {"label_position": "low"})
    chart.set_y_axis(_axis(plot.y, _extent(np.array(shown), plot.y, from_zero=True), data.book.unit))
    chart.set_legend({"position": "bottom", "font": _SMALL})
    return chart


def _rows(data: _ChartData, plot: Plot) -> Any:
    """Bars that run sideways from 0, one for each category."""
    bars = [series for series in plot.series if isinstance(series, Bars)]
    if not bars:
        return None
    names = data.put(plot.y.title or "Row", Kind.TEXT, plot.y.categories)
    chart = data.book.workbook.add_chart({"type": "bar"})
    for series in bars:
        by_place = dict(zip(series.x.tolist(), series.y.tolist(), strict=True))
        values = data.put(
            series.name, plot.x.kind, [by_place.get(at) for at in range(len(plot.y.categories))]
        )
        look = {"fill": {"color": _colour(series)}, "gap": 40, "overlap": 100}
        chart.add_series({"name": _caption(series.name), "categories": names, "values": values} | look)
    extent = _extent(np.concatenate([series.y for series in bars]), plot.x, from_zero=True)
    chart.set_x_axis(_axis(plot.x, extent, data.book.unit))
    chart.set_y_axis(_axis_text(plot.y, "") | {"label_position": "low", "interval_unit": 1})
    chart.set_legend({"none": True})
    return chart


def _heights(series: Series, places: int) -> list[tuple[str, FloatArray]]:
    if isinstance(series, Marker):
        return [(series.name, np.full(places, series.value))]
    if isinstance(series, Band):
        return [(f"{series.name}, low", series.low), (f"{series.name}, high", series.high)]
    return [(series.name, series.y)]


def _trace(series: Points | Line | Band | Bars, plot: Plot) -> tuple[FloatArray, FloatArray]:
    """The series as one path, in which NaN lifts the pen."""
    if isinstance(series, Band):
        x, y = np.r_[series.x, np.nan, series.x], np.r_[series.low, np.nan, series.high]
    elif isinstance(series, Bars):
        left, right = series.x - series.width / 2, series.x + series.width / 2
        base = np.zeros(len(series.x)) if series.base is None else series.base
        if (plot.x if series.horizontal else plot.y).log and np.any(series.y > 0):
            base = np.where(base > 0, base, series.y[series.y > 0].min() / 2)
        gap = np.full(len(series.x), np.nan)
        x = np.column_stack([left, left, right, right, left, gap]).ravel()
        y = np.column_stack([base, series.y, series.y, base, base, gap]).ravel()
        x, y = (y, x) if series.horizontal else (x, y)
    else:
        x, y = series.x, series.y
    x, y = _drawable(x, plot.x), _drawable(y, plot.y)
    hidden = np.isnan(x) | np.isnan(y)
    return np.where(hidden, np.nan, x), np.where(hidden, np.nan, y)


def _scatter(data: _ChartData, plot: Plot, links: Links) -> Any:
    traces = {id(s): _trace(s, plot) for s in plot.series if not isinstance(s, Marker)}
    if not any(np.isfinite(x).any() for x, _ in traces.values()):
        return None
    extents = []
    for index, (which, axis) in enumerate((("x", plot.x), ("y", plot.y))):
        marks = np.array([s.value for s in plot.series if isinstance(s, Marker) and s.axis == which])
        values = np.concatenate([*(trace[index] for trace in traces.values()), _drawable(marks, axis)])
        extents.append(_extent(values, axis))
    chart = data.book.workbook.add_chart({"type": "scatter", "subtype": "straight"})
    names = []
    for series in plot.series:
        if isinstance(series, Marker):
            level = _drawable(np.full(2, series.value), plot.x if series.axis == "x" else plot.y)
            x, y = (level, np.array(extents[1])) if series.axis == "x" else (np.array(extents[0]), level)
        else:
            x, y = traces[id(series)]
        if np.isfinite(x + y).any():
            names.append(series.name)
            xs = data.put(f"{series.name}: {plot.x.title}", plot.x.kind, _cells(x))
            ys = data.put(
                f"{series.name}: {plot.y.title}", plot.y.kind, _cells(y), links.get(series.name, ())
            )
            chart.add_series({"name": _caption(series.name), "categories": xs, "values": ys} | _style(series))
    chart.set_x_axis(_axis(plot.x, extents[0], data.book.unit))
    chart.set_y_axis(_axis(plot.y, extents[1], data.book.unit))
    unnamed = [index for index, name in enumerate(names) if not name or name in names[:index]]
    chart.set_legend({"position": "bottom", "font": _SMALL, "delete_series": unnamed})
    return chart


def _cells(values: FloatArray) -> list[Cell]:
    return [None if math.isnan(value) else value for value in values.tolist()]


def _extent(values: FloatArray, axis: Axis, from_zero: bool = False) -> tuple[float, float]:
    """Round ends for an axis, since Excel counts its ticks from the lower one."""
    values = values[np.isfinite(values)]
    low, high = axis.span or ((float(values.min()), float(values.max())) if len(values) else (1.0, 1.0))
    if axis.log:
        bottom = math.floor(math.log10(low if low > 0 else high / 1000))
        return 10.0**bottom, 10.0 ** max(math.ceil(math.log10(high)), bottom + 1)
    if from_zero:
        low, high = min(low, 0.0), max(high, 0.0)
    step = _step(high - low or abs(high) or 1.0)
    bottom = math.floor(low / step)
    return bottom * step, max(math.ceil(high / step), bottom + 1) * step


def _step(span: float) -> float:
    power = 10.0 ** math.floor(math.log10(span / 7))
    return next(power * factor for factor in (1, 2, 5, 10) if span / (power * factor) <= 7.001)


def _axis_text(axis: Axis, unit: str) -> dict[str, Any]:
    title = with_unit(axis.title, axis.kind, unit) + (", log scale" if axis.log else "")
    return {"name": _caption(title), "name_font": _SMALL, "num_font": _SMALL, "line": {"color": cells.RULE}}


def _axis(axis: Axis, extent: tuple[float, float], unit: str) -> dict[str, Any]:
    grid = {"visible": True, "line": {"color": "#E3E6EB", "width": 0.5}}
    options = _axis_text(axis, unit) | {"major_gridlines": grid, "label_position": "low"}
    options |= {"min": extent[0], "max": extent[1], "num_format": _tick_format(axis, extent)}
    if axis.categories:
        key = ", ".join(f"{text_of(i, Kind.COUNT)} = {name}" for i, name in enumerate(axis.categories))
        options |= {"name": _caption(f"{axis.title}: {key}"), "major_unit": 1}
    if axis.log:
        options |= {"log_base": 10, "crossing": extent[0]}
        if extent[1] <= 1000 * extent[0]:
            options["minor_gridlines"] = {"visible": True, "line": {"color": "#F0F2F5", "width": 0.5}}
    return options


def _tick_format(axis: Axis, extent: tuple[float, float]) -> str:
    low, high = extent
    if axis.kind is Kind.YEAR:
        return "0"
    if axis.kind in (Kind.PERCENT, Kind.PROBABILITY):
        finest = low if axis.log else _step(high - low)
        decimals = max(0, -math.floor(math.log10(finest * 100) + 1e-9))
        return "0E+00" if decimals > 3 else "0%" if decimals == 0 else f"0.{'0' * decimals}%"
    if axis.kind is Kind.MONEY and axis.log:
        return '[>=1000000]#,##0,,"m";[>=1000]0,"k";General'
    if axis.kind is Kind.MONEY and high - low >= 1e6:
        return '#,##0,,"m"' if high - low >= 1e7 else '0.0,,"m"'
    return "#,##0" if high - low >= 100 and not axis.log else "General"
