"""Value at risk, expected shortfall and return levels, each with its interval."""

import math
from collections.abc import Sequence

import numpy as np

from engine.core.exhibits import Axis, Band, Column, Line, Marker, Plot, Points, Role, Series, Table
from engine.core.formats import Cell, Kind, Missing, probability
from engine.core.notices import Notice, Refusal, attempt, info
from engine.core.typed import percent_text
from engine.tails import risk
from engine.tails.censoring import shares_reaching
from engine.tails.exhibits.evidence import THRESHOLD_HANDLE, ClaimLabels, Evidence
from engine.tails.families import TAIL_FAMILIES
from engine.tails.fit import TailFit
from engine.tails.paths import drawn_ranks
from engine.tails.risk import RETURN_PERIODS, Estimate

INTERVAL_BASIS = (
    "Intervals are by profile likelihood. They hold the number of claims above the threshold fixed, so are "
    "too narrow close to it, and do not allow for the choice of threshold or family."
)
_IN_THE_BODY = Missing("under the threshold")
_IRREGULAR = Missing("none: xi ≤ -0.5")
_UNBOUNDED = Missing("no upper bound")
_PLOT_HELP = (
    "The claim exceeded once in so many years on average. The points should follow the fitted line inside "
    "its band. To the right of the largest claim the line is extrapolation, and the band shows how little "
    "the claims say there."
)


def estimate_cells(estimate: Estimate | Refusal) -> tuple[Cell, Cell, Cell]:
    """The estimate and the two ends of its interval."""
    if isinstance(estimate, Refusal):
        return _IN_THE_BODY, _IN_THE_BODY, _IN_THE_BODY
    if estimate.interval is None:
        return estimate.value, _IRREGULAR, _IRREGULAR
    low, high = estimate.interval
    return estimate.value, low, _UNBOUNDED if math.isinf(high) else high


def interval_headings(level: float) -> tuple[str, str]:
    return f"{percent_text(level)} from", f"{percent_text(level)} to"


def _shortfall_notices(shortfall: Estimate | Refusal) -> list[Notice]:
    if isinstance(shortfall, Refusal):
        return [info(shortfall.code, shortfall.cause)]
    if math.isfinite(shortfall.value) and shortfall.interval and math.isinf(shortfall.interval[1]):
        text = "The interval of xi reaches 1, so the expected shortfall has no upper bound: rely on the VaR."
        return [info("risk.shortfall_unbounded", text)]
    return []


def risk_table(evidence: Evidence, fit: TailFit, years: float) -> Table:
    chance, level = evidence.chance, evidence.level
    shortfall = attempt(risk.expected_shortfall, fit, chance, level)
    rows = {
        "Value at risk": attempt(risk.value_at_risk, fit, chance, level),
        "Expected shortfall": shortfall,
        **{
            f"Once in {period} years": attempt(risk.return_level, fit, years, period, level)
            for period in RETURN_PERIODS
        },
    }
    values, lows, highs = zip(*map(estimate_cells, rows.values()), strict=True)
    low_heading, high_heading = interval_headings(level)
    meaning = (
        "The value at risk is the amount that a claim exceeds with the chance chosen; the expected "
        "shortfall is the mean of such claims. The rest are return levels."
    )
    return Table(
        "Value at risk and return levels",
        (
            Column("Figure", Kind.TEXT, list(rows), meaning),
            Column(evidence.in_unit("Claim"), Kind.MONEY, values, strong=True),
            Column(low_heading, Kind.MONEY, lows, INTERVAL_BASIS),
            Column(high_heading, Kind.MONEY, highs, INTERVAL_BASIS),
        ),
        note=(
            f"{TAIL_FAMILIES[fit.family].title} tail. Value at risk and shortfall are for one listed claim, "
            f"not a year's total, at a chance of {probability(chance)}."
        ),
        notices=(*risk.extrapolation_notices(fit.total, chance), *_shortfall_notices(shortfall)),
    )


def _observed(evidence: Evidence, years: float) -> list[Points]:
    """The claim of rank j is reached j times. Above the threshold that count allows for censoring."""
    ranked = evidence.ranked
    ranks, count = drawn_ranks(ranked.count_above(0)), ranked.count_above(evidence.threshold)
    reaching = ranks.astype(np.float64)
    if ranked.censored[:count].any():
        top = ranks < count
        reaching[top] = count * shares_reaching(~ranked.censored[:count])[ranks[top] - 1]
    amounts, censored = ranked.amounts[ranks - 1], ranked.censored[ranks - 1]
    return [
        Points(
            name, years / reaching[drawn], amounts[drawn], role, labels=ClaimLabels(evidence, ranks[drawn])
        )
        for name, role, drawn in (
            ("Claims", Role.OBSERVED, ~censored),
            ("Censored", Role.REFERENCE, censored),
        )
        if drawn.any()
    ]


def _fitted(evidence: Evidence, fit: TailFit, years: float, longest: float) -> Sequence[Band | Line]:
    family = TAIL_FAMILIES[fit.family]
    # From a threshold of 0 the first level is 0, which a logarithmic axis cannot show.
    periods = np.geomspace(years / fit.count, longest, 80)[0 if fit.threshold else 1 :]
    levels = [risk.return_level(fit, years, period, evidence.level) for period in periods]
    line = Line(family.title, periods, np.array([each.value for each in levels]), slot=family.slot)
    if levels[0].interval is None:
        return [line]
    low, high = np.array([each.interval for each in levels]).T
    return [Band(evidence.band_name, periods, low, high, slot=family.slot), line]


def return_level_plot(evidence: Evidence, family: str, years: float) -> Plot:
    """The claims are drawn even where the fit is refused, so that the marker stays in reach."""
    ranked, fit = evidence.ranked, evidence.fits[family]
    if ranked.largest <= 0:
        raise Refusal("tail.nothing_positive", "No claim is above 0: check the amount column.")
    longest = max(float(RETURN_PERIODS[-1]), 2 * years)
    fitted = [] if isinstance(fit, Refusal) else _fitted(evidence, fit, years, longest)
    first = min(max(3 * ranked.count_above(evidence.threshold), 30), ranked.count_above(0))
    highest = max(
        [
            ranked.largest,
            evidence.threshold,
            *(float(line.y[-1]) for line in fitted if isinstance(line, Line)),
        ]
    )
    series: tuple[Series, ...] = (
        *fitted,
        *_observed(evidence, years),
        Marker("Threshold", evidence.threshold, "y", THRESHOLD_HANDLE),
    )
    lowest = min(float(ranked.amounts[first - 1]), evidence.threshold or math.inf)
    return Plot(
        "Return levels",
        Axis("Return period (years)", Kind.NUMBER, log=True, span=(years / first, longest)),
        Axis(evidence.in_unit("Claim"), Kind.MONEY, log=True, span=(lowest / 1.2, 3 * highest)),
        series,
        _PLOT_HELP,
        (info(fit.code, fit.cause),) if isinstance(fit, Refusal) else (),
    )
