"""A Hawkes process by maximum likelihood on daily counts. Rates are per day.

With tied dates the likelihood in continuous time has no maximum. By day, a claim's offspring on its own
day make each count generalised Poisson, with first claims m and mean r given the count n:

    loglik = sum of ln m + (n - 1) ln r - r - ln n!
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from engine.core.arrays import FloatArray
from engine.core.formats import parameter
from engine.core.notices import Notice, Refusal, warning
from engine.core.progress import Progress, silent
from engine.ruin.daily_counts import DailyCounts

# The decay is undefined under Poisson, so the likelihood ratio is not chi-square: these come from simulation.
LR_AT_5_PERCENT = 4.6
LR_AT_1_PERCENT = 7.6
_LOG_DECAYS = np.linspace(math.log(1 / 365), math.log(10), 41)


@dataclass(frozen=True)
class HawkesFit:
    """`errors` are the standard errors of the logs of the three parameters, where the peak is regular."""

    baseline: float
    branching: float
    decay: float
    loglik: float
    lr: float
    errors: tuple[float, ...] | None
    notices: tuple[Notice, ...]


def _excitement(counts: FloatArray, decay: float) -> tuple[FloatArray, FloatArray]:
    """What a branching of 1 adds to each day: from earlier days, and from the day's own claims."""
    history = np.concatenate(([0.0], counts[:-1]))
    # Each pass doubles the number of past days in the discounted sum.
    lag = 1
    while lag < len(history) and decay * lag < 50:
        history[lag:] += math.exp(-decay * lag) * history[:-lag]
        lag *= 2
    spent = -math.expm1(-decay)
    return spent**2 / decay * history, (1 - spent / decay) * counts


def log_likelihood(counts: FloatArray, baseline: float, branching: float, decay: float) -> float:
    earlier, own = _excitement(counts, decay)
    first = baseline + branching * earlier
    mean = first + branching * own
    return float(np.sum(np.log(first) + (counts - 1) * np.log(mean) - mean - special.gammaln(counts + 1)))


def intensity(daily: DailyCounts, fit: HawkesFit) -> FloatArray:
    """Each day's mean intensity, given the claims up to its end."""
    earlier, own = _excitement(daily.counts, fit.decay)
    return fit.baseline + fit.branching * (earlier + own)


def _best_at(daily: DailyCounts, decay: float) -> tuple[float, float, float]:
    """Log-likelihood, baseline and branching. At the peak the means add up to the claims: one unknown."""
    from scipy.optimize import brentq

    earlier, own = _excitement(daily.counts, decay)
    average, busy = float((earlier + own).mean()), daily.counts > 0
    first, mean, further = earlier[busy] - average, (earlier + own)[busy] - average, daily.counts[busy] - 1
    rate = daily.rate

    def slope(branching: float) -> float:
        return float(np.sum(first / (rate + branching * first) + further * mean / (rate + branching * mean)))

    branching = float(brentq(slope, 0.0, rate / average * (1 - 1e-12))) if slope(0.0) > 0 else 0.0
    baseline = rate - branching * average
    return log_likelihood(daily.counts, baseline, branching, decay), baseline, branching


def _log_errors(counts: FloatArray, parameters: FloatArray) -> tuple[float, ...] | None:
    """From the observed information, by central differences."""
    step = 1e-3

    def at(shift: FloatArray) -> float:
        return log_likelihood(counts, *(parameters * np.exp(shift)))

    axes = step * np.eye(3)
    bends = [[at(a - b) + at(b - a) - at(a + b) - at(-a - b) for a in axes] for b in axes]
    information = np.array(bends) / (4 * step**2)
    if np.linalg.eigvalsh(information)[0] < 1e-2:
        return None
    return tuple(np.sqrt(np.diag(np.linalg.inv(information))).tolist())


def _best_log_decay(daily: DailyCounts, progress: Progress) -> float:
    """The profile can have several peaks, so each is refined."""
    from scipy.optimize import minimize_scalar

    def depth(log_decay: float) -> float:
        progress((log_decay - _LOG_DECAYS[0]) / np.ptp(_LOG_DECAYS))
        return -_best_at(daily, math.exp(log_decay))[0]

    depths = np.array([depth(each) for each in _LOG_DECAYS])
    found = [(float(depths.min()), float(_LOG_DECAYS[depths.argmin()]))]
    padded = np.concatenate(([np.inf], depths, [np.inf]))
    for place in np.flatnonzero((depths < padded[:-2]) & (depths <= padded[2:])).tolist():
        bounds = _LOG_DECAYS[max(place - 1, 0)], _LOG_DECAYS[min(place + 1, len(depths) - 1)]
        peak = minimize_scalar(depth, bounds=bounds, method="bounded", options={"xatol": 1e-6})
        found.append((float(peak.fun), float(peak.x)))
    return min(found)[1]


def fit_hawkes(daily: DailyCounts, progress: Progress = silent) -> HawkesFit:
    if np.count_nonzero(daily.counts) < 2:
        cause = "A Hawkes process needs claims on at least two days: widen the days observed."
        raise Refusal("arrivals.one_day", cause, "start")
    log_decay = _best_log_decay(daily, progress)
    decay = math.exp(log_decay)
    loglik, baseline, branching = _best_at(daily, decay)
    if branching >= 1:
        raise Refusal(
            "arrivals.explosive",
            f"The fitted branching is {parameter(branching)}, so claims would multiply without end, which "
            "is what strong growth looks like: fit a shorter, steadier period.",
            "start",
        )
    lr = max(0.0, 2 * (loglik - log_likelihood(daily.counts, daily.rate, 0.0, decay)))
    notices = daily.trend_notices
    at_edge = min(log_decay - _LOG_DECAYS[0], _LOG_DECAYS[-1] - log_decay) < 1e-3
    if at_edge and branching > 0:
        meaning = "claims share dates, as those of one event do" if decay > 1 else "the rate drifts slowly"
        text = f"The Hawkes decay is at the edge of its range, so {meaning}: the decay is not estimated."
        notices += (warning("arrivals.decay_at_edge", text),)
    regular = branching > 0 and not at_edge
    errors = _log_errors(daily.counts, np.array([baseline, branching, decay])) if regular else None
    return HawkesFit(baseline, branching, decay, loglik, lr, errors, notices)
