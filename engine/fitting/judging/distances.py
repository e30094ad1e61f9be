"""Kolmogorov-Smirnov, Cramer-von Mises and Anderson-Darling distances between claims and a law."""

from dataclasses import dataclass

import numpy as np

from engine.core.arrays import FloatArray
from engine.core.formats import counted, money
from engine.core.notices import Notice, Refusal, info
from engine.distributions.severity import Severity
from engine.fitting.judging.kaplan_meier import kaplan_meier
from engine.fitting.sample import Sample


@dataclass(frozen=True)
class Distances:
    """Censored claims give `ks` alone. `ad` leaves out the claims `at_threshold`, and is None if all are."""

    ks: float
    cvm: float | None = None
    ad: float | None = None
    at_threshold: int = 0

    @property
    def notices(self) -> tuple[Notice, ...]:
        if self.cvm is None:
            text = "With censored claims only Kolmogorov-Smirnov applies, against the Kaplan-Meier curve."
            return (info("fit.ks_only", text),)
        if self.at_threshold:
            text = (
                f"Anderson-Darling leaves out {counted(self.at_threshold, 'claim')} at the very start of "
                "the law, which would make it infinite."
            )
            return (info("fit.at_threshold", text),)
        return ()


def log_sf_above(law: Severity, x: FloatArray, thresholds: FloatArray | float) -> FloatArray:
    """ln S(x)/S(d)."""
    start = law.log_sf(thresholds)
    if np.any(start == -np.inf):
        cause = f"The law has no claims above {money(float(np.max(thresholds)))}, but the listing has."
        raise Refusal("fit.no_mass", cause, "severity")
    return np.minimum(law.log_sf(x) - start, 0.0)


def _anderson_darling(levels: FloatArray) -> float:
    """From descending ln(1 - u), which keeps its digits where u rounds to 1."""
    n = len(levels)
    with np.errstate(divide="ignore"):
        log_u = np.log(-np.expm1(levels))
    return float(-n - np.mean(np.arange(1, 2 * n, 2) * (log_u + levels[::-1])))


def _censored_ks(sample: Sample, law: Severity) -> float:
    curve = kaplan_meier(sample)
    model = np.exp(log_sf_above(law, np.append(curve.amounts, curve.largest), sample.lower))
    after, before = np.append(curve.sf, curve.sf[-1]), np.append(curve.sf_before, curve.sf[-1])
    return float(max(np.abs(after - model).max(), np.abs(before - model).max()))


def distances(sample: Sample, law: Severity) -> Distances:
    """For a continuous law. Each claim is measured above its own threshold."""
    if sample.censored.any():
        return Distances(_censored_ks(sample, law))
    n = sample.n
    levels = log_sf_above(law, sample.amounts, sample.lower if sample.common_threshold else sample.thresholds)
    gaps = np.sort(-np.expm1(levels)) - np.arange(1, 2 * n, 2) / (2 * n)
    # A Pareto law fitted with no threshold starts at the smallest claim, which then is its threshold.
    inside = levels[sample.amounts != np.maximum(sample.thresholds, law.support[0])]
    return Distances(
        ks=float(np.abs(gaps).max() + 1 / (2 * n)),
        cvm=float(1 / (12 * n) + np.sum(gaps**2)),
        ad=_anderson_darling(np.sort(inside)[::-1]) if len(inside) else None,
        at_threshold=n - len(inside),
    )
