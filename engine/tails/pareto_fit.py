"""The Pareto tail by maximum likelihood."""

import math

import numpy as np

from engine.core.arrays import BoolArray, FloatArray, IntArray
from engine.core.notices import Refusal
from engine.distributions.pareto import Pareto
from engine.tails.fit import FEWEST_CLAIMS, TailFit, excesses_over, fit_notices
from engine.tails.ranked import Ranked


def fit_pareto(ranked: Ranked, threshold: float) -> TailFit:
    """P(X > x | X > u) = (u/x)^alpha for u > 0, with alpha = D / sum ln(x/u) over D exact claims.

    This is Hill's (1975) estimate at the threshold given, not at the nearest claim. As a generalised Pareto
    law it has xi = 1/alpha and scale = xi u.
    """
    if not threshold > 0:
        raise Refusal(
            "tail.pareto_at_zero", "A Pareto tail needs a threshold above 0: raise it.", "threshold"
        )
    excesses = excesses_over(ranked, threshold)
    logs = np.log1p(excesses.values / threshold)
    exact = excesses.exact_count
    xi = float(logs.sum()) / exact
    return TailFit(
        family="pareto",
        model=Pareto(1 / xi, threshold),
        threshold=threshold,
        count=len(logs),
        total=len(ranked),
        xi=xi,
        scale=xi * threshold,
        covariance=xi**2 / exact * np.outer([1, threshold], [1, threshold]),
        log_likelihood=-exact * (math.log(xi * threshold) + 1) - float(logs[excesses.exact].sum()),
        excesses=excesses,
        notices=fit_notices(ranked, excesses, threshold, xi),
    )


def refit_pareto_rows(
    excesses: FloatArray, counts: IntArray, threshold: float, exact: BoolArray | None = None
) -> tuple[FloatArray, FloatArray]:
    xi = np.full(len(counts), np.nan)
    inside = np.arange(excesses.shape[1]) < counts[:, None]
    exact_counts = counts if exact is None else (exact & inside).sum(axis=1)
    for row in np.flatnonzero(exact_counts >= FEWEST_CLAIMS):
        xi[row] = np.log1p(excesses[row, : counts[row]] / threshold).sum() / exact_counts[row]
    return xi, xi * threshold
