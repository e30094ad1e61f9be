"""The tables and plots of a simulation to a horizon, gross beside net."""

import math
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from engine.core.arrays import FloatArray
from engine.core.exhibits import Axis, Band, Column, Figure, Headline, Line, Marker, Plot, Series, Table
from engine.core.formats import Cell, Kind, Missing, counted, in_unit, percent, plain, short_money
from engine.ruin.finite import AtCapital, Estimate, FiniteRuin, Outcome, Spread, chance_cell
from engine.tails.exceedance import share_interval

_NONE_RUINED = Missing("no path ruined")
_FEW = Missing("too few paths")
_CHANCE = Axis("Chance of ruin", Kind.PERCENT, log=True)


def years_text(horizon: float) -> str:
    return f"{plain(horizon, 4)} year{'' if horizon == 1 else 's'}"


def finite_headline(run: FiniteRuin) -> Headline:
    """At the run's first capital."""
    figures = []
    for name, side in run.sides.items():
        found, suffix = side.at[0], f", {name.lower()}" if run.net else ""
        detail = f"95%: {percent(found.chance.low)} to {percent(found.chance.high)}"
        detail = detail if found.ruins else f"none of {counted(run.paths, 'path')} ruined"
        caption = f"Ruin within {years_text(run.horizon)}{suffix}"
        figures.append(Figure(caption, chance_cell(found), Kind.PROBABILITY, detail))
    for name, side in run.sides.items():
        needed, suffix = rounded(side.needed), f", {name.lower()}" if run.net else ""
        top = "or more" if math.isinf(needed.high) else f"to {short_money(needed.high)}"
        detail = f"95%: {short_money(needed.low)} {top}"
        figures.append(
            Figure(f"Capital for {percent(run.target)}{suffix}", needed_cell(run, side), Kind.MONEY, detail)
        )
    return Headline(tuple(figures), run.notices)


def rounded(found: Estimate) -> Estimate:
    """To the first digit of the standard error, taken as a quarter of the interval, which is only widened."""
    width = found.high - found.low if math.isfinite(found.high) else found.value - found.low
    if not 0 < width < math.inf:
        return found
    place = math.floor(math.log10(width / 4))
    step = 10.0**place
    # A small capital is not the same as none.
    value = round(found.value, -place) or (step if found.value else 0.0)
    high = math.ceil(found.high / step) * step if math.isfinite(found.high) else found.high
    return Estimate(value, round(math.floor(found.low / step) * step, -place), round(high, -place))


def needed_cell(run: FiniteRuin, side: Outcome) -> Cell:
    """With under one ruin expected, the largest path says nothing of the capital for the target."""
    return rounded(side.needed).value if run.paths * run.target >= 1 - 1e-9 else _FEW


def finite_table(run: FiniteRuin, unit: str = "", asymptotic: Sequence[Cell] = ()) -> Table:
    """`asymptotic` holds the heavy-tail formula's value for each side and capital, gross first."""
    rows = [(name, side, found) for name, side in run.sides.items() for found in side.at]

    def column(
        heading: str, kind: Kind, cell: Callable[[Outcome, AtCapital], Cell], help: str = ""
    ) -> Column:
        return Column(heading, kind, [cell(side, found) for _, side, found in rows], help)

    def figure(spread: Spread | None, name: str) -> Cell:
        value: float | None = getattr(spread, name, None)
        return _NONE_RUINED if spread is None else _FEW if value is None else value

    def deficit(found: AtCapital, name: str) -> Cell:
        """To three digits: only the ruined paths stand behind it."""
        value = figure(found.deficit, name)
        return float(f"{value:.3g}") if isinstance(value, float) else value

    def mean_deficit(side: Outcome, found: AtCapital, name: str) -> Cell:
        if found.ruins and side.tail_index <= 2:
            return Missing("infinite" if side.tail_index <= 1 else "tail too heavy")
        return deficit(found, name)

    approximations = []
    if asymptotic:
        help = "An approximation for large capital. It can be far too low: rely on the simulated figure."
        approximations.append(Column("Heavy-tail formula", Kind.PERCENT, list(asymptotic), help))
    needed, unreliable = f"Capital for {percent(run.target)}", "Not shown for a tail index of 2 or less."
    columns = (
        Column(unit or "Figure", Kind.TEXT, [name for name, _, _ in rows]),
        column("Capital", Kind.MONEY, lambda _, at: at.capital),
        column("Premium a year", Kind.MONEY, lambda side, _: side.premium_rate, "After costs and cover."),
        Column("Chance of ruin", Kind.PROBABILITY, [chance_cell(at) for _, _, at in rows], strong=True),
        column("Chance, 95% low", Kind.PERCENT, lambda _, at: at.chance.low),
        column("Chance, 95% high", Kind.PERCENT, lambda _, at: at.chance.high),
        *approximations,
        column("Ruined paths", Kind.COUNT, lambda _, at: at.ruins),
        Column(needed, Kind.MONEY, [needed_cell(run, side) for _, side, _ in rows], strong=True),
        column("Capital, 95% low", Kind.MONEY, lambda side, _: rounded(side.needed).low),
        column(
            "Capital, 95% high",
            Kind.MONEY,
            lambda side, _: rounded(side.needed).high if side.needed.high < math.inf else _FEW,
        ),
        column("Mean years to ruin", Kind.PARAMETER, lambda _, at: figure(at.time, "mean")),
        column("Standard error of years", Kind.PARAMETER, lambda _, at: figure(at.time, "error")),
        column("Median years to ruin", Kind.PARAMETER, lambda _, at: figure(at.time, "median")),
        column("Median deficit", Kind.MONEY, lambda _, at: deficit(at, "median")),
        column("Deficit, 90th percentile", Kind.MONEY, lambda _, at: deficit(at, "ninetieth")),
        column("Mean deficit", Kind.MONEY, lambda side, at: mean_deficit(side, at, "mean"), unreliable),
        column("Standard error of deficit", Kind.MONEY, lambda side, at: mean_deficit(side, at, "error")),
    )
    note = (
        f"{counted(run.paths, 'path')} of {plain(run.mean_count, 4)} claims on average, seed {run.seed}. "
        "Times and deficits are over the ruined paths. Intervals cover the simulation's error only, "
        "and the capital for the target is rounded to that error."
    )
    return Table(f"Ruin within {years_text(run.horizon)}", columns, True, note, run.notices)


def _curve(name: str, slot: int, x: FloatArray, ruins: Sequence[int], paths: int) -> Iterator[Series]:
    """Where no path is ruined there is only an upper bound to draw."""
    counts = np.array(ruins, dtype=np.float64)
    (low, high), seen = share_interval(counts, paths), counts > 0
    if seen.any():
        yield Band(f"{name}, 95%", x[seen], low[seen], high[seen], slot=slot)
        yield Line(name, x[seen], counts[seen] / paths, slot=slot)
    else:
        yield Line(f"{name}: upper bound, no path ruined", x, high, slot=slot)


def capital_plot(run: FiniteRuin, unit: str = "") -> Plot:
    series: list[Series] = []
    for slot, (name, side) in enumerate(run.sides.items()):
        series += _curve(name, slot, np.array(side.curve_capitals), side.curve_ruins, run.paths)
    series += [Marker("Capital", each.capital) for each in run.gross.at[:1]]
    return Plot(
        f"Ruin within {years_text(run.horizon)} against capital",
        Axis(in_unit("Capital", unit), Kind.MONEY),
        _CHANCE,
        (*series, Marker(f"Target {percent(run.target)}", run.target, "y")),
        "One set of paths gives the whole curve. The capital needed is where it crosses the target.",
    )


def horizon_plot(run: FiniteRuin) -> Plot:
    """At the run's first capital."""
    series: list[Series] = []
    for slot, (name, side) in enumerate(run.sides.items()):
        series += _curve(name, slot, run.times, side.at[0].ruins_by_time, run.paths)
    return Plot(
        f"Ruin from {short_money(run.gross.at[0].capital, 4)} against horizon",
        Axis("Years", Kind.NUMBER, span=(0.0, run.horizon)),
        _CHANCE,
        tuple(series),
        "The chance of ruin by each time. If it is still climbing at the end, a longer horizon is riskier.",
    )
