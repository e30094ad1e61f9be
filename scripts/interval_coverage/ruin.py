"""The intervals of the Ruin workspace."""

import math
from collections.abc import Iterator
from datetime import date
from functools import cache, partial

import numpy as np
from numpy.random import Generator

from engine.core.notices import Refusal, attempt
from engine.distributions.exponential import Exponential
from engine.distributions.family import Family
from engine.distributions.pareto import Pareto
from engine.fitting.counts import Counts
from engine.ruin.arrival_fits import Record, fit_arrivals
from engine.ruin.arrivals import Arrivals, Hawkes, MixedPoisson, Poisson, Renewal
from engine.ruin.bootstrap import bootstrap_ruin
from engine.ruin.daily_counts import DAYS_A_YEAR, DailyCounts
from engine.ruin.dependence.periods import Arma
from engine.ruin.dependence.series import block_estimate
from engine.ruin.estimators import empirical_estimate, pot_estimate
from engine.ruin.exact import exact_ruin
from engine.ruin.finite import simulate_ruin
from engine.ruin.model import RiskModel
from engine.ruin.rare import rare_ruin
from engine.tails.ranked import rank
from scripts.interval_coverage.experiment import Experiment, Reading, Subject, around

_ALPHA, _RHO = 2.5, 3.0
_PARETO = Pareto(_ALPHA, 1)
_LIGHT = RiskModel(Exponential(1.0), Poisson(1.0), 2.0)
_HEAVY = RiskModel(_PARETO, Poisson(1.0), _RHO)
_YEARS = 12
_DAYS = round(_YEARS * DAYS_A_YEAR)


def _formula(capital: float) -> float:
    return float(capital ** (1 - _ALPHA)) / (_ALPHA - 1) / (_RHO - _ALPHA / (_ALPHA - 1))


@cache
def _exact(capital: float) -> float:
    return exact_ruin(_HEAVY, capital).psi


def _seed(rng: Generator) -> int:
    return int(rng.integers(2**31))


def _estimates(claims: int, rng: Generator) -> Iterator[Reading]:
    amounts, near = _PARETO.sample(rng, claims), float(_PARETO.isf(0.05))
    for place, capital in (("at the threshold", near), ("capital 15", 15.0)):
        for name, found in (
            ("Empirical", attempt(empirical_estimate, amounts, _RHO, capital)),
            ("POT", attempt(pot_estimate, amounts, near, _RHO, capital)),
        ):
            ends = None if isinstance(found, Refusal) else found.interval()
            yield f"{name}, {place}", ends, _formula(capital)


def _bootstrap(rng: Generator) -> Iterator[Reading]:
    claims, near = rank(_PARETO.sample(rng, 1000)), float(_PARETO.isf(0.05))
    [found] = bootstrap_ruin(claims, near, _RHO, (15.0,), 79, _seed(rng))
    yield "Bootstrap, capital 15", (found.low, found.high), _exact(15.0)


def _simulation(rng: Generator) -> Iterator[Reading]:
    found = simulate_ruin(_LIGHT, None, (5.0,), 40.0, 2000, _seed(rng), 0.02).gross
    chance, needed = found.at[0].chance, found.needed
    yield "Chance of ruin", (chance.low, chance.high), math.exp(-5 / 2) / 2
    yield "Capital for 2%", (needed.low, needed.high), 2 * math.log(25)


def _rare(rng: Generator) -> Iterator[Reading]:
    found = rare_ruin(_HEAVY, 100.0, 2000, _seed(rng))
    yield "Rare-event check", around(found.psi, found.psi * found.relative_se), _exact(100.0)


def _adjustment(model: Arma, law: Family, periods: int, rng: Generator) -> Iterator[Reading]:
    found = block_estimate(model.series(law, 1.2, rng, periods))
    yield "Block estimator", found.interval, model.coefficient(law, 1.2)


def _arrivals(process: Arrivals, rng: Generator) -> Iterator[Reading]:
    if isinstance(process, MixedPoisson):  # its fit takes each year for a fresh draw
        days = np.repeat(np.arange(_YEARS), process.simulate(rng, _YEARS, 1.0).counts) * DAYS_A_YEAR + 1
    else:
        days = process.simulate(rng, 1, _YEARS).times * DAYS_A_YEAR
    yearly = Counts.of(np.bincount((days / DAYS_A_YEAR).astype(int), minlength=_YEARS))
    daily = DailyCounts.of(np.bincount(days.astype(int), minlength=_DAYS))
    fit = fit_arrivals(Record(yearly, daily, date(2000, 1, 1), date(1999 + _YEARS, 12, 31)), process.key)
    for each in process.parameters:
        yield each.label, fit.intervals.get(each.name), getattr(process, each.name)


ESTIMATES = Subject(
    "Ruin estimated from claims",
    "Pareto claims (alpha 2.5, from 1), a premium of 3 a claim, and a threshold that 5% exceed. The truth "
    "for the empirical and POT estimates is the large-capital formula, which they aim at. For the bootstrap "
    "it is the exact chance of ruin; it takes 79 resamples here, where the product's default is 499.",
    (
        Experiment("1,000 claims", partial(_estimates, 1000), 1000),
        Experiment("1,000 claims", _bootstrap, 200),
        Experiment("5,000 claims", partial(_estimates, 5000), 1000),
    ),
)
SIMULATION = Subject(
    "Simulated ruin",
    "2,000 paths of one claim a year. These intervals allow for the error of simulation alone. The first "
    "rows have a loading of 100% and a horizon of 40 years, after which ruin is negligible, so the truth is "
    "the formula for no horizon. Several lines and tied claims use the same binomial interval.",
    (
        Experiment("Exponential claims, capital 5", _simulation, 500),
        Experiment("Pareto claims, capital 100", _rare, 500),
    ),
)
ADJUSTMENT = Subject(
    "Adjustment coefficient",
    "One exponential claim a period, a loading of 20%, and the default block length. Blocks that are short "
    "against the series' memory overstate the coefficient, and so understate ruin.",
    tuple(
        Experiment(f"{title}, {periods:,} periods", partial(_adjustment, model, Exponential(1), periods), 500)
        for title, model in (("Independent", Arma()), ("AR(1) at 0.3", Arma((0.3,))))
        for periods in (200, 5000)
    ),
)
ARRIVALS = Subject(
    "Fitted arrivals",
    "12 years of 30 claims a year, with the true process fitted. The Cox fit gives no intervals.",
    (
        Experiment("Poisson", partial(_arrivals, Poisson(30.0)), 1000),
        Experiment("Mixed Poisson, shape 10", partial(_arrivals, MixedPoisson(30.0, 10.0)), 1000),
        Experiment("Renewal, variation 1.5", partial(_arrivals, Renewal.of(30.0, 1.5)), 500),
        Experiment("Hawkes, branching 0.5", partial(_arrivals, Hawkes(15.0, 0.5, 40.0)), 200),
    ),
)
