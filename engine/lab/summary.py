"""Many estimates reduced to a few figures, each with its simulation error."""

import math
import warnings

import numpy as np

from engine.core.arrays import FloatArray
from engine.lab.results import Coverage, Figure, Spread

KEPT = 1000
"""The most estimates that a result holds for its plots."""

# Royston's p-value is calibrated up to this size.
_MOST_FOR_SHAPIRO = 5000


def share(count: int, total: int) -> Figure:
    """None of many is not proof of never, so the error then stays that of half a sample."""
    held = min(max(count, 0.5), total - 0.5) / total
    return Figure(count / total, math.sqrt(held * (1 - held) / total))


def _error_of_mean(values: FloatArray) -> float:
    return float(values.std(ddof=1)) / math.sqrt(len(values))


def _root_mean(squares: FloatArray, divisor: int, unit: float) -> Figure:
    """By the delta method, which assumes no normal law."""
    root = math.sqrt(float(squares.sum()) / divisor)
    return Figure(unit * root, unit * _error_of_mean(squares) / (2 * root) if root else 0.0)


def _quantile(ascending: FloatArray, chance: float) -> Figure:
    """The error is a quarter of the distance between the ranks two binomial errors to either side."""
    step = math.sqrt(chance * (1 - chance) / len(ascending))
    below, above = max(chance - 2 * step, 0.0), min(chance + 2 * step, 1.0)
    low, value, high = np.quantile(ascending, [below, chance, above]).tolist()
    return Figure(value, (high - low) * step / (above - below))


def _shape(deviations: FloatArray) -> tuple[Figure | None, float | None]:
    if len(deviations) < 3 or np.ptp(deviations) == 0:
        return None, None
    from scipy.stats import shapiro

    z = deviations / deviations.std()
    skewness = float((z**3).mean())
    influence = z**3 - 3 * z - 1.5 * skewness * z**2
    with warnings.catch_warnings(action="ignore"):
        p_value = float(shapiro(z[:_MOST_FOR_SHAPIRO]).pvalue)
    return Figure(skewness, _error_of_mean(influence)), p_value


def spread_of(estimates: FloatArray, truth: float) -> Spread | None:
    """Of finite estimates, in the order drawn. None with fewer than two."""
    count = len(estimates)
    if count < 2:
        return None
    # Squares of estimates near a pole would overflow.
    unit = max(float(np.abs(estimates).max()), abs(truth)) or 1.0
    scaled, ascending = estimates / unit, np.sort(estimates)
    deviations = scaled - scaled.mean()
    mean = Figure(unit * float(scaled.mean()), unit * _error_of_mean(scaled))
    kept = ascending if count <= KEPT else ascending[((np.arange(KEPT) + 0.5) * count / KEPT).astype(int)]
    skewness, shapiro_p = _shape(deviations)
    return Spread(
        mean=mean,
        bias=Figure(mean.value - truth, mean.error),
        sd=_root_mean(deviations**2, count - 1, unit),
        rmse=_root_mean((scaled - truth / unit) ** 2, count, unit),
        median=_quantile(ascending, 0.5),
        q05=_quantile(ascending, 0.05),
        q95=_quantile(ascending, 0.95),
        skewness=skewness,
        shapiro_p=shapiro_p,
        estimates=tuple(kept.tolist()),
    )


def coverage_of(lows: FloatArray, highs: FloatArray, truth: float) -> Coverage | None:
    """NaN marks a sample with no interval. None if no sample has one."""
    given = ~(np.isnan(lows) | np.isnan(highs))
    if not (count := int(given.sum())):
        return None
    low, high = int((highs[given] < truth).sum()), int((lows[given] > truth).sum())
    return Coverage(count, share(count - low - high, count), share(low, count), share(high, count))
