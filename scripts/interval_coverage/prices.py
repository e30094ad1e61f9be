"""The intervals of the Price workspace."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cache, partial

import numpy as np
from numpy.random import Generator
from scipy import optimize, special

from engine.core.exhibits import Band
from engine.core.notices import Refusal, attempt
from engine.distributions.exponential import Exponential
from engine.distributions.family import Family
from engine.distributions.frequency import Frequency
from engine.distributions.gpd import Gpd
from engine.distributions.lognormal import Lognormal
from engine.distributions.lomax import Lomax
from engine.distributions.pareto import Pareto
from engine.distributions.weibull import Weibull
from engine.fitting.model import LossModel, pot_model
from engine.pricing.annual import annual_loss
from engine.pricing.annual_simulation import simulated_figures
from engine.pricing.bootstrap import LEVEL, Interval, Intervals
from engine.pricing.intervals import IntervalMethod, delta_intervals, layer_intervals
from engine.pricing.layer import Layer
from engine.pricing.retention.estimators import PH_ESTIMATORS, ph_premium
from engine.pricing.retention.top import gpd_top, net_interval
from engine.pricing.treaties.exhibits import simulated_plot
from engine.pricing.treaties.inuring import Split
from engine.tails.families import TAIL_FAMILIES
from engine.tails.ranked import rank
from scripts.interval_coverage.experiment import Experiment, Reading, Subject, around
from scripts.interval_coverage.fits import YEARS, fitted_listing, loss_model

_DISTORTION = 1.2
_GPD = Gpd(0.5, 1, 1)
_Tower = dict[str, tuple[Layer, float]]


@cache
def _tower(law: Family, threshold: float, claims: int, annual_terms: bool) -> _Tower:
    """Each layer with its true loss."""
    above = law.above(threshold)
    attachments = {n: float(above.isf(1 / n)) for n in (5, 50, 500)}
    layers = {f"1 in {n} attaches": Layer(amount, amount) for n, amount in attachments.items()}
    if annual_terms:
        low = layers["1 in 5 attaches"]
        layers["1 in 5, annual terms"] = replace(
            low, reinstatements=(1.0,), aggregate_deductible=low.limit / 2
        )
    model = LossModel(above, Frequency(claims / YEARS))
    return {name: (layer, annual_loss(model, layer).mean) for name, layer in layers.items()}


def _layers(tower: _Tower) -> list[Layer]:
    return [layer for layer, _ in tower.values()]


def _read(tower: _Tower, intervals: Intervals) -> Iterator[Reading]:
    for (name, (_, truth)), found in zip(tower.items(), intervals.layers, strict=True):
        yield name, (found.lower, found.upper) if isinstance(found, Interval) else None, truth


def _by_tail(method: IntervalMethod, law: Family, claims: int, rng: Generator) -> Iterator[Reading]:
    # The bootstrap would apply annual terms 1,000 times a sample.
    tower = _tower(law, 1.0, claims, method == "profile")
    amounts = law.sample(rng, int(rng.poisson(claims)))
    fit = TAIL_FAMILIES["gpd" if isinstance(law, Gpd) else "pareto"].fit(rank(amounts), 1.0)
    return _read(tower, layer_intervals(pot_model(amounts, YEARS, fit), _layers(tower), method=method))


def _by_delta(law: Family, threshold: float, claims: int, rng: Generator) -> Iterator[Reading]:
    fit, count = fitted_listing(law, threshold, claims, rng)
    if fit.status == "ok":
        tower = _tower(law, threshold, claims, False)
        yield from _read(tower, delta_intervals(loss_model(fit, count), _layers(tower)))


def _tails(method: IntervalMethod, samples: int) -> tuple[Experiment, ...]:
    cases = (("GPD", _GPD, 100), ("GPD", _GPD, 30), ("Pareto", Pareto(2, 1), 30))
    return tuple(
        Experiment(f"{title}, {claims} claims", partial(_by_tail, method, law, claims), samples, LEVEL)
        for title, law, claims in cases
    )


def _retention(law: Gpd, rng: Generator) -> Iterator[Reading]:
    ranked = rank(law.sample(rng, 1000))
    retention = ranked.threshold_for(100)

    def premium(above: float, r: float) -> float:
        return float(law.sf(above) ** r * (law.scale + law.xi * (above - law.threshold)) / (r - law.xi))

    for key, each in PH_ESTIMATORS.items():
        found = attempt(ph_premium, ranked, key, _DISTORTION, count=100)
        ends = None if isinstance(found, Refusal) else found.interval
        yield f"PH, {each.title}", ends, premium(retention, 1 / _DISTORTION)
    ends = net_interval(gpd_top(ranked, retention), 2 * retention, math.inf, 0.95)
    yield "Net premium above 2R", ends, premium(2 * retention, 1)


@cache
def _exact_year(rate: float, level: float) -> tuple[float, float]:
    """VaR and TVaR of a Poisson sum of standard exponential claims, which is a mixture of gamma laws."""
    n = np.arange(1, 100)
    weights = np.exp(n * math.log(rate) - rate - special.gammaln(n + 1))
    var = optimize.brentq(lambda x: weights @ special.gammaincc(n, x) - (1 - level), 0, 100)
    return var, float(weights @ (n * special.gammaincc(n + 1, var))) / (1 - level)


def _simulated_year(rng: Generator) -> Iterator[Reading]:
    model, seed = LossModel(Exponential(1.0), Frequency(2.0)), int(rng.integers(2**31))
    found = simulated_figures(model, Layer(limit=math.inf, retention=0.0), [0.995], [], 20_000, seed)
    assert found.errors
    var, tvar = _exact_year(2.0, 0.995)
    for name, value, error, truth in (
        ("Mean", found.mean, found.errors.mean, 2.0),
        ("VaR, 1 in 200", found.quantiles[0], found.errors.quantiles[0], var),
        ("TVaR, 1 in 200", found.tvars[0], found.errors.tvars[0], tvar),
    ):
        ends = around(value, error) if isinstance(value, float) and isinstance(error, float) else None
        yield name, ends, truth


def _treaty_band(rng: Generator) -> Iterator[Reading]:
    years = rng.gamma(rng.poisson(2.0, 20_000))
    nothing = np.zeros((0, len(years)))
    band = simulated_plot(Split(years, nothing, years, nothing), "").series[0]
    assert isinstance(band, Band)
    at = int(np.searchsorted(band.x, 200))
    truth, _ = _exact_year(2.0, 1 - 1 / float(band.x[at]))
    yield "Band of the treaties plot, near 1 in 200", (float(band.low[at]), float(band.high[at])), truth


PROFILE = Subject(
    "Layer loss by profile likelihood",
    "A Poisson number of claims in 10 years, with xi = 0.5. A layer's limit equals its attachment, which 1 "
    "claim in 5, 50 or 500 reaches. The annual terms are one reinstatement and a deductible of half the "
    "limit.",
    _tails("profile", 300),
)
BOOTSTRAP = Subject(
    "Layer loss by bootstrap",
    "The layers and samples of the profile likelihood, with 1,000 resamples of each.",
    _tails("bootstrap", 200),
)
DELTA = Subject(
    "Layer loss by the delta method",
    "Layers as for the profile likelihood. The true family is fitted, and truncated laws are seen above 1.",
    (
        Experiment(
            "Lognormal, truncated, 150 claims", partial(_by_delta, Lognormal(0, 1.2), 1, 150), 400, LEVEL
        ),
        Experiment("Lomax, 150 claims", partial(_by_delta, Lomax(2.5, 3), 0, 150), 400, LEVEL),
        Experiment("Weibull, truncated, 50 claims", partial(_by_delta, Weibull(0.6, 1), 1, 50), 400, LEVEL),
    ),
)
RETENTION = Subject(
    "Premiums above a high retention",
    "1,000 claims, with the retention R at the 101st largest and a distortion p of 1.2. The truth is the "
    "premium at each sample's own R.",
    (
        Experiment("Pareto, xi = 0.25", partial(_retention, Gpd(0.25, 0.25, 1)), 500),
        Experiment("Pareto, xi = 0.6", partial(_retention, Gpd(0.6, 0.6, 1)), 500),
        Experiment("GPD from 0, xi = 0.6", partial(_retention, Gpd(0.6, 1)), 500),
    ),
)
ANNUAL = Subject(
    "Simulated annual loss",
    "Two exponential claims a year. The annual loss has standard errors, read here as ±1.96 of them.",
    (Experiment("20,000 years", _simulated_year, 500), Experiment("20,000 years", _treaty_band, 500, 0.9)),
)
