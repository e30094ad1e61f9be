"""The retention, or the share kept, that makes ruin least likely at a given capital."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy import optimize

from engine.core.arrays import FloatArray
from engine.core.formats import percent
from engine.core.notices import Refusal
from engine.core.progress import Progress, part, silent
from engine.ruin.exact import ExactRuin, exact_ruin, quick_ruin
from engine.ruin.lundberg import adjustment
from engine.ruin.model import Cover, RiskModel, check_capital

Vary = Literal["retention", "share"]

_SCANNED = 50
_POINTS = 2**12
_UNDERFLOW = 1e-280


@dataclass(frozen=True, eq=False)
class BestCover:
    """Where no cover wins, `best` is an infinite retention or a share of 1. `curve` is ruin at `values`."""

    vary: Vary
    best: float
    cover: Cover
    ruin: ExactRuin
    gross: ExactRuin
    break_even: float
    values: FloatArray
    curve: FloatArray


def _log_ruin(model: RiskModel, capital: float) -> float:
    """Covers can still be ranked where the chance itself underflows."""
    psi = quick_ruin(model, capital, _POINTS)
    if psi > _UNDERFLOW or model.heavy:
        return math.log(max(psi, _UNDERFLOW))
    found = adjustment(model)
    return math.log(found.approximation(0.0)) - found.coefficient * capital


def _retentions(model: RiskModel, capital: float, ceded_share: float) -> FloatArray:
    """From the retention that cedes this share of the claims, up to one that hardly matters."""
    law = model.severity

    def excess(retention: float) -> float:
        return law.layer_moment(retention, math.inf) / law.mean - ceded_share

    low, high = 0.0, law.mean
    while excess(high) > 0:
        low, high = high, 4 * high
        if high > 1e100 * law.mean:
            raise Refusal("ruin.dear_cover", "At this loading no retention leaves a net profit.", "loading")
    least = float(optimize.brentq(excess, low, high, xtol=1e-12 * law.mean))
    most = min(max(10 * capital, 100 * least), law.support[1])
    return np.geomspace(least, most, _SCANNED)


def best_cover(
    model: RiskModel, capital: float, loading: float, vary: Vary, progress: Progress = silent
) -> BestCover:
    """`model` is gross, and `loading` the reinsurer's. The curve has kinks, so it is scanned first."""
    check_capital(capital)
    model.require_poisson()
    model.require_net_profit()
    if not loading > model.loading + 1e-12:
        text = (
            f"The reinsurer's loading of {percent(loading)} is not above yours of {percent(model.loading)}, "
            "so ceding everything removes all risk at no loss: raise the reinsurer's loading."
        )
        raise Refusal("ruin.cheap_cover", text, "loading")

    def cover_at(value: float) -> Cover:
        return Cover(value, loading=loading) if vary == "retention" else Cover(share=value, loading=loading)

    def log_ruin(value: float, done: float = 0.8) -> float:
        progress(done)
        return _log_ruin(model.net(cover_at(float(value))), capital)

    affordable = model.loading / loading
    if vary == "retention":
        values, uncovered = _retentions(model, capital, affordable), math.inf
    else:
        values, uncovered = np.linspace(1 - affordable, 1.0, _SCANNED), 1.0
    logs = np.array([0.0, *(log_ruin(values[i], 0.8 * i / _SCANNED) for i in range(1, _SCANNED))])
    place = int(np.argmin(logs))
    between = values[max(place - 1, 0)], values[min(place + 1, _SCANNED - 1)]
    refined = optimize.minimize_scalar(
        log_ruin, bounds=between, method="bounded", options={"xatol": 1e-5 * between[0]}
    )
    least, best = min((float(refined.fun), float(refined.x)), (float(logs[place]), float(values[place])))
    gross = exact_ruin(model, capital, part(progress, 0.8, 0.9))
    # A gain within the lattice's error is no reason to buy cover.
    if least > log_ruin(uncovered, 0.9) - 1e-5:
        best, ruin = uncovered, gross
    else:
        ruin = exact_ruin(model.net(cover_at(best)), capital, part(progress, 0.9, 1.0))
    return BestCover(vary, best, cover_at(best), ruin, gross, float(values[0]), values, np.exp(logs))
