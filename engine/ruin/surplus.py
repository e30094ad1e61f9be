"""One block of paths of the surplus, gross and net of a cover on the same claims."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.core.arrays import FloatArray
from engine.core.notices import Refusal
from engine.ruin.model import Cover, RiskModel
from engine.ruin.paths import Paths, block_paths
from engine.ruin.programme import Programme


@dataclass(frozen=True, eq=False)
class Walks:
    """What each claim costs, and `losses`: the path's claims less its premium, just after that claim."""

    paths: Paths
    amounts: FloatArray
    premium_rate: float
    losses: FloatArray

    @classmethod
    def of(cls, paths: Paths, amounts: FloatArray, premium_rate: float, horizon: float) -> "Walks":
        if premium_rate < 0:
            # The surplus then falls between claims too, so each path is closed with a claim of 0.
            ends = np.cumsum(paths.counts)
            paths = Paths(paths.counts + 1, np.insert(paths.times, ends, horizon))
            amounts = np.insert(amounts, ends, 0.0)
        losses = paths.running_sums(amounts)
        losses -= premium_rate * paths.times
        return cls(paths, amounts, premium_rate, losses)

    @cached_property
    def maxima(self) -> FloatArray:
        """The capital that each path needs."""
        return self.paths.maxima(self.losses)

    def ruins(self, capital: float) -> tuple[FloatArray, FloatArray]:
        """The time of ruin and the deficit, for each ruined path."""
        below = np.flatnonzero(self.losses > capital)
        firsts = below[np.searchsorted(below, self.paths.starts[self.maxima > capital])]
        times, deficits = self.paths.times[firsts], self.losses[firsts] - capital
        if self.premium_rate < 0:
            drained = np.fmax(deficits - self.amounts[firsts], 0.0)
            return times + drained / self.premium_rate, np.where(drained > 0, 0.0, deficits)
        return times, deficits


@dataclass(frozen=True, eq=False)
class Surplus:
    """All that a block needs. It can be pickled."""

    model: RiskModel
    cover: Cover | Programme | None
    horizon: float
    net_premium_rate: float

    @classmethod
    def of(cls, model: RiskModel, cover: Cover | Programme | None, horizon: float) -> "Surplus":
        if not 0 < horizon < math.inf:
            raise Refusal("ruin.horizon", "The horizon must be a number of years above 0.", "horizon")
        if isinstance(cover, Programme):
            return cls(model, cover, horizon, model.premium_rate - cover.cost)
        return cls(model, cover if cover and cover.cedes else None, horizon, model.net(cover).premium_rate)

    @property
    def claims_a_path(self) -> float:
        return self.model.arrivals.mean_count(self.horizon)

    @property
    def block_paths(self) -> int:
        return block_paths(self.claims_a_path)

    def draw(self, rng: np.random.Generator, count: int) -> tuple[int, list[Walks]]:
        """The number of claims, and the gross walks followed by the net ones if there is a cover."""
        paths = self.model.arrivals.simulate(rng, count, self.horizon)
        amounts = self.model.severity.sample(rng, len(paths.times))
        with np.errstate(over="ignore"):
            sides = [Walks.of(paths, amounts, self.model.premium_rate, self.horizon)]
            if isinstance(self.cover, Programme):
                split = self.cover.split(paths, amounts, self.horizon)
                kept = split.net + split.reinstatement_premiums.sum(axis=0)
                sides.append(Walks.of(paths, kept, self.net_premium_rate, self.horizon))
            elif self.cover:
                sides.append(
                    Walks.of(paths, self.cover.retained(amounts), self.net_premium_rate, self.horizon)
                )
        return len(amounts), sides
