"""p-values of the distances by parametric bootstrap, since tables hold only for known parameters."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from engine.core.arrays import FloatArray
from engine.core.chunks import alive, simulate
from engine.core.formats import percent
from engine.core.notices import Notice, Refusal, info, warning
from engine.core.progress import Progress, silent
from engine.distributions.severity import Severity
from engine.fitting.candidates import fit_severity
from engine.fitting.fit import FitOptions, SeverityFit
from engine.fitting.judging.distances import Distances, distances
from engine.fitting.judging.reached import law_reached
from engine.fitting.sample import Data, Sample

REPLICATES = 999
_MOST_UNSCORED = 0.05
_MOST_TIED = 0.1

_Refit = Callable[[Sample], Severity]


@dataclass(frozen=True)
class Chance:
    """Of `replicates` simulated listings, so many lay `as_far` from their own fit as the claims do."""

    as_far: int
    replicates: int

    @property
    def p(self) -> float:
        return (1 + self.as_far) / (self.replicates + 1)

    @property
    def error(self) -> float:
        """The simulation's standard error."""
        return float(np.sqrt(self.p * (1 - self.p) / self.replicates))


@dataclass(frozen=True)
class Goodness:
    observed: Distances
    ks: Chance | None
    cvm: Chance | None
    ad: Chance | None
    replicates: int
    notices: tuple[Notice, ...]


def _row(measured: Distances) -> FloatArray:
    return np.array([measured.ks, measured.cvm, measured.ad], dtype=np.float64)


def _draw(sample: Sample, law: Severity, rng: np.random.Generator) -> Sample:
    """Claims like the sample's, from a law that starts at its lowest threshold."""
    if sample.common_threshold:
        amounts = law.sample(rng, sample.n)
    else:
        amounts = law.isf(np.exp(law.log_sf(sample.thresholds) - rng.standard_exponential(sample.n)))
    return Sample.of(np.maximum(amounts, sample.thresholds), sample.thresholds, limits=sample.limits)


def _checked(data: Data, replicates: int) -> Sample:
    if not isinstance(data, Sample):
        raise Refusal("fit.grouped", "Claims in bands have no distances: read the chi-square test instead.")
    if replicates < 1:
        raise Refusal("fit.replicates", "The bootstrap needs at least one replicate.", "replicates")
    unexplained = data.censored if data.limits is None else data.censored & (data.amounts < data.limits)
    if unexplained.any():
        raise Refusal(
            "fit.censoring_unknown",
            "There are no p-values, because open claims are censored by no known rule that could be "
            "simulated: judge the fit by its plots.",
        )
    return data


def _rounding(sample: Sample) -> tuple[Notice, ...]:
    tied = 1 - len(np.unique(sample.exact)) / len(sample.exact)
    text = "Heavy rounding of amounts can alone make these tests reject a sound law."
    if tied > _MOST_TIED:
        return (warning("fit.rounded", f"{percent(tied)} of the amounts repeat another. {text}"),)
    return (info("fit.rounding", text),)


def _refitted(key: str, options: FitOptions | None, drawn: Sample) -> Severity:
    return law_reached(fit_severity(key, drawn, options, alive), drawn)


def _replicate(
    sample: Sample, law: Severity, refit: _Refit | None, rng: np.random.Generator, _: int
) -> FloatArray:
    try:
        drawn = _draw(sample, law, rng)
        return _row(distances(drawn, refit(drawn) if refit else law))
    except Refusal:
        return np.full(3, np.nan)


def _bootstrap(
    sample: Sample, law: Severity, refit: _Refit | None, replicates: int, seed: int, progress: Progress
) -> Goodness:
    observed = distances(sample, law)
    # One replicate a chunk: a single fit can take as long as a user will wait to cancel.
    scores = np.array(list(simulate(partial(_replicate, sample, law, refit), replicates, 1, seed, progress)))
    scored = np.sum(~np.isnan(scores), axis=0).tolist()
    notices = (*observed.notices, *_rounding(sample))
    if unscored := replicates - scored[0]:
        text = f"{unscored:,} of {replicates:,} simulated listings could not be fitted and measured"
        if unscored > _MOST_UNSCORED * replicates:
            raise Refusal("fit.unscored", f"{text}, too many for a p-value: judge the fit by its plots.")
        notices += (info("fit.unscored", f"{text}; the p-values rest on the others."),)
    ks, cvm, ad = (
        Chance(int(np.sum(column >= value)), count) if count and not np.isnan(value) else None
        for column, value, count in zip(scores.T, _row(observed), scored, strict=True)
    )
    return Goodness(observed, ks, cvm, ad, replicates, notices)


def goodness_of_fit(
    data: Data,
    fit: SeverityFit,
    options: FitOptions | None = None,
    replicates: int = REPLICATES,
    seed: int = 0,
    progress: Progress = silent,
) -> Goodness:
    """Every replicate is fitted afresh, with the `options` that gave the fit."""
    sample, law = _checked(data, replicates), fit.law_above
    if fit.loglik is None:
        raise Refusal("fit.empirical", "This model holds the claims themselves, so they cannot test it.")
    return _bootstrap(sample, law, partial(_refitted, fit.key, options), replicates, seed, progress)


def goodness_of_law(
    data: Data, law: Severity, replicates: int = REPLICATES, seed: int = 0, progress: Progress = silent
) -> Goodness:
    """For a law that owes nothing to these claims, such as a market curve. Nothing is refitted."""
    sample = _checked(data, replicates)
    above = law.above(sample.lower) if sample.lower > law.support[0] else law
    return _bootstrap(sample, above, None, replicates, seed, progress)
