"""The as-if claims year by year, as figures and a plot."""

from collections.abc import Callable, Iterable

import numpy as np

from engine.claims.as_if import AsIf
from engine.claims.claims import UNDATED
from engine.core.arrays import IntArray
from engine.core.exhibits import Axis, Column, Marker, Plot, Points, Table
from engine.core.formats import Kind, in_unit, short_money

_POINTS_A_YEAR = 150


def counts_above(as_if: AsIf, amount: float) -> IntArray:
    """Each year's claims strictly above the amount."""
    years = as_if.years[as_if.amounts > amount]
    return np.array([np.count_nonzero(years == year) for year in as_if.period], dtype=np.int64)


def year_table(as_if: AsIf) -> Table:
    years = [as_if.amounts[as_if.years == year] for year in as_if.period]
    columns = (
        Column("Year", Kind.YEAR, as_if.period),
        Column("Factor", Kind.PARAMETER, as_if.factors),
        Column("Claims", Kind.COUNT, [len(amounts) for amounts in years]),
        Column("Smallest", Kind.MONEY, [amounts.min() if len(amounts) else None for amounts in years]),
        Column("Largest", Kind.MONEY, [amounts.max() if len(amounts) else None for amounts in years]),
    )
    return Table("By year", columns, notices=as_if.notices)


def claim_points(
    as_if: AsIf, places: IntArray, name: str, name_of: Callable[[int], str]
) -> tuple[Points, tuple[str, ...]]:
    """Some as-if claims in one column a year, and the columns' names. `name_of` takes a listing's place."""
    undated = as_if.years[places] == UNDATED
    categories = [str(year) for year in as_if.period] + ["No year"] * bool(undated.any())
    columns = np.where(undated, len(as_if.period), np.searchsorted(as_if.period, as_if.years[places]))
    labels = [name_of(int(position)) for position in as_if.positions[places]]
    return Points(name, columns.astype(np.float64), as_if.amounts[places], labels=labels), tuple(categories)


def year_plot(as_if: AsIf, attachments: Iterable[float], unit: str, name_of: Callable[[int], str]) -> Plot:
    shown = []
    for year in (*as_if.period, UNDATED):
        members = np.flatnonzero(as_if.years == year)
        members = members[np.argsort(-as_if.amounts[members], kind="stable")]
        if len(members) > _POINTS_A_YEAR:
            ranks = np.unique(np.geomspace(1, len(members), _POINTS_A_YEAR).round().astype(int))
            members = members[ranks - 1]
        shown.append(members)
    points, categories = claim_points(as_if, np.concatenate(shown), "Claims", name_of)
    lines = {each: f"xs {short_money(each)}" for each in attachments}
    lines[as_if.complete_above] = "Reporting threshold"
    return Plot(
        "Claims by year",
        Axis("Year of loss", Kind.YEAR, categories=categories, span=(-0.5, len(categories) - 0.5)),
        Axis(in_unit("As-if claim", unit), Kind.MONEY, log=True),
        (points, *(Marker(name, value, "y") for value, name in sorted(lines.items()) if value > 0)),
        help="Each year's claims should start near the reporting threshold. A year that starts well above "
        "it, or a last year with few claims, may not be fully reported.",
    )
