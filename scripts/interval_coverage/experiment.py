"""Draws samples from a known model, and counts how often each interval holds the true figure."""

import math
import zlib
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from engine.core.notices import Refusal, attempt

Ends = tuple[float, float] | None
Reading = tuple[str, Ends, float]
"""The name of an interval, its ends on one sample if it has any, and the truth."""


@dataclass(frozen=True)
class Experiment:
    """`trial` draws one sample and reads intervals from it. Equal settings get the same random numbers."""

    setting: str
    trial: Callable[[np.random.Generator], Iterable[Reading]]
    samples: int
    level: float = 0.95


@dataclass(frozen=True)
class Subject:
    """A section of the page. `note` says what the settings leave unsaid, and holds no measured figure."""

    title: str
    note: str
    experiments: tuple[Experiment, ...]


@dataclass
class Tally:
    """Shares are of the samples that gave an interval. `too_low` counts intervals wholly under the truth."""

    name: str
    samples: int
    level: float
    held: int = 0
    too_low: int = 0
    too_high: int = 0

    def add(self, ends: Ends, truth: float) -> None:
        if ends is None:
            return
        low, high = ends
        if not low <= high or math.isnan(truth):
            raise ValueError(f"{self.name}: {low} to {high} is no interval for {truth}")
        if high < truth:
            self.too_low += 1
        elif low > truth:
            self.too_high += 1
        else:
            self.held += 1

    @property
    def given(self) -> int:
        return self.held + self.too_low + self.too_high

    @property
    def coverage(self) -> float:
        return self.held / self.given

    @property
    def error(self) -> float:
        """With two hits and two misses added (Agresti and Coull), so that it is not 0 at 100%."""
        share = (self.held + 2) / (self.given + 4)
        return math.sqrt(share * (1 - share) / (self.given + 4))

    @property
    def falls_short(self) -> bool:
        """By more than three errors of an exact interval: among so many rows, two would often be chance."""
        spread = math.sqrt(self.given * self.level * (1 - self.level))
        return self.held < self.given * self.level - 3 * spread


def measure(experiment: Experiment, scale: float = 1.0) -> list[Tally]:
    """A refusal ends a sample's readings. Those that it leaves unread count as no interval."""
    samples, seed = math.ceil(experiment.samples * scale), zlib.crc32(experiment.setting.encode())
    tallies: dict[str, Tally] = {}

    def read(index: int) -> None:
        for name, ends, truth in experiment.trial(np.random.default_rng([seed, index])):
            tallies.setdefault(name, Tally(name, samples, experiment.level)).add(ends, truth)

    outcomes = [attempt(read, index) for index in range(samples)]
    if not tallies:
        cause = next((each.cause for each in outcomes if isinstance(each, Refusal)), "it reads no interval")
        raise ValueError(f"{experiment.setting}: {cause}")
    return list(tallies.values())


def around(value: float, error: float) -> Ends:
    """What a reader makes of a standard error."""
    return value - 1.96 * error, value + 1.96 * error
