"""Gross, ceded and net as tables and plots."""

import math
from collections.abc import Sequence

import numpy as np

from engine.claims.as_if import AsIf
from engine.core.arrays import FloatArray
from engine.core.exhibits import Axis, Band, Bars, Column, Line, Plot, Role, Series, Table
from engine.core.formats import Cell, Kind, Missing, in_unit
from engine.pricing.treaties.inuring import Split
from engine.pricing.treaties.treaty import Treaty
from engine.tails.intervals import normal_quantile

_Z = normal_quantile(0.9)
_NO_VARIANCE = Missing("no variance")


def treaty_names(treaties: Sequence[Treaty]) -> list[str]:
    return [f"{place}. {treaty.title}" for place, treaty in enumerate(treaties, 1)]


def terms_table(treaties: Sequence[Treaty]) -> Table:
    columns = (
        Column("Treaty", Kind.TEXT, treaty_names(treaties)),
        Column("Terms", Kind.TEXT, [treaty.reading for treaty in treaties]),
    )
    return Table("Treaties in inuring order", columns, note="Each sees the claims net of those above it.")


def _parts(treaties: Sequence[Treaty], years: Split) -> list[tuple[str, FloatArray]]:
    parts = [("Gross", years.gross), *zip(treaty_names(treaties), years.ceded, strict=True)]
    parts.append(("Net", years.net))
    if years.reinstatement_premiums.any():
        parts.append(("Reinstatement premium", years.reinstatement_premiums.sum(axis=0)))
    return parts


def historical_table(treaties: Sequence[Treaty], years: Split, as_if: AsIf, unit: str) -> Table:
    columns = [Column("Year", Kind.TEXT, ["A year", "Total", *map(str, as_if.period)])]
    for name, values in _parts(treaties, years):
        total = float(values.sum())
        cells = [total / as_if.years_observed, total, *values.tolist()]
        columns.append(Column(name, Kind.MONEY, cells, strong=name == "Net"))
    note = "As-if claims. 'A year' is the total over the exposure, as in the burning cost."
    return Table(in_unit("Historical years", unit), tuple(columns), note=note)


def historical_plot(treaties: Sequence[Treaty], years: Split, as_if: AsIf, unit: str) -> Plot:
    places, top = np.arange(float(len(as_if.period))), years.net
    series: list[Series] = [Bars("Net", places, top)]
    for slot, (name, ceded) in enumerate(zip(treaty_names(treaties), years.ceded, strict=True)):
        series.append(Bars(name, places, top + ceded, base=top, role=Role.FITTED, slot=slot))
        top = top + ceded
    return Plot(
        "Who pays each year",
        Axis("Year", Kind.TEXT, categories=tuple(map(str, as_if.period))),
        Axis(in_unit("As-if loss", unit), Kind.MONEY),
        tuple(series),
        help="Each bar is the year's gross loss. A programme that works leaves the net level.",
    )


def _quantiles(values: FloatArray, periods: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
    """The loss of each return period, between the order statistics that bound it with 90% confidence."""
    ascending, count = np.sort(values), len(values)
    middle = count - count / periods
    spread = _Z * np.sqrt(middle / periods)
    low, found, high = (
        ascending[np.clip(np.ceil(middle + side * spread - 1e-9).astype(int) - 1, 0, count - 1)]
        for side in (-1, 0, 1)
    )
    return low, found, high


def _tail_indices(treaties: Sequence[Treaty], index: float) -> list[float]:
    """Of gross, each treaty, net, and the reinstatement premium."""
    indices = [index]
    for treaty in treaties:
        ceded, index = treaty.tail_indices(index)
        indices.append(ceded)
    return [*indices, index, math.inf]


def _figures(values: FloatArray, tail_index: float) -> list[Cell]:
    sd = float(values.std(ddof=1)) if tail_index > 2 else math.inf
    low, found, high = _quantiles(values, np.array([10.0, 200.0]))
    return [
        float(values.mean()) if tail_index > 1 else math.inf,
        sd / math.sqrt(len(values)) if tail_index > 2 else _NO_VARIANCE,
        sd,
        *found.tolist(),
        float(high[1] - low[1]) / (2 * _Z),
    ]


def simulated_table(treaties: Sequence[Treaty], years: Split, tail_index: float, unit: str) -> Table:
    """A moment that the model lacks is shown as infinite, never as the finite figure of a sample."""
    parts = _parts(treaties, years)
    indices = _tail_indices(treaties, tail_index)
    rows = [_figures(values, index) for (_, values), index in zip(parts, indices, strict=False)]
    headings = (
        ("Mean", "The mean of the simulated years."),
        ("± mean", "The standard error of the mean, from simulation alone."),
        ("Std deviation", "Of one year."),
        ("1 in 10", "Exceeded one year in 10. These do not add up over the rows."),
        ("1 in 200", "Exceeded one year in 200. These do not add up over the rows."),
        ("± 1 in 200", "The standard error of the 1 in 200, from simulation alone."),
    )
    columns = (
        Column("Part", Kind.TEXT, [name for name, _ in parts]),
        *(
            Column(heading, Kind.MONEY, cells, help, strong=heading == "Mean")
            for (heading, help), cells in zip(headings, zip(*rows, strict=True), strict=True)
        ),
    )
    note = f"{len(years.gross):,} years. ± is the standard error of the simulation, not of the fitted model."
    return Table(in_unit("Simulated years", unit), columns, note=note)


def simulated_plot(years: Split, unit: str) -> Plot:
    periods = np.geomspace(1.25, min(1000.0, len(years.gross) / 10), 80)
    series: list[Series] = []
    for slot, (name, values) in enumerate((("Gross", years.gross), ("Net", years.net))):
        low, found, high = _quantiles(values, periods)
        series += [Band(f"{name}, 90%", periods, low, high, slot=slot), Line(name, periods, found, slot=slot)]
    return Plot(
        "Gross and net by return period",
        Axis("Return period (years)", Kind.COUNT, log=True),
        Axis(in_unit("Annual loss", unit), Kind.MONEY),
        tuple(series),
        help="The gap is what the treaties take off a bad year. Bands show the error of simulation alone.",
    )
