"""The threshold above which the generalised Pareto law fits best (Murphy, Tawn and Varty 2025)."""

from functools import partial

import numpy as np

from engine.core.arrays import FloatArray
from engine.core.chunks import simulate
from engine.core.notices import Refusal, attempt
from engine.core.progress import Progress, part
from engine.distributions.stable import expm1_over
from engine.tails.gpd_fit import fit_gpd
from engine.tails.gpd_likelihood import fit_rows
from engine.tails.ranked import Ranked

_PERCENTAGES = (50, 40, 30, 25, 20, 15, 10, 7, 5, 3, 2)
_OF_AT_MOST = 10_000
_FEWEST_EXCESSES = 20
_RESAMPLES = 100
_AT_ONCE = 25
_PROBABILITIES = np.arange(1, 101) / 101


def _discrepancies(excesses: FloatArray, rng: np.random.Generator, size: int) -> FloatArray:
    """For each resample, the mean distance between its quantiles and those of its own fit."""
    count = len(excesses)
    rows = np.sort(excesses[rng.integers(count, size=(size, count))], axis=1)
    xi, scale = fit_rows(rows, np.full(size, count))
    # With no interior maximum, the best law is the uniform one up to the largest excess.
    bounded = np.isnan(xi)
    xi[bounded], scale[bounded] = -1.0, rows[bounded, -1]
    fitted = scale[:, None] * expm1_over(xi[:, None], -np.log1p(-_PROBABILITIES))
    places = _PROBABILITIES * (count - 1)
    below = places.astype(np.int64)
    observed = rows[:, below] + (places - below) * (rows[:, below + 1] - rows[:, below])
    return np.asarray(np.abs(fitted - observed).mean(axis=1))


def least_discrepancy(claims: Ranked, seed: int, progress: Progress) -> int:
    """The candidate count with the least expected quantile discrepancy; of tied thresholds, the first."""
    candidates: dict[float, int] = {}
    for percentage in _PERCENTAGES:
        count = percentage * min(len(claims), _OF_AT_MOST) // 100
        candidates.setdefault(float(claims.amounts[count]), count)
    scores = {}
    for place, (threshold, count) in enumerate(candidates.items()):
        fit = attempt(fit_gpd, claims, threshold)
        if isinstance(fit, Refusal) or fit.count < _FEWEST_EXCESSES:
            continue
        stage = part(progress, place / len(candidates), (place + 1) / len(candidates))
        chunks = simulate(partial(_discrepancies, fit.excesses.values), _RESAMPLES, _AT_ONCE, seed, stage)
        scores[count] = float(np.concatenate(list(chunks)).mean())
    if not scores:
        raise Refusal(
            "selector.no_candidate",
            f"No candidate threshold leaves {_FEWEST_EXCESSES} claims that a generalised Pareto law fits: "
            "look for ties or a policy limit, and set the threshold by hand.",
        )
    return min(scores, key=scores.__getitem__)
