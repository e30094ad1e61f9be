"""The intervals of the Fit workspace."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from numpy.random import Generator

from engine.distributions.burr import Burr
from engine.distributions.composites import LognormalPareto
from engine.distributions.exp_mixture import ExponentialMixture
from engine.distributions.family import Family
from engine.distributions.frequency import Frequency
from engine.distributions.gamma import Gamma
from engine.distributions.lognormal import Lognormal
from engine.distributions.lomax import Lomax
from engine.distributions.weibull import Weibull
from engine.fitting.candidates import fit_severity
from engine.fitting.counts import Counts, fit_counts
from engine.fitting.fit import FitOptions, SeverityFit
from engine.fitting.model import LossModel
from engine.fitting.review import return_level_table
from engine.fitting.sample import Sample
from scripts.interval_coverage.experiment import Experiment, Reading, Subject

YEARS = 10
_MIXTURE = ExponentialMixture((0.7, 0.3), (1.0, 8.0))
_COMPOSITE = LognormalPareto(2.0, 0.5, 1.8)


def fitted_listing(law: Family, threshold: float, claims: int, rng: Generator) -> tuple[SeverityFit, int]:
    """The law's own family fitted to a Poisson number of its claims above the threshold, and that number."""
    count = int(rng.poisson(claims))
    return fit_severity(law.key, Sample.of(law.above(threshold).sample(rng, count), threshold)), count


def loss_model(fit: SeverityFit, count: int) -> LossModel:
    return LossModel(fit.law_above, Frequency(count / YEARS), fit.lower, fit=fit, rate_error=count**-0.5)


def _severity(law: Family, threshold: float, claims: int, rng: Generator) -> Iterator[Reading]:
    fit, count = fitted_listing(law, threshold, claims, rng)
    if fit.status != "ok":
        return
    for each in fit.estimates:
        name, _, component = each.name.partition("_")
        truth = getattr(law, name)[int(component) - 1] if component else getattr(law, name)
        yield each.label, each.interval, truth
    low, high = (each.cell(0) for each in return_level_table(loss_model(fit, count), [50]).columns[2:4])
    ends = (low, high) if isinstance(low, float) and isinstance(high, float) else None
    yield "50-year claim", ends, float(law.above(threshold).isf(YEARS / claims / 50))


def _splice(rng: Generator) -> Iterator[Reading]:
    law = Lomax(2.5, 3)
    threshold = float(law.isf(0.2))
    fit = fit_severity("splice", Sample.of(law.sample(rng, 500)), FitOptions(splice_threshold=threshold))
    truths = {"weight": 0.8, "tail_xi": 1 / 2.5, "tail_scale": (3 + threshold) / 2.5}
    for each in fit.estimates:
        yield each.label, each.interval, truths[each.name]


def _counts(size: float | None, years: int, rng: Generator) -> Iterator[Reading]:
    rates = np.full(years, 20.0) if size is None else rng.gamma(size, 20 / size, years)
    counts = Counts.of(rng.poisson(rates))
    yield "Rate, automatic law", fit_counts(counts).rate_interval, 20
    yield "Rate, Poisson fit", fit_counts(counts, "poisson").rate_interval, 20


SEVERITY = Subject(
    "Claim size laws",
    "The true family is fitted to 10 years of claims, whose number is Poisson. Truncated laws are seen "
    "above 1 only. A sample with no best fit gives no interval. The splice is fitted to Lomax claims, "
    "with a generalised Pareto tail for the top fifth.",
    (
        Experiment("Lognormal, 50 claims", partial(_severity, Lognormal(0, 1.2), 0.0, 50), 500),
        Experiment("Lognormal, truncated, 150 claims", partial(_severity, Lognormal(0, 1.2), 1.0, 150), 500),
        Experiment("Gamma, 50 claims", partial(_severity, Gamma(2, 1), 0.0, 50), 500),
        Experiment("Weibull, truncated, 50 claims", partial(_severity, Weibull(0.6, 1), 1.0, 50), 500),
        Experiment("Lomax, 150 claims", partial(_severity, Lomax(2.5, 3), 0.0, 150), 500),
        Experiment("Burr, 300 claims", partial(_severity, Burr(1.5, 1.5, 1), 0.0, 300), 200),
        Experiment("Exponential mixture, 300 claims", partial(_severity, _MIXTURE, 0.0, 300), 200),
        Experiment("Lognormal-Pareto, 300 claims", partial(_severity, _COMPOSITE, 0.0, 300), 200),
        Experiment("Splice, 500 claims", _splice, 500),
    ),
)
COUNTS = Subject(
    "Claim counts",
    "20 claims a year. The negative binomial has three times the Poisson's variance, so a Poisson fit to it "
    "is the wrong law.",
    (
        Experiment("Poisson, 10 years", partial(_counts, None, 10), 600),
        Experiment("Negative binomial, 10 years", partial(_counts, 10.0, 10), 600),
        Experiment("Negative binomial, 30 years", partial(_counts, 10.0, 30), 600),
    ),
)
