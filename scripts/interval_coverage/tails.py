"""The intervals of the Tail workspace."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from numpy.random import Generator

from engine.core.arrays import FloatArray
from engine.core.notices import Refusal, attempt
from engine.distributions.burr import Burr
from engine.distributions.family import Family
from engine.distributions.gpd import Gpd
from engine.distributions.pareto import Pareto
from engine.tails import risk
from engine.tails.blocks.choices import BlockChoices
from engine.tails.blocks.gev import fit_gev, fit_gumbel, variate_of_block
from engine.tails.blocks.maxima import Losses, block_maxima
from engine.tails.ecdf import simultaneous_band
from engine.tails.estimators import ESTIMATORS
from engine.tails.exceedance import share_interval
from engine.tails.families import TAIL_FAMILIES
from engine.tails.intervals import LEVEL
from engine.tails.mean_excess import mean_excess
from engine.tails.paths import ThresholdPath
from engine.tails.ranked import rank
from engine.tails.stability import gpd_path
from engine.tails.weissman import weissman
from scripts.interval_coverage.experiment import Ends, Experiment, Reading, Subject

_CLAIMS = 1000
_CHANCE = 0.001
_PARETO = Pareto(2, 1)
_BURR = Burr(2, 1, 1)


def _first(path: ThresholdPath | Refusal) -> Ends:
    if isinstance(path, Refusal) or np.isnan(path.low[0]):
        return None
    return float(path.low[0]), float(path.high[0])


def _index(law: Family, count: int, rng: Generator) -> Iterator[Reading]:
    ranked, far = rank(law.sample(rng, _CLAIMS)), float(law.isf(_CHANCE))
    for each in ESTIMATORS:
        path = attempt(each.path, ranked, np.array([count // each.claims_per_k]), LEVEL)
        yield f"xi, {each.title}", _first(path), 1 / law.tail_index
    tail = weissman(ranked, count)
    quantile, chance = tail.quantile(_CHANCE), tail.probability(far)
    yield "Weissman quantile", (quantile.low, quantile.high), far
    yield "Weissman probability", (chance.low, chance.high), _CHANCE


def _fitted(family: str, count: int, rng: Generator) -> Iterator[Reading]:
    ranked, far = rank(_PARETO.sample(rng, _CLAIMS)), _CHANCE**-0.5
    threshold = ranked.threshold_for(count)
    fit = TAIL_FAMILIES[family].fit(ranked, threshold)
    yield "xi, profile", TAIL_FAMILIES[family].xi_interval(fit, LEVEL), 0.5
    yield "Value at risk", risk.value_at_risk(fit, _CHANCE).interval, far
    yield "Expected shortfall", risk.expected_shortfall(fit, _CHANCE).interval, 2 * far
    yield "50-year return level", risk.return_level(fit, 10, 50).interval, (_CLAIMS / 10 * 50) ** 0.5
    if family == "gpd":
        path = gpd_path(ranked, [threshold])
        yield "Stability plot, xi", _first(path.shape(LEVEL)), 0.5
        yield "Stability plot, modified scale", _first(path.modified_scale(LEVEL)), 0.0


def _plots(xi: float, rng: Generator) -> Iterator[Reading]:
    law = Gpd(xi, 1)
    amounts, threshold = np.sort(law.sample(rng, _CLAIMS)), float(law.isf(0.05))
    yield "Mean excess", _first(mean_excess(rank(amounts), [threshold])), (1 + xi * threshold) / (1 - xi)
    low, high = share_interval(np.array([np.sum(amounts > threshold)], dtype=float), _CLAIMS)
    yield "Survival plot, point by point", (float(low[0]), float(high[0])), 0.05
    lows, highs = simultaneous_band(np.arange(_CLAIMS + 1) / _CLAIMS, _CLAIMS)
    # Each step of the band must hold the true curve at both its ends.
    true = np.concatenate(([0.0], 1 - law.sf(amounts), [1.0]))
    under, over = float(np.max(lows - true[:-1])), float(np.min(highs - true[1:]))
    miss = over if over < 0 else max(under, 0.0)
    yield "Distribution function, whole curve", (miss, miss), 0.0


def _gev(xi: float, variate: FloatArray) -> FloatArray:
    return 10 + (np.expm1(xi * variate) / xi if xi else variate)


def _maxima(xi: float, blocks: int, rng: Generator) -> Iterator[Reading]:
    losses = Losses(
        _gev(xi, rng.gumbel(size=blocks)), np.array([], dtype="datetime64[D]"), 1900 + np.arange(blocks)
    )
    maxima = block_maxima(losses, BlockChoices("year"))
    fit = fit_gev(maxima) if xi else fit_gumbel(maxima)
    if xi:
        yield "xi", fit.xi_interval, xi
    truth = float(_gev(xi, -np.log(-np.log([0.99])))[0])
    yield "100-year return level", fit.interval(float(variate_of_block(0.01))), truth


INDEX = Subject(
    "Tail index and Weissman",
    "1,000 claims with xi = 0.5, of which the top k are used. The quantile is exceeded once in 1,000 claims, "
    "and the probability is that of exceeding it. The Burr law (alpha 2, tau 1) nears a Pareto slowly, so "
    "its rows show what bias does to an interval that allows only for variance.",
    (
        Experiment("Pareto, k = 25", partial(_index, _PARETO, 25), 2000),
        Experiment("Pareto, k = 100", partial(_index, _PARETO, 100), 2000),
        Experiment("Burr, k = 100", partial(_index, _BURR, 100), 2000),
    ),
)
FITTED = Subject(
    "Fitted tail",
    "1,000 Pareto claims in 10 years, with xi = 0.5. Value at risk and expected shortfall are at 1 claim in "
    "1,000. The stability plots use normal intervals, and the rest profile likelihood.",
    (
        Experiment("GPD fit, 30 excesses", partial(_fitted, "gpd", 30), 600),
        Experiment("GPD fit, 100 excesses", partial(_fitted, "gpd", 100), 600),
        Experiment("Pareto fit, 30 excesses", partial(_fitted, "pareto", 30), 1000),
    ),
)
PLOTS = Subject(
    "Bands on plots of the claims",
    "1,000 generalised Pareto claims, read at the amount that 5% exceed. The mean excess band assumes a "
    "finite variance, which ends at xi = 0.5.",
    tuple(Experiment(f"xi = {xi}", partial(_plots, xi), 2000) for xi in (0.2, 0.6)),
)
MAXIMA = Subject(
    "Block maxima",
    "Yearly maxima drawn from the law that is fitted. The intervals are by profile likelihood.",
    (
        Experiment("GEV, xi = 0.3, 20 years", partial(_maxima, 0.3, 20), 300),
        Experiment("GEV, xi = 0.3, 60 years", partial(_maxima, 0.3, 60), 300),
        Experiment("Gumbel, 20 years", partial(_maxima, 0.0, 20), 500),
    ),
)
