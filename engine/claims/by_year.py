"""The as-if claims year by year, as a table and a plot."""

import numpy as np

from engine.claims.as_if import AsIf
from engine.claims.claims import Claims
from engine.core.exhibits import Axis, Column, Marker, Plot, Points, Table
from engine.core.formats import Kind
from engine.core.notices import Refusal

_POINTS_A_YEAR = 150


def year_table(as_if: AsIf) -> Table:
    years = [as_if.amounts[as_if.years == year] for year in as_if.period]
    columns = (
        Column("Year", Kind.YEAR, as_if.period),
        Column("Claims", Kind.COUNT, [len(amounts) for amounts in years]),
        Column("Smallest", Kind.MONEY, [amounts.min() if len(amounts) else None for amounts in years]),
        Column("Largest", Kind.MONEY, [amounts.max() if len(amounts) else None for amounts in years]),
        Column("Total", Kind.MONEY, [amounts.sum() for amounts in years]),
    )
    return Table("By year", columns, notices=as_if.notices)


def year_plot(as_if: AsIf, claims: Claims, unit: str) -> Plot:
    shown = []
    for year in as_if.period:
        members = np.flatnonzero(as_if.years == year)
        members = members[np.argsort(-as_if.amounts[members], kind="stable")]
        if len(members) > _POINTS_A_YEAR:
            members = members[
                np.unique(np.geomspace(1, len(members), _POINTS_A_YEAR).round().astype(int)) - 1
            ]
        shown.append(members)
    drawn = np.concatenate(shown)
    if not len(drawn):
        raise Refusal("basis.no_dates", "The claims have no loss dates, so they cannot be drawn by year.")
    names = [claims.name(position) for position in as_if.positions[drawn]]
    return Plot(
        "Claims by year",
        Axis("Year of loss", Kind.YEAR, span=(as_if.period[0] - 0.5, as_if.period[-1] + 0.5)),
        Axis(f"Claim ({unit})" if unit else "Claim", Kind.MONEY, log=True),
        (
            Points("Claims", as_if.years[drawn].astype(float), as_if.amounts[drawn], labels=names),
            Marker("Reporting threshold", as_if.complete_above, "y"),
        ),
        help="Each year's claims should start near the reporting threshold. A year that starts well above "
        "it, or a last year with few claims, may not be fully reported.",
    )
