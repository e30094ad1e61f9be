"""From the factors to ultimate to each method's reserves, the selection among them, and their chart."""

import math

import numpy as np

from engine.core.arrays import FloatArray
from engine.core.exhibits import Axis, Line, Plot, Points
from engine.core.formats import Kind
from engine.core.notices import Refusal
from engine.report.cells import Entry, given, live
from engine.report.charts import Links
from engine.report.grid import Grid, GridColumn
from engine.report.sheets.reserving.factors import amount_kind, origin_column
from engine.reserving.development import METHODS, Method, Selection
from engine.reserving.methods import Estimate, Reserves, trend_factors

_NONE = "not available"
_MOST_POINTS = 400
_NAMES: dict[Method, str] = {"chain_ladder": "Ladder", "bornhuetter": "Bornhuetter", "cape_cod": "Cape_cod"}


def _figure(formula: str, value: float) -> Entry:
    """Arithmetic on a word fails, so one figure that does not exist never turns into a number further on."""
    return live(f'IFERROR({formula},"{_NONE}")', value if math.isfinite(value) else _NONE)


def _added(
    heading: str, kind: Kind, formula: str, values: FloatArray, key: str, name: str = ""
) -> GridColumn:
    """There is no total unless every origin has a figure."""
    whole = float(values.sum())
    total = f'IF(COUNT({{{key}:all}})={len(values)},SUM({{{key}:all}}),"{_NONE}")'
    return GridColumn(
        heading,
        kind,
        [_figure(formula, value) for value in values.tolist()],
        key,
        name,
        strong=key == "reserve",
        total=live(total, whole if math.isfinite(whole) else _NONE),
        total_name=name and f"{name}_total",
    )


def _estimates(reserves: Reserves) -> dict[Method, Estimate]:
    """The chain ladder stands for the origins that it can project, even if it is refused as a whole."""
    to_ultimate = reserves.pattern.to_ultimate[reserves.triangle.last]
    latest = reserves.triangle.latest
    ladder = Estimate(latest, 1 / to_ultimate, latest * np.where(np.isinf(to_ultimate), np.nan, to_ultimate))
    found = {key: each for key, each in reserves.estimates.items() if not isinstance(each, Refusal)}
    return {"chain_ladder": ladder, **found}


def selection_grid(reserves: Reserves) -> Grid:
    triangle, selected, kind = reserves.triangle, reserves.selected, amount_kind(reserves.triangle)
    ultimate = f'"{_NONE}"'
    for method in reversed(_estimates(reserves)):
        ultimate = f'IF({{method}}="{METHODS[method]}",INDEX({_NAMES[method]}_ultimate,{{n}}),{ultimate})'
    share = "INDEX(Developed_by_age,INDEX(Latest_column,{n}))"
    methods = [given(METHODS[method]) for method in reserves.methods]
    developed = [live(share, each) for each in selected.developed.tolist()]
    columns = [
        origin_column(triangle, "All"),
        _added("Latest", kind, "INDEX(Latest_amount,{n})", selected.latest, "latest"),
        GridColumn("Developed", Kind.PERCENT, developed, name="Origin_developed"),
        GridColumn("Method", Kind.TEXT, methods, "method", "Origin_method"),
        _added("Ultimate", kind, ultimate, selected.ultimates, "ultimate", "Ultimate"),
        _added(triangle.reserve_name, kind, "{ultimate}-{latest}", selected.reserves, "reserve", "Reserve"),
    ]
    note = "Nothing is discounted. An origin's method can be changed to any that has figures below."
    return Grid("Selected reserves", columns, note=note)


def method_grid(reserves: Reserves, selection: Selection) -> Grid:
    triangle, kind, estimates = reserves.triangle, amount_kind(reserves.triangle), _estimates(reserves)
    latest = "INDEX(Latest_amount,{n})"
    to_come = "{exposure}*(1-INDEX(Origin_developed,{n}))"
    formulas: dict[Method, str] = {
        "chain_ladder": f"{latest}*INDEX(To_ultimate,INDEX(Latest_column,{{n}}))",
        "bornhuetter": f"{latest}+Typed_prior*{to_come}",
        "cape_cod": f"{latest}+Cape_cod_prior/{{level}}*{to_come}",
    }
    columns = [origin_column(triangle, "All")]
    if len(estimates) > 1:
        exposures = [given(each) for each in selection.exposure]
        columns.append(GridColumn("Exposure", Kind.NUMBER, exposures, "exposure", "Origin_exposure"))
    if "cape_cod" in estimates:
        trended = f"(1+Loss_trend)^(({len(triangle.origins)}-{{n}})*{triangle.months}/12)"
        levels = [live(trended, each) for each in trend_factors(triangle, selection.trend).tolist()]
        columns.append(GridColumn("Trend factor", Kind.PARAMETER, levels, "level", "Trend_factor"))
    for method, estimate in estimates.items():
        title, name = METHODS[method], _NAMES[method]
        reserve, word = f"{{{method}}}-{latest}", triangle.reserve_name.replace("Unpaid", "unpaid")
        columns += [
            _added(
                f"{title}: ultimate", kind, formulas[method], estimate.ultimates, method, f"{name}_ultimate"
            ),
            _added(f"{title}: {word}", kind, reserve, estimate.reserves, f"left_{method}", f"{name}_reserve"),
        ]
    is_flat = len(estimates) > 1 and set(selection.exposure) == {1.0}
    note = "Every exposure is 1, as if the business had never changed in size." if is_flat else ""
    return Grid("By method", columns, note=note)


def prior_grid(reserves: Reserves, selection: Selection) -> Grid | None:
    estimates, columns = _estimates(reserves), []
    if "bornhuetter" in estimates:
        columns.append(
            GridColumn("Typed prior", Kind.PARAMETER, [given(selection.prior)], name="Typed_prior")
        )
    if "cape_cod" in estimates and (prior := estimates["cape_cod"].prior) is not None:
        ratio = "SUMPRODUCT(Latest_amount,Trend_factor)/SUMPRODUCT(Origin_exposure*Origin_developed)"
        columns += [
            GridColumn("Trend a year", Kind.PERCENT, [given(selection.trend)], name="Loss_trend"),
            GridColumn("Cape Cod's prior", Kind.PARAMETER, [_figure(ratio, prior)], name="Cape_cod_prior"),
        ]
    note = "A prior is the expected loss a unit of exposure. Cape Cod's is at the latest origin's prices."
    return Grid("Priors", columns, note=note) if columns else None


def development_chart(reserves: Reserves) -> tuple[Plot, Links]:
    """Shares of the ultimate, so that origins of any size can be compared with the pattern."""
    triangle, ultimates = reserves.triangle, reserves.selected.ultimates
    rows, ages = np.nonzero(triangle.known & (ultimates > 0)[:, None])
    every = max(1, math.ceil(len(rows) / _MOST_POINTS))
    rows, ages = rows[::every], ages[::every]
    places = np.arange(1.0, len(triangle.ages) + 1)
    points = Points("Origins", places[ages], triangle.values[rows, ages] / ultimates[rows])
    line = Line("Selected pattern", places, reserves.pattern.developed)
    plot = Plot(
        "Development",
        Axis(f"Development {triangle.period}", Kind.COUNT),
        Axis("Share of the ultimate", Kind.PERCENT),
        (points, line),
        "Each cell over its origin's selected ultimate. Points far from the line develop unlike the rest."
        + f" One cell in {every} is drawn." * (every > 1),
    )
    shares = [
        f"INDEX(Cumulative_{j + 1},{i + 1})/INDEX(Ultimate,{i + 1})" for i, j in zip(rows, ages, strict=True)
    ]
    pattern = [f"INDEX(Developed_by_age,{j + 1})" for j in range(len(places))]
    return plot, {points.name: shares, line.name: pattern}
