"""Scenarios side by side, gross beside net, whichever method gave their figures."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from engine.core.exhibits import Axis, Column, Figure, Headline, Line, Marker, Plot, Role, Series, Table
from engine.core.formats import Cell, Kind, Missing, in_unit, percent, plain, short_money
from engine.core.notices import Notice, Refusal
from engine.ruin.scenario import Scenario

NO_COVER = Missing("no cover")
_NOT_COMPUTED = Missing("not computed")


@dataclass(frozen=True)
class Ranged:
    """A simulated figure with its 95% interval, or an exact one with the bounds of its numerical error."""

    value: float
    low: float
    high: float


@dataclass(frozen=True)
class Curve:
    x: tuple[float, ...] = ()
    chances: tuple[float, ...] = ()


@dataclass(frozen=True)
class Side:
    """The figures gross, or net. `capital` is what meets the target."""

    chance: Ranged
    capital: Ranged | Missing
    by_capital: Curve = Curve()

    @property
    def shown_chance(self) -> Cell:
        """Ruin is never said to be impossible: with no ruined path there is only an upper bound."""
        if self.chance.value > 0:
            return self.chance.value
        return Missing(f"< {percent(max(self.chance.high, 1e-300))}")

    @property
    def shown_capital(self) -> Cell:
        return self.capital if isinstance(self.capital, Missing) else self.capital.value


@dataclass(frozen=True)
class Outcome:
    """`premium` and `expected_claims` are those of the modelled claims in a year. No `paths` means exact."""

    scenario: Scenario
    method: str
    arrivals: str
    premium: float
    expected_claims: float
    gross: Side
    net: Side | None = None
    cover_premium: float = 0.0
    """A year's, with the reinstatement premiums expected."""
    recoveries: float = 0.0
    paths: int = 0
    notices: tuple[Notice, ...] = ()


Listed = Sequence[tuple[Scenario, Outcome | Refusal]]


def horizon_text(horizon: float | None) -> str:
    return "none" if horizon is None else f"{plain(horizon, 4)} year{'' if horizon == 1 else 's'}"


def _chance_range(side: Side) -> str:
    low, high = percent(side.chance.low), percent(side.chance.high)
    if side.chance.value == 0 and side.chance.high > 0:
        return f"0 to {high}"
    return "exact" if side.chance.low == side.chance.high else f"{low} to {high}"


def _capital_range(side: Side) -> Cell:
    if isinstance(side.capital, Missing):
        return side.capital
    if math.isinf(side.capital.high):
        return f"{short_money(side.capital.low)} or more"
    if side.capital.low == side.capital.high:
        return "exact" if side.capital.value else "none needed"
    return f"{short_money(side.capital.low)} to {short_money(side.capital.high)}"


def _target_text(target: float) -> str:
    return f"1 in {1 / target:,.0f}" if target <= 0.1 else percent(target)


def headline(outcome: Outcome, unit: str = "") -> Headline:
    sides = {"gross": outcome.gross, "net": outcome.net} if outcome.net else {"": outcome.gross}
    horizon = outcome.scenario.horizon
    when = "ever" if horizon is None else f"in {horizon_text(horizon)}"
    # With no horizon, a simulation misses the ruins that come after its last year.
    least = " (at least)" if outcome.paths and horizon is None else ""
    needed = f"Capital for {_target_text(outcome.scenario.target)}"
    figures = []
    for name, side in sides.items():
        detail = _chance_range(side)
        detail = detail if detail == "exact" else f"{'95%:' if outcome.paths else 'bounds'} {detail}"
        caption = f"Ruin {when}, {name}".rstrip(", ") + (least if side.chance.value < 1 else "")
        figures.append(Figure(caption, side.shown_chance, Kind.PERCENT, detail))
    for name, side in sides.items():
        spread = _capital_range(side)
        detail = "" if isinstance(spread, Missing) else str(spread)
        detail = f"95%: {detail}" if " to " in detail else detail
        figures.append(
            Figure(f"{needed}, {name}".rstrip(", ") + least, side.shown_capital, Kind.MONEY, detail)
        )
    if outcome.net:
        detail = f"{short_money(outcome.cover_premium)} paid less {short_money(outcome.recoveries)} recovered"
        cost = outcome.cover_premium - outcome.recoveries
        figures.append(Figure(in_unit("Cost of cover a year", unit), cost, Kind.MONEY, detail))
    return Headline(tuple(figures), outcome.notices)


def named(notice: Notice, name: str) -> Notice:
    """For a list that holds the notices of several scenarios."""
    return replace(notice, text=f"{name}: {notice.text}", subject=name)


def _refusals(listed: Listed) -> tuple[Notice, ...]:
    return tuple(named(found.notice(), each.name) for each, found in listed if isinstance(found, Refusal))


def comparison_table(listed: Listed, seed: int, unit: str = "") -> Table:
    def column(heading: str, kind: Kind, cell: Callable[[Outcome], Cell], strong: bool = False) -> Column:
        cells = [_NOT_COMPUTED if isinstance(found, Refusal) else cell(found) for _, found in listed]
        return Column(heading, kind, cells, strong=strong)

    def both(
        heading: str, kind: Kind, cell: Callable[[Side], Cell], spread: Callable[[Side], Cell]
    ) -> list[Column]:
        columns = [
            column(f"{heading}, gross", kind, lambda each: cell(each.gross), strong=True),
            column(
                f"Range of gross {heading.split()[0].lower()}", Kind.TEXT, lambda each: spread(each.gross)
            ),
            column(
                f"{heading}, net", kind, lambda each: cell(each.net) if each.net else NO_COVER, strong=True
            ),
            column(
                f"Range of net {heading.split()[0].lower()}",
                Kind.TEXT,
                lambda each: spread(each.net) if each.net else NO_COVER,
            ),
        ]
        return columns if covered else columns[:2]

    def of_cover(heading: str, cell: Callable[[Outcome], Cell]) -> Column:
        return column(heading, Kind.MONEY, lambda each: cell(each) if each.net else NO_COVER)

    covered = any(isinstance(found, Outcome) and found.net for _, found in listed)
    cover = (
        of_cover("Premium for the cover", lambda each: each.cover_premium),
        of_cover("Expected recoveries", lambda each: each.recoveries),
        of_cover("Cost of the cover", lambda each: each.cover_premium - each.recoveries),
    )
    columns = (
        Column("Scenario", Kind.TEXT, [each.name for each, _ in listed]),
        Column("Capital", Kind.MONEY, [each.capital for each, _ in listed]),
        Column("Horizon", Kind.TEXT, [horizon_text(each.horizon) for each, _ in listed]),
        column("Arrivals", Kind.TEXT, lambda each: each.arrivals),
        *both("Chance of ruin", Kind.PROBABILITY, lambda side: side.shown_chance, _chance_range),
        Column("Target", Kind.PROBABILITY, [each.target for each, _ in listed]),
        *both("Capital for the target", Kind.MONEY, lambda side: side.shown_capital, _capital_range),
        *(cover if covered else ()),
        column("Premium after other costs", Kind.MONEY, lambda each: each.premium),
        column("Expected claims", Kind.MONEY, lambda each: each.expected_claims),
        column("Method", Kind.TEXT, lambda each: each.method),
        column("Paths", Kind.COUNT, lambda each: each.paths or Missing("not simulated")),
    )
    note = (
        f"Amounts are {f'in {unit}; ' if unit else 'as typed; '}premiums, claims and costs are a year's. "
        f"A range is the 95% interval of a simulation (seed {seed}), or bounds an exact value's numerical "
        "error. Neither allows for error in the model. Simulated capital is rounded to its error."
    )
    notices = [
        named(notice, each.name)
        for each, found in listed
        if isinstance(found, Outcome)
        for notice in found.notices
        if notice.level == "warning"
    ]
    return Table("Scenarios", columns, across=True, note=note, notices=(*_refusals(listed), *notices))


def comparison_plot(listed: Listed, unit: str = "") -> Plot:
    outcomes = [found for _, found in listed if isinstance(found, Outcome)]
    if not outcomes:
        raise next(found for _, found in listed if isinstance(found, Refusal))
    series: list[Series] = []
    for each in outcomes:
        name = each.scenario.name
        sides = {f"{name}, gross": each.gross, f"{name}, net": each.net} if each.net else {name: each.gross}
        for title, side in sides.items():
            chances = np.array(side.by_capital.chances)
            y = np.where(chances > 0, chances, np.nan)
            series.append(Line(title, np.array(side.by_capital.x), y, Role.FITTED, slot=len(series)))
    targets = {each.scenario.target for each in outcomes}
    series += [Marker(_target_text(target), target, "y") for target in sorted(targets)]
    if len(capitals := {each.scenario.capital for each in outcomes}) == 1 and min(capitals) > 0:
        series.append(Marker("Capital", min(capitals)))
    return Plot(
        "Ruin against capital",
        Axis(in_unit("Capital", unit), Kind.MONEY, log=True),
        Axis("Chance of ruin", Kind.PROBABILITY, log=True),
        tuple(series),
        "Each curve is for its scenario's own horizon. Where it crosses the target is the capital needed.",
        _refusals(listed),
    )
