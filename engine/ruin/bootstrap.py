"""The exact chance of ruin of a peaks-over-threshold law, and how far other claims could have moved it."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from engine.core.arrays import FloatArray
from engine.core.chunks import simulate
from engine.core.notices import Notice, Refusal, attempt, info
from engine.core.progress import Progress, silent
from engine.distributions.gpd import Gpd
from engine.distributions.pot import Pot
from engine.ruin.arrivals import Poisson
from engine.ruin.estimators import count_excesses, few_excesses_notices
from engine.ruin.exact import exact_ruin, quick_ruin
from engine.ruin.model import RiskModel
from engine.tails.gpd_fit import fit_gpd
from engine.tails.ranked import Ranked

RESAMPLES = 499
_FEWEST, _MOST = 39, 99_999


@dataclass(frozen=True)
class Bootstrap:
    """`low` and `high` are a 95% percentile interval. `certain` is the share of resamples counted as 1."""

    psi: float
    low: float
    high: float
    certain: float
    notices: tuple[Notice, ...] = ()


def pot_risk_model(claims: Ranked, threshold: float, premium_per_claim: float) -> RiskModel:
    """With no horizon the rate matters only through the premium per claim, so it is 1."""
    law = Pot(claims.amounts, threshold, fit_gpd(claims, threshold).model)
    return RiskModel(law, Poisson(1.0), premium_per_claim)


def _resampled_ruin(
    claims: Ranked,
    threshold: float,
    premium_per_claim: float,
    capitals: tuple[float, ...],
    rng: np.random.Generator,
    size: int,
) -> FloatArray:
    chances = np.ones((size, len(capitals)))
    for row in chances:
        places = np.sort(rng.integers(len(claims), size=len(claims)))
        drawn = Ranked(claims.amounts[places], places, claims.censored[places])
        model = attempt(pot_risk_model, drawn, threshold, premium_per_claim)
        if isinstance(model, Refusal):
            if model.code != "tail.no_maximum" or drawn.censored[0]:
                continue  # dropping a resample with no fit would narrow the interval
            # The likelihood is highest at xi = -1: uniform up to the largest claim.
            law = Pot(drawn.amounts, threshold, Gpd(-1.0, drawn.largest - threshold, threshold))
            model = RiskModel(law, Poisson(1.0), premium_per_claim)
        row[:] = [quick_ruin(model, capital) for capital in capitals]
    return chances


def bootstrap_ruin(
    claims: Ranked,
    threshold: float,
    premium_per_claim: float,
    capitals: tuple[float, ...],
    resamples: int = RESAMPLES,
    seed: int = 1,
    progress: Progress = silent,
) -> tuple[Bootstrap, ...]:
    """All claims are resampled and the tail refitted; the threshold and the premium stay as they are."""
    if not _FEWEST <= resamples <= _MOST:
        cause = f"The number of resamples must be from {_FEWEST} to {_MOST:,}: correct it."
        raise Refusal("ruin.resamples", cause, "resamples")
    thin = few_excesses_notices(count_excesses(claims.amounts, threshold))
    model = pot_risk_model(claims, threshold, premium_per_claim)
    exact = [exact_ruin(model, capital, lambda _: progress(0.0)) for capital in capitals]
    chunk = partial(_resampled_ruin, claims, threshold, premium_per_claim, capitals)
    chances = np.concatenate(list(simulate(chunk, resamples, 1, seed, progress)))
    lows, highs = np.quantile(chances, [0.025, 0.975], axis=0, method="weibull")
    certain = float(np.mean(chances[:, 0] == 1))
    text = (
        f"In {certain:.1%} of resamples the refitted claims leave no net profit, or have no fit: "
        "each counts as certain ruin."
    )
    notices = (*thin, info("ruin.resamples_certain", text)) if certain else thin
    return tuple(
        Bootstrap(each.psi, float(low), float(high), certain, (*each.notices, *notices))
        for each, low, high in zip(exact, lows, highs, strict=True)
    )


def expected_seconds(claims: int, resamples: int) -> float:
    return resamples * (2e-3 + 1e-7 * claims)
