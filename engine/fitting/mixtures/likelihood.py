"""The likelihood of a mixture of laws with scales, and Newton's method on it.

Working parameters are the log-odds of each component against the first, among the claims seen, then the
log scales: one for each component, or one for all. EM has the same fixed points but crawls towards them.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from engine.core.arrays import BoolArray, FloatArray

Tick = Callable[[], None]
"""Called at every step, so that the work can be cancelled."""
Terms = Callable[[FloatArray], tuple[FloatArray, FloatArray, FloatArray]]
"""At given log scales: the log-likelihood of each claim (column) in each component (row), and its first
and second derivatives in that component's log scale."""

_MOST_STEPS = 200
_LONGEST_STEP = 2.0
_COARSE_CUTS = 150


@dataclass(frozen=True, eq=False)
class Groups:
    """`counts` claims stand at each of `amounts`. `logs` is their mean logarithm, or 0 at an amount of 0."""

    amounts: FloatArray
    logs: FloatArray
    counts: FloatArray
    exact: BoolArray

    @classmethod
    def of(cls, amounts: FloatArray, censored: BoolArray) -> "Groups":
        """Ties collapsed: the exact amounts ascending, then the censored ones."""
        known, known_counts = np.unique(amounts[~censored], return_counts=True)
        least, least_counts = np.unique(amounts[censored], return_counts=True)
        values = np.concatenate([known, least])
        counts = np.concatenate([known_counts, least_counts]).astype(np.float64)
        return cls(
            values, np.log(np.where(values > 0, values, 1.0)), counts, np.arange(values.size) < known.size
        )

    @property
    def n(self) -> float:
        return float(self.counts.sum())

    @property
    def mean(self) -> float:
        return float(self.counts @ self.amounts) / self.n

    def coarse(self) -> "Groups":
        """Neighbours pooled into a few hundred groups: enough to search on, whatever the number of claims."""
        positive = self.amounts[self.amounts > 0]
        if positive.size <= 3 * _COARSE_CUTS:
            return self
        by_rank = np.quantile(positive, np.linspace(0, 1, _COARSE_CUTS))
        cuts = np.union1d(by_rank, np.geomspace(by_rank[0], by_rank[-1], _COARSE_CUTS))
        cells = np.searchsorted(cuts, self.amounts, side="right") + (cuts.size + 1) * ~self.exact
        _, firsts, cells = np.unique(cells, return_index=True, return_inverse=True)
        counts = np.bincount(cells, self.counts).astype(np.float64)
        amounts, logs = (
            np.bincount(cells, self.counts * each) / counts for each in (self.amounts, self.logs)
        )
        return Groups(amounts, logs, counts, self.exact[firsts])


@dataclass(frozen=True, eq=False)
class Peak:
    log_shares: FloatArray
    log_scales: FloatArray
    loglik: float
    hessian: FloatArray

    @property
    def working(self) -> FloatArray:
        return np.concatenate([self.log_shares[1:] - self.log_shares[0], self.log_scales])

    @property
    def covariance(self) -> FloatArray | None:
        """None unless the likelihood falls away in every direction."""
        if np.linalg.eigvalsh(-self.hessian)[0] < 1e-4:
            return None
        return np.asarray(np.linalg.inv(-self.hessian), dtype=np.float64)


def normalised(logs: FloatArray) -> FloatArray:
    """Log shares that add up to 1."""
    return np.asarray(logs - np.logaddexp.reduce(logs))


def unpacked(working: FloatArray, components: int) -> tuple[FloatArray, FloatArray]:
    """The log shares and the log scales."""
    return normalised(np.append(0.0, working[: components - 1])), working[components - 1 :]


def _survey(
    terms: Terms, counts: FloatArray, log_shares: FloatArray, log_scales: FloatArray
) -> tuple[Peak, FloatArray]:
    """The height and Hessian at a point, and the gradient. A point with no likelihood is infinitely low."""
    size = log_shares.size
    with np.errstate(all="ignore"):
        logs, first, second = terms(log_scales)
        logs = logs + log_shares[:, None]
        top = logs.max(axis=0)
        belongs = np.exp(logs - top)
        total = belongs.sum(axis=0)
        belongs /= total
        loglik = float(counts @ (top + np.log(total)))
        pulls = belongs * first
        scale_of = np.eye(size) if log_scales.size > 1 else np.ones((size, 1))
        scores = np.vstack([belongs, scale_of.T @ pulls])
        gradient, hessian = scores @ counts, -(scores * counts) @ scores.T
        shares, n = np.exp(log_shares), counts.sum()
        gradient[:size] -= n * shares
        hessian[:size, :size] += np.diag(gradient[:size]) + n * np.outer(shares, shares)
        across = (pulls @ counts)[:, None] * scale_of
        hessian[:size, size:] += across
        hessian[size:, :size] += across.T
        hessian[size:, size:] += np.diag(((pulls * first + belongs * second) @ counts) @ scale_of)
    if not (np.isfinite(loglik) and np.isfinite(hessian).all()):
        loglik = -np.inf
    return Peak(log_shares, log_scales, loglik, hessian[1:, 1:]), gradient[1:]


def ascend(
    terms: Terms,
    counts: FloatArray,
    log_shares: FloatArray,
    log_scales: FloatArray,
    tick: Tick,
    tolerance: float = 1e-10,
    floor: float = -np.inf,
) -> Peak:
    """The peak above a start. It stops early once a log scale has sunk below `floor`."""
    here, gradient = _survey(terms, counts, normalised(log_shares), log_scales)
    for _ in range(_MOST_STEPS):
        if here.loglik == -np.inf or here.log_scales.min() < floor:
            break
        # Every curvature is taken as downward, so that a saddle repels.
        bends, axes = np.linalg.eigh(here.hessian)
        along = gradient @ axes
        step = axes @ (along / np.maximum(np.abs(bends), np.abs(along) / _LONGEST_STEP + 1e-12))
        if step @ gradient < tolerance:
            break
        for stride in 0.3 ** np.arange(10):
            tick()
            there, slope = _survey(terms, counts, *unpacked(here.working + stride * step, log_shares.size))
            if there.loglik > here.loglik:
                here, gradient = there, slope
                break
        else:
            break
    return here
