"""One estimate on the user's own claims, which have no truth, and on resamples of them."""

import math
from collections import Counter
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from engine.core.arrays import BoolArray
from engine.core.chunks import alive, simulate
from engine.core.notices import Refusal, attempt
from engine.core.progress import Progress, part, silent
from engine.lab.estimators import Sample
from engine.lab.plan import Case
from engine.lab.results import Row
from engine.lab.summary import share, spread_of
from engine.tails.ranked import Ranked, rank

_CHUNK = 10


@dataclass(frozen=True, eq=False)
class _Claims(Sample):
    censored: BoolArray | None = None

    @cached_property
    def ranked(self) -> Ranked:
        return rank(self.values, self.censored)


@dataclass(frozen=True)
class Resampled:
    """`row.truth` is the estimate from the claims themselves, and `interval` is the one shipped with it."""

    row: Row
    interval: tuple[float, float] | None
    resamples: int


def _chunk(claims: Ranked, case: Case, rng: np.random.Generator, size: int) -> list[float | tuple[str, str]]:
    """Each resample's estimate, or the code and cause of its refusal."""
    made: list[float | tuple[str, str]] = []
    for _ in range(size):
        alive()
        seed, picked = int(rng.integers(1 << 31)), rng.integers(len(claims), size=len(claims))
        found = attempt(case.estimate, _Claims(claims.amounts[picked], seed, claims.censored[picked]), alive)
        made.append((found.code, found.cause) if isinstance(found, Refusal) else found.value)
    return made


def resample(claims: Ranked, case: Case, progress: Progress = silent) -> Resampled:
    """As many resamples as the case has samples. Refused if the claims themselves give no estimate."""
    design = case.point
    own = case.estimate(_Claims(claims.amounts, design.seed, claims.censored), part(progress, 0.0, 0.0))
    chunks = simulate(partial(_chunk, claims, case), design.samples, _CHUNK, design.seed, progress)
    made = [each for chunk in chunks for each in chunk]
    values = np.array([each for each in made if not isinstance(each, tuple)])
    refusals = [each for each in made if isinstance(each, tuple)]
    codes = Counter(code for code, _ in refusals)
    row = Row(
        estimator=case.key,
        selector=case.selector,
        title=case.title,
        value=case.value,
        truth=own.value,
        refused=share(len(refusals), len(made)),
        used=len(values),
        spread=spread_of(values, own.value),
        coverage=None,
        cause=max(refusals, key=lambda each: codes[each[0]], default=("", ""))[1],
    )
    has_interval = own.interval is not None and not any(map(math.isnan, own.interval))
    return Resampled(row, own.interval if has_interval else None, len(made))
