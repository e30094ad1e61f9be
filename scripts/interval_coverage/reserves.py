"""The intervals of the Reserve workspace, against the rest of a simulated square."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from numpy.random import Generator

from engine.core.arrays import FloatArray
from engine.core.formats import Missing
from engine.core.notices import Refusal, attempt
from engine.reserving.bootstrap import odp_bootstrap
from engine.reserving.development import Development
from engine.reserving.factors import fit_pattern
from engine.reserving.mack import mack, selected_errors
from engine.reserving.methods import Estimate, chain_ladder
from engine.reserving.triangle import Triangle
from scripts.interval_coverage.experiment import Ends, Experiment, Reading, Subject, around

_SIZE, _ULTIMATE = 10, 1000.0
_SHARES = np.array([0.15, 0.25, 0.2, 0.14, 0.1, 0.06, 0.04, 0.03, 0.02, 0.01])


def _independent(phi: float, rng: Generator) -> FloatArray:
    return np.cumsum(rng.gamma(_ULTIMATE * _SHARES / phi, phi, (_SIZE, _SIZE)), axis=1)


def _chained(phi: float, rng: Generator) -> FloatArray:
    square, developed = _independent(phi, rng), _SHARES.cumsum()
    for age in range(1, _SIZE):
        square[:, age] = square[:, age - 1] + rng.gamma(
            square[:, age - 1] * _SHARES[age] / developed[age - 1] / phi, phi
        )
    return square


def _known(square: FloatArray, later: int = 0) -> tuple[Triangle, Estimate]:
    triangle = Triangle.of_rows([row[: _SIZE - place + later] for place, row in enumerate(square.tolist())])
    return triangle, chain_ladder(triangle, fit_pattern(triangle, Development()))


def _ends(percentile: Callable[[float], float | Missing]) -> Ends:
    low, high = percentile(0.025), percentile(0.975)
    return None if isinstance(low, Missing) or isinstance(high, Missing) else (low, high)


def _trial(draw: Callable[[float, Generator], FloatArray], phi: float, rng: Generator) -> Iterator[Reading]:
    square = draw(phi, rng)
    triangle, ladder = _known(square)
    outcome = float(square[:, -1].sum() - triangle.latest.sum())
    found = mack(triangle, Development())
    yield "Mack, standard error", around(found.reserve, found.total_se), outcome
    yield "Mack, lognormal", _ends(selected_errors(found, ladder).percentile), outcome
    change = float((_known(square, 1)[1].ultimates - ladder.ultimates).sum())
    yield "One-year error", around(0.0, found.total_one_year_se), change
    paths = attempt(odp_bootstrap, triangle, 1000, int(rng.integers(2**31)))
    yield "Bootstrap", None if isinstance(paths, Refusal) else _ends(paths.percentile), outcome


RESERVES = Subject(
    "Reserves",
    "Ten origins by ten ages, with gamma increments and no tail. Independent increments are the bootstrap's "
    "model, and increments in proportion to the amount so far are Mack's. An increment's variance is 0.5% "
    "(steady) or 3% (volatile) of an origin's expected ultimate, times its mean. The truth is the total "
    "still to come, or for the one-year error the next change in the total ultimate. The bootstrap takes "
    "1,000 paths here.",
    tuple(
        Experiment(f"{model}, {name}", partial(_trial, draw, phi), 1000)
        for model, draw in (("Independent increments", _independent), ("Mack's model", _chained))
        for name, phi in (("steady", 5.0), ("volatile", 30.0))
    ),
)
