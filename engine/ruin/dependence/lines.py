"""Several lines of business, hit by their own claims and by shocks common to all."""

import math
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial

import numpy as np

from engine.core.arrays import FloatArray
from engine.core.notices import Refusal
from engine.core.progress import Progress, silent
from engine.distributions.severity import Severity
from engine.ruin.dependence import walks
from engine.ruin.dependence.copula import Copula

_SECONDS_AN_AMOUNT = 6e-8
_SECONDS_A_SHOCK_AMOUNT = 5e-7


@dataclass(frozen=True)
class BusinessLine:
    """`own_rate` counts the claims a year that are no part of a shock."""

    capital: float
    premium_rate: float
    severity: Severity
    own_rate: float


@dataclass(frozen=True)
class Portfolio:
    """A shock gives every line one claim, and `copula` joins their amounts."""

    lines: tuple[BusinessLine, ...]
    shock_rate: float
    copula: Copula

    @property
    def event_rate(self) -> float:
        return self.shock_rate + sum(line.own_rate for line in self.lines)

    def check(self, horizon: float, paths: int) -> None:
        if len(self.lines) < 2:
            raise Refusal("lines.few", "It takes two lines or more: add a scenario for each, and tick them.")
        rates = (self.shock_rate, *(line.own_rate for line in self.lines))
        if not (all(0 <= rate < math.inf for rate in rates) and self.event_rate > 0):
            cause = "Rates of claims and shocks must be 0 or more, and not all 0: correct them."
            raise Refusal("lines.rate", cause, "shock_rate")
        if self.shock_rate:
            self.copula.check(len(self.lines))
        walks.check_run(self.event_rate, horizon, paths, tuple(line.capital for line in self.lines))

    def seconds(self, horizon: float, paths: int) -> float:
        """A rough forecast of the simulation's time."""
        own = (self.event_rate * horizon + 2) * _SECONDS_AN_AMOUNT
        return paths * (len(self.lines) + 1) * (own + self.shock_rate * horizon * _SECONDS_A_SHOCK_AMOUNT)


def _events(portfolio: Portfolio, rng: np.random.Generator, n: int) -> tuple[FloatArray, FloatArray]:
    lines, rate = portfolio.lines, portfolio.event_rate
    edges = np.cumsum([line.own_rate for line in lines])
    sources = edges.searchsorted(rng.random(n) * (edges[-1] + portfolio.shock_rate), "right")
    amounts = np.zeros((len(lines) + 1, n))
    for place, line in enumerate(lines):
        own = np.flatnonzero(sources == place)
        amounts[place, own] = line.severity.sample(rng, own.size)
    if (shocks := np.flatnonzero(sources == len(lines))).size:
        for place, chances in enumerate(portfolio.copula.sample(rng, len(lines), shocks.size)):
            amounts[place, shocks] = lines[place].severity.isf(chances)
    amounts[-1] = amounts[:-1].sum(axis=0)
    return rng.standard_exponential(n) / rate, amounts


def capital_needed(portfolio: Portfolio, horizon: float, rng: np.random.Generator, paths: int) -> FloatArray:
    """By path, the multiple of capital that just saves each line, all of them, and the pooled surplus."""
    premiums = np.array([line.premium_rate for line in portfolio.lines], dtype=np.float64)
    capitals = np.array([line.capital for line in portfolio.lines], dtype=np.float64)
    events = partial(_events, portfolio)
    worst = walks.maxima(
        events, np.append(premiums, premiums.sum()), portfolio.event_rate, horizon, rng, paths
    )
    needed = walks.capital_needed(worst, np.append(capitals, capitals.sum()))
    return np.vstack([needed[:-1], needed[:-1].max(axis=0), needed[-1]])


def simulate_lines(
    portfolio: Portfolio,
    horizon: float,
    paths: int,
    seed: int,
    progress: Progress = silent,
    executor: Executor | None = None,
) -> walks.Ruins:
    portfolio.check(horizon, paths)
    chunk = partial(capital_needed, portfolio, horizon)
    return walks.count_ruins(chunk, portfolio.event_rate * horizon, paths, seed, progress, executor)
