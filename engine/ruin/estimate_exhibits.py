"""Ruin estimated from claims: the exact value with its bootstrap, beside two estimators of the formula."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from engine.core.arrays import FloatArray
from engine.core.exhibits import Axis, Band, Column, Line, Marker, Plot, Points, Series, Table
from engine.core.formats import Cell, Kind, Missing, money, parameter
from engine.core.notices import Notice, Refusal, attempt, distinct, info, warning
from engine.core.progress import Progress, silent
from engine.ruin.bootstrap import Bootstrap, pot_risk_model
from engine.ruin.estimators import Estimate, PotSummary, empirical_estimate
from engine.ruin.exact import ruin_curve
from engine.tails.ranked import Ranked

TABLE_TITLE = "Ruin estimated from the claims"
PLOT_TITLE = "Estimates against capital"
_EXACT, _POT, _EMPIRICAL = "Exact, fitted law", "Formula, peaks over threshold", "Formula, empirical"
_FLOOR = 1e-12


@dataclass(frozen=True)
class Evidence:
    claims: Ranked
    threshold: float
    xi: float
    summary: PotSummary | Refusal
    premium_per_claim: float
    capital: float
    notices: tuple[Notice, ...] = ()

    def _require_exact_amounts(self) -> None:
        if self.claims.censored.any():
            cause = "The formula's estimators need final amounts, and some claims are censored."
            raise Refusal("ruin.estimate_censored", cause)

    def pot(self, capital: float) -> Estimate:
        self._require_exact_amounts()
        if isinstance(self.summary, Refusal):
            raise self.summary
        return self.summary.estimate(self.premium_per_claim, capital)

    def empirical(self, capital: float) -> Estimate:
        self._require_exact_amounts()
        return empirical_estimate(self.claims.amounts, self.premium_per_claim, capital, self.xi)


def _row(name: str, estimate: Estimate | Refusal, exact: float) -> tuple[list[Cell], tuple[Notice, ...]]:
    if isinstance(estimate, Refusal):
        return [Missing("not available"), None, None, None], (info(estimate.code, estimate.cause, name),)
    ratio, notices = estimate.psi / exact if exact > 0 else None, estimate.notices
    if ratio is not None and not 0.8 <= ratio <= 1.25:
        text = f"{name} gives {ratio:.2g} times the exact value at this capital: rely on the exact one."
        notices += (warning("ruin.estimate_far_from_exact", text, name),)
    if estimate.psi > 1:
        return [Missing("not valid at this capital"), None, None, ratio], notices
    return [estimate.psi, *(estimate.interval() or (Missing("does not hold"),) * 2), ratio], notices


def estimates_table(evidence: Evidence, exact: Bootstrap, scenario: str) -> Table:
    pot, of_pot = _row(_POT, attempt(evidence.pot, evidence.capital), exact.psi)
    empirical, of_empirical = _row(_EMPIRICAL, attempt(evidence.empirical, evidence.capital), exact.psi)
    first: list[Cell] = [exact.psi, exact.low, exact.high]
    first = [each or Missing("under 1e-300") for each in first]
    chances, lows, highs, ratios = zip([*first, 1.0], pot, empirical, strict=True)
    return Table(
        TABLE_TITLE,
        (
            Column("Estimate", Kind.TEXT, [_EXACT, _POT, _EMPIRICAL]),
            Column("Chance of ruin", Kind.PERCENT, chances, strong=True),
            Column("95% low", Kind.PERCENT, lows),
            Column("95% high", Kind.PERCENT, highs),
            Column("Ratio to exact", Kind.NUMBER, ratios, "The estimate divided by the exact value."),
        ),
        note=(
            f"{scenario}: gross, no horizon, capital {money(evidence.capital)}, and a premium held at "
            f"{money(evidence.premium_per_claim)} a claim. {len(evidence.claims):,} claims, generalised "
            f"Pareto above {money(evidence.threshold)} (xi {parameter(evidence.xi)}). Only the first "
            "interval, a bootstrap, is for the true chance of ruin; the rest are for the heavy-tail formula."
        ),
        notices=distinct((*evidence.notices, *exact.notices, *of_pot, *of_empirical)),
    )


def _curve(estimator: Callable[[float], Estimate], capitals: FloatArray, progress: Progress) -> FloatArray:
    """Rows of estimate, low and high, with NaN where there is none to show."""
    values = np.full((3, len(capitals)), np.nan)
    for place, capital in enumerate(capitals):
        progress(1.0)
        found = attempt(estimator, float(capital))
        if not isinstance(found, Refusal) and _FLOOR < found.psi <= 1:
            values[:, place] = found.psi, *(found.interval() or (np.nan, np.nan))
    return values.clip(min=_FLOOR)


def estimates_plot(evidence: Evidence, exact: Bootstrap, progress: Progress = silent) -> Plot:
    claims, capital = evidence.claims, evidence.capital
    typical = float(claims.amounts.mean())
    capitals = np.geomspace(min(typical, (capital or typical) / 2), max(4 * capital, 2 * claims.largest), 60)
    model = pot_risk_model(claims, evidence.threshold, evidence.premium_per_claim)
    curve = ruin_curve(model, capitals, progress)
    pot, empirical = (_curve(each, capitals, progress) for each in (evidence.pot, evidence.empirical))
    series: list[Series] = []
    if (banded := ~np.isnan(pot[1])).any():
        series.append(
            Band("Peaks over threshold, 95%", capitals[banded], pot[1][banded], pot[2][banded], slot=1)
        )
    lines = ((_POT, pot[0], 1), (_EMPIRICAL, empirical[0], 2), (_EXACT, curve, 0))
    series[:0] = [
        Line(name, capitals, np.where(values > _FLOOR, values, np.nan), slot=slot)
        for name, values, slot in reversed(lines)
        if (values > _FLOOR).any()
    ]
    if capital > 0:
        ends = np.maximum([exact.low, exact.high], _FLOOR)
        series += [Points("Bootstrap 95% ends", np.full(2, capital), ends), Marker("Capital", capital)]
    lowest = max(min(float(curve[-1]), exact.low) / 10, exact.psi / 1e5, _FLOOR)
    return Plot(
        PLOT_TITLE,
        Axis("Capital", Kind.MONEY, log=True),
        Axis("Chance of ruin", Kind.PERCENT, log=True, span=(lowest, 1.3)),
        tuple(series),
        "The formula meets the exact curve only at large capital, and usually lies below it before that.",
    )
