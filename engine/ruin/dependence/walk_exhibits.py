"""Simulated ruin of several lines, and of claims tied to their waits, as tables and plots."""

import math
from collections.abc import Sequence

import numpy as np

from engine.core.exhibits import Axis, Band, Column, Line, Marker, Plot, Series, Table
from engine.core.formats import Kind, Missing, counted, percent, plain
from engine.core.notices import Notice, Refusal
from engine.ruin.dependence.lines import Portfolio
from engine.ruin.dependence.tied import TiedClaims
from engine.ruin.dependence.walks import AS_GIVEN, MULTIPLES, Ruins
from engine.tails.exceedance import share_interval

LINES = "Ruin of several lines"
LINES_PLOT = "Ruin of the lines against capital"
TIED = "Ruin with claims tied to waits"
TIED_PLOT = "Ruin against capital, tied and independent"

_LEVEL = 0.95
_JOINT = ("At least one line", "Pooled surplus")
_TIED_NAMES = ("Tied to the wait", "Independent")


def _chances(ruins: Ruins) -> tuple[Column, ...]:
    counts = np.array([row[AS_GIVEN] for row in ruins.counts])
    low, high = share_interval(counts, ruins.paths, _LEVEL)
    shares = [
        float(count / ruins.paths) if count else Missing(f"< {100 * top:.2g}%")
        for count, top in zip(counts, high, strict=True)
    ]
    return (
        Column("Chance of ruin", Kind.PROBABILITY, shares, strong=True),
        Column("95% from", Kind.PERCENT, low, "The error of the simulation alone."),
        Column("95% to", Kind.PERCENT, high, "The error of the simulation alone."),
    )


def _basis(ruins: Ruins, horizon: float) -> str:
    return f"Within {plain(horizon)} year{'' if horizon == 1 else 's'}, on {counted(ruins.paths, 'path')}."


def _plot(title: str, names: Sequence[str], ruins: Ruins, axis: Axis, capital: float, help: str) -> Plot:
    if not capital:
        raise Refusal("dependence.no_capital", "The curve runs up to twice the capital: give one above 0.")
    series: list[Series] = []
    for slot, (name, row) in enumerate(zip(names, np.array(ruins.counts), strict=True)):
        if (seen := row > 0).any():
            x = capital * MULTIPLES[seen]
            low, high = share_interval(row[seen], ruins.paths, _LEVEL)
            series += [Band(name, x, low, high, slot=slot), Line(name, x, row[seen] / ruins.paths, slot=slot)]
    if not series:
        raise Refusal("dependence.no_ruin", "No path is ruined, even with no capital: simulate more paths.")
    marker = Marker("As given", capital)
    return Plot(title, axis, Axis("Chance of ruin", Kind.PERCENT, log=True), (*series, marker), help)


def lines_table(
    names: Sequence[str], portfolio: Portfolio, horizon: float, ruins: Ruins, notices: tuple[Notice, ...]
) -> Table:
    capitals = [line.capital for line in portfolio.lines]
    columns = (
        Column("Line", Kind.TEXT, [*names, *_JOINT]),
        Column("Capital", Kind.MONEY, [*capitals, Missing("each its own"), sum(capitals)]),
        *_chances(ruins),
    )
    note = f"{_basis(ruins, horizon)} No common shocks."
    if portfolio.shock_rate:
        apart = 1 - math.prod(1 - ruins.share(place) for place in range(len(names)))
        note = f"{_basis(ruins, horizon)} Shocks a year: {plain(portfolio.shock_rate)}; "
        note += f"{portfolio.copula.description}."
        note += f" Were the lines independent, at least one would be about {percent(apart)}." if apart else ""
    return Table(LINES, columns, note=note, notices=notices)


def lines_plot(names: Sequence[str], portfolio: Portfolio, ruins: Ruins) -> Plot:
    help = (
        "Every line's capital is scaled alike. The gap between 'at least one line' and the pooled surplus "
        "is what sharing capital is worth. Bands are 95% intervals."
    )
    axis = Axis("Capital, as a multiple of that given", Kind.NUMBER)
    has_capital = any(line.capital for line in portfolio.lines)
    return _plot(LINES_PLOT, (*names, *_JOINT), ruins, axis, float(has_capital), help)


def tied_table(model: TiedClaims, horizon: float, ruins: Ruins, notices: tuple[Notice, ...]) -> Table:
    note = (
        f"{_basis(ruins, horizon)} {model.copula.description}. Formulas for independent claims do not apply."
    )
    return Table(
        TIED, (Column("Claim sizes", Kind.TEXT, _TIED_NAMES), *_chances(ruins)), note=note, notices=notices
    )


def tied_plot(model: TiedClaims, ruins: Ruins) -> Plot:
    help = "Large claims after short waits come before the premium for them. Bands are 95% intervals."
    return _plot(TIED_PLOT, _TIED_NAMES, ruins, Axis("Capital", Kind.MONEY), model.capital, help)
