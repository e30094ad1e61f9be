"""Tables of reserves and errors."""

import math
from collections.abc import Iterable

from engine.core.exhibits import Column, Figure, Headline, Table
from engine.core.formats import Cell, Kind, Missing, money, parameter
from engine.core.notices import Refusal
from engine.reserving.bootstrap import LEVELS, Bootstrap
from engine.reserving.development import METHODS
from engine.reserving.mack import Errors
from engine.reserving.methods import Estimate, Reserves
from engine.reserving.triangle import Triangle

_REFUSED = Missing("refused")


def _origins(triangle: Triangle) -> Column:
    return Column("Origin", Kind.TEXT, [*triangle.origins, "Total"])


def _summed(heading: str, values: Iterable[float], help: str = "", strong: bool = False) -> Column:
    amounts = [float(each) for each in values]
    return Column(heading, Kind.MONEY, [*amounts, math.fsum(amounts)], help, strong)


def results_table(reserves: Reserves, errors: Errors | Refusal) -> Table:
    """Each method that has an answer, beside the selected one and its standard error."""
    triangle, selected = reserves.triangle, reserves.selected
    ultimate = float(selected.ultimates.sum())
    overall = float(selected.latest.sum()) / ultimate if ultimate else Missing("no ultimate")
    given = {key: each for key, each in reserves.estimates.items() if isinstance(each, Estimate)}
    spread: list[Cell] = (
        [_REFUSED] * (len(triangle.origins) + 1)
        if isinstance(errors, Refusal)
        else [*errors.se, errors.total_se]
    )
    columns = (
        _origins(triangle),
        _summed("Latest", selected.latest),
        Column("Developed", Kind.PERCENT, [*selected.developed.tolist(), overall]),
        *(_summed(METHODS[key], each.reserves, "The reserve by this method.") for key, each in given.items()),
        Column("Method", Kind.TEXT, [*(METHODS[each] for each in reserves.methods), None]),
        _summed("Ultimate", selected.ultimates),
        _summed(
            triangle.reserve_name, selected.reserves, "Ultimate minus latest, not discounted.", strong=True
        ),
        Column("Standard error", Kind.MONEY, spread, "Mack's, to ultimate."),
    )
    notes = [
        f"{METHODS[key]} expects {parameter(each.prior)} a unit of exposure."
        for key, each in given.items()
        if each.prior is not None
    ]
    notes += [each.cause for each in reserves.estimates.values() if isinstance(each, Refusal)]
    qualified = (errors.notice(),) if isinstance(errors, Refusal) else errors.notices
    note = " ".join(dict.fromkeys(notes))
    return Table("Results by origin", columns, note=note, notices=(*reserves.notices, *qualified))


def one_period_name(triangle: Triangle) -> str:
    return {1: "One-month", 3: "One-quarter", 6: "Half-year"}.get(triangle.months, "One-year")


def _variation(error: float | Missing, reserve: float) -> Cell:
    if isinstance(error, Missing):
        return error
    return error / abs(reserve) if reserve else Missing("no reserve")


def errors_table(reserves: Reserves, errors: Errors) -> Table:
    triangle, selected = reserves.triangle, reserves.selected
    spread, amounts = [*errors.se, errors.total_se], [*selected.reserves.tolist(), selected.reserve]
    columns = (
        _origins(triangle),
        _summed(triangle.reserve_name, selected.reserves),
        Column("Standard error", Kind.MONEY, spread, "Mack's, to ultimate.", strong=True),
        Column("Variation", Kind.PERCENT, list(map(_variation, spread, amounts)), "Error over reserve."),
        Column(
            f"{one_period_name(triangle)} error",
            Kind.MONEY,
            [*errors.one_year_se, errors.total_one_year_se],
            "The standard error of the change in the ultimate over the next period (Merz and Wuthrich).",
        ),
    )
    note = "Origins share their factors, so the total's error is not the root of their summed squares."
    return Table("Mack's errors", columns, note=note, notices=errors.notices)


def reserve_headline(reserves: Reserves, errors: Errors | Refusal) -> Headline:
    triangle, selected = reserves.triangle, reserves.selected
    figures = [
        Figure(triangle.reserve_name, selected.reserve, Kind.MONEY, "not discounted"),
        Figure(
            "Ultimate", float(selected.ultimates.sum()), Kind.MONEY, f"latest {money(selected.latest.sum())}"
        ),
    ]
    if isinstance(errors, Refusal):
        figures.append(Figure("Standard error", _REFUSED, Kind.MONEY, "Mack"))
        return Headline(tuple(figures), (*reserves.notices, errors.notice()))
    one_period = f"{one_period_name(triangle)} error"
    figures += [
        Figure(
            "Standard error",
            errors.total_se,
            Kind.MONEY,
            "scaled; tail taken as known" if errors.scaled else "Mack",
        ),
        Figure(
            one_period, errors.total_one_year_se, Kind.MONEY, "scaled" if errors.scaled else "Merz-Wuthrich"
        ),
    ]
    return Headline(tuple(figures), (*reserves.notices, *errors.notices))


def percentiles_table(errors: Errors | Refusal, bootstrap: Bootstrap | Refusal) -> Table:
    """The total reserve's law by both routes. A refused route gives its notice in place of a column."""
    columns = [
        Column("Figure", Kind.TEXT, ["Mean", "Standard deviation", *(f"{100 * p:g}% point" for p in LEVELS)])
    ]
    notices = [each.notice() for each in (errors, bootstrap) if isinstance(each, Refusal)]
    if isinstance(errors, Errors):
        values = [errors.reserve, errors.total_se, *map(errors.percentile, LEVELS)]
        columns.append(Column("Mack, lognormal", Kind.MONEY, values, "About the selected reserve."))
        notices += errors.notices
    if isinstance(bootstrap, Bootstrap):
        values = [bootstrap.mean, bootstrap.sd, *map(bootstrap.percentile, LEVELS)]
        basis = "About the volume-weighted chain ladder on all pairs, with no tail."
        columns += [
            Column("Bootstrap", Kind.MONEY, values, basis),
            Column("Simulation error", Kind.MONEY, _simulation_errors(bootstrap), "One standard error."),
        ]
        notices += bootstrap.notices
    note = ""
    if isinstance(errors, Errors) and isinstance(bootstrap, Bootstrap):
        centre = float(bootstrap.chain_ladder.sum())
        if not math.isclose(centre, errors.reserve, abs_tol=1e-9):
            note = (
                f"Not like for like: Mack is about the selected {money(errors.reserve)}, and the bootstrap "
                f"about {money(centre)}, from all pairs with no tail."
            )
    return Table("Percentiles of the reserve", tuple(columns), note=note, notices=tuple(notices))


def _simulation_errors(bootstrap: Bootstrap) -> list[float]:
    root, sd = math.sqrt(len(bootstrap.totals)), bootstrap.sd
    of_sd = float(((bootstrap.totals - bootstrap.mean) ** 2).std()) / (2 * sd * root) if sd else 0.0
    intervals = map(bootstrap.percentile_interval, LEVELS)
    return [sd / root, of_sd, *((high - low) / (2 * 1.96) for low, high in intervals)]


def bootstrap_table(triangle: Triangle, bootstrap: Bootstrap) -> Table:
    columns = (
        _origins(triangle),
        _summed("Chain ladder", bootstrap.chain_ladder),
        _summed("Bootstrap mean", bootstrap.means),
        Column("Standard deviation", Kind.MONEY, [*bootstrap.sds.tolist(), bootstrap.sd], strong=True),
    )
    note = (
        f"{len(bootstrap.totals):,} paths, with a dispersion of {parameter(bootstrap.phi)}. Volume-weighted "
        "factors from all pairs and no tail, whatever is selected."
    )
    return Table("Bootstrap by origin", columns, note=note, notices=bootstrap.notices)
