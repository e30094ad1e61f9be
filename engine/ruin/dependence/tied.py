"""Claims whose size depends on the wait before them."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from engine.core.arrays import FloatArray
from engine.core.progress import Progress, silent
from engine.distributions.severity import Severity
from engine.ruin.dependence import walks
from engine.ruin.dependence.copula import Copula

_SECONDS_A_CLAIM = {"gaussian": 3.5e-7, "t": 1.2e-6}


@dataclass(frozen=True)
class TiedClaims:
    """With a positive correlation, large claims follow long waits. `wait` is in years."""

    capital: float
    premium_rate: float
    severity: Severity
    wait: Severity
    copula: Copula

    def check(self, horizon: float, paths: int) -> None:
        self.copula.check(2)
        walks.check_run(1 / self.wait.mean, horizon, paths, (self.capital,))

    def seconds(self, horizon: float, paths: int) -> float:
        """A rough forecast of the simulation's time."""
        return paths * (horizon / self.wait.mean + 2) * _SECONDS_A_CLAIM[self.copula.family]


def _events(model: TiedClaims, rng: np.random.Generator, n: int) -> tuple[FloatArray, FloatArray]:
    waits, sizes = model.copula.sample(rng, 2, n)
    return model.wait.isf(waits), np.vstack([model.severity.isf(sizes), model.severity.sample(rng, n)])


def _capital_needed(model: TiedClaims, horizon: float, rng: np.random.Generator, paths: int) -> FloatArray:
    """Two outcomes that share their waits: with tied claims, then with independent ones."""
    premiums = np.full(2, model.premium_rate)
    worst = walks.maxima(partial(_events, model), premiums, 1 / model.wait.mean, horizon, rng, paths)
    return walks.capital_needed(worst, np.full(2, model.capital))


def simulate_tied(
    model: TiedClaims,
    horizon: float,
    paths: int,
    seed: int,
    progress: Progress = silent,
) -> walks.Ruins:
    model.check(horizon, paths)
    chunk = partial(_capital_needed, model, horizon)
    return walks.count_ruins(chunk, horizon / model.wait.mean, paths, seed, progress)
