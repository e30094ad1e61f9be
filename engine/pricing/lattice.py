"""The year's total on a lattice: a discretisation that keeps the mean, and a tilted FFT.

Claims and totals are both held as survival heights: entry j is the chance of exceeding node j, and holds
until node j + 1. Leading axes are separate models, worked in one pass.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from engine.core.arrays import FloatArray
from engine.core.progress import Progress, silent
from engine.distributions.frequency import Frequency

T = TypeVar("T")

MOST_NODES = 2**22
_TILT = 10.0
# Rounding noise, grown by the tilt, as a share of the chance of any loss.
_NOISE = 1e-11
_MOST_TERMS = 60
_VANISHING = 1e-40
_RESCALE = 1e100


@dataclass(frozen=True)
class Lattice:
    """Nodes 0, step, 2 step, ... that reach at least `span`."""

    step: float
    span: float

    @classmethod
    def covering(cls, span: float, limit: float, nodes: int) -> "Lattice":
        """Between `nodes` and twice as many, with the limit on a node, since full losses pile up there."""
        unit = limit if math.isfinite(limit) else span
        return cls(unit * 2.0 ** math.floor(math.log2(span / unit / nodes)), span)

    @property
    def nodes(self) -> int:
        """Rounded up to a length that transforms quickly."""
        needed = math.floor(self.span / self.step) + 2
        block = 1 << max(0, needed.bit_length() - 3)
        return -(-needed // block) * block

    def halved(self) -> "Lattice":
        return Lattice(self.step / 2, self.span)

    def claim_edges(self, limit: float) -> FloatArray:
        """The edges of the cells that one claim's loss can reach."""
        cells = math.ceil(min(limit / self.step, self.nodes))
        return np.minimum(self.step * np.arange(cells + 1.0), limit)


@dataclass(frozen=True, eq=False)
class AnnualTotal:
    """The law of a year's total Z as far as the lattice goes; beyond it, nothing is counted."""

    step: float
    survival: FloatArray

    def covered(self, start: float, width: float) -> tuple[FloatArray, FloatArray]:
        """The survival heights over [start, start + width], and their edges measured from `start`."""
        nodes = self.survival.shape[-1]
        first = math.floor(min(start / self.step, nodes))
        last = math.ceil(min((start + width) / self.step, nodes))
        edges = np.clip(self.step * np.arange(first, last + 1.0) - start, 0.0, width)
        return self.survival[..., first:last], edges

    def layer_moment(self, start: float, width: float, order: int = 1) -> FloatArray:
        """E min((Z - start)+, width)^order"""
        heights, edges = self.covered(start, width)
        return np.asarray((heights * np.diff(edges**order)).sum(axis=-1))

    def _height(self, node: int) -> float:
        return float(self.survival[max(node, 0)]) if node < len(self.survival) else 0.0

    def chance_above(self, amount: float) -> float:
        return self._height(math.floor(amount / self.step + 1e-7))

    def chance_at_least(self, amount: float) -> float:
        """Includes the atom at `amount`."""
        return self._height(math.ceil(amount / self.step - 1e-7) - 1)


def _tilted_transform(heights: FloatArray, nodes: int) -> tuple[np.ndarray, FloatArray]:
    """The transform of the masses at nodes 1, 2, ..., and the tilt. Mass beyond the lattice is dropped."""
    masses = -np.diff(heights, axis=-1, prepend=heights[..., :1], append=0.0)[..., :nodes]
    tilt = np.exp(-_TILT / nodes * np.arange(nodes))
    return np.fft.rfft(masses * tilt[: masses.shape[-1]], 2 * nodes), tilt


def _survival(transform: np.ndarray, tilt: FloatArray, any_loss: FloatArray) -> FloatArray:
    masses = np.fft.irfft(transform, 2 * len(tilt))[..., : len(tilt)] / tilt
    masses[..., 0] = 0.0
    survival = any_loss - np.cumsum(masses, axis=-1)
    return np.where(survival > _NOISE * any_loss, survival, 0.0)


def compound(heights: FloatArray, frequency: Frequency, lattice: Lattice) -> AnnualTotal:
    """The year's total by FFT, tilted against wrap-around (Grübel and Hermesmeier 1999).

    `heights[j]` is the mean of P(Y > y) over cell j, which keeps the mean of a claim's loss Y. The atom at 0
    is left out of both transforms, so that it cannot drown a remote layer.
    """
    reached = heights[..., :1]
    transform, tilt = _tilted_transform(heights, lattice.nodes)
    any_loss = -np.expm1(frequency.log_pgf_shifted(-reached + 0j).real)
    total = np.expm1(frequency.log_pgf_shifted(transform - reached))
    return AnnualTotal(lattice.step, _survival(total, tilt, any_loss))


def compound_parts(parts: Iterable[tuple[FloatArray, Frequency]], lattice: Lattice) -> AnnualTotal:
    """The sum of one or more independent totals, each given as to `compound`."""
    log_none, log_total = np.zeros(1), np.zeros(lattice.nodes + 1, dtype=complex)
    for heights, frequency in parts:
        transform, tilt = _tilted_transform(heights, lattice.nodes)
        log_none += frequency.log_pgf_shifted(-heights[:1] + 0j).real
        log_total += frequency.log_pgf_shifted(transform - heights[0])
    return AnnualTotal(lattice.step, _survival(np.expm1(log_total), tilt, -np.expm1(log_none)))


def panjer(
    heights: FloatArray, frequency: Frequency, lattice: Lattice, progress: Progress = silent
) -> AnnualTotal:
    """The same total as `compound`, by Panjer's (1981) recursion, which is unstable for a binomial count.

    The chance of no loss underflows from about 700 losses a year, so its logarithm is kept as a scale apart.
    """
    nodes, reached = lattice.nodes, float(heights[0])
    masses = -np.diff(heights, append=0.0)[: nodes - 1]
    divisor = 1 + frequency.contagion * reached
    flat = (frequency.contagion / divisor * masses)[::-1].copy()
    sloped = (frequency.mean - frequency.contagion) / divisor * masses * np.arange(1, len(masses) + 1)
    weights = np.array([sloped[::-1], flat])
    log_scale = log_none = float(frequency.log_pgf_shifted(-reached))
    scaled = np.zeros(nodes)
    scaled[0] = 1.0
    for node in range(1, nodes):
        if node % 512 == 0:
            progress(node / nodes)
        terms = min(node, len(masses))
        earlier = scaled[node - terms : node]
        mass = weights[0, -terms:].dot(earlier) / node
        if frequency.contagion:
            mass += weights[1, -terms:].dot(earlier)
        scaled[node] = mass
        if mass > _RESCALE:
            scaled[: node + 1] /= _RESCALE
            log_scale += math.log(_RESCALE)
    scaled[0] = 0.0
    any_loss = -math.expm1(log_none)
    survival = any_loss - np.cumsum(scaled) * math.exp(log_scale)
    return AnnualTotal(lattice.step, np.where(survival > _NOISE * any_loss, survival, 0.0))


def compound_by_count(heights: FloatArray, frequency: Frequency, lattice: Lattice) -> AnnualTotal:
    """The same total for one model with under one loss a year, summed over the number of losses.

    Each term has its own noise floor, so a chance that takes several rare losses keeps its digits.
    """
    losses = frequency.thinned(float(heights[0]))
    mean, contagion = losses.mean, losses.contagion
    transform, tilt = _tilted_transform(heights / heights[0], lattice.nodes)
    chance = math.exp(losses.log_pgf_shifted(np.array([-1 + 0j])).real[0])
    power = np.ones_like(transform)
    survival = np.zeros(lattice.nodes)
    last = max(0, math.ceil(lattice.span / lattice.step) - 1)
    for count in range(1, _MOST_TERMS + 1):
        chance *= max(0.0, mean + contagion * (count - 1)) / (count * (1 + contagion))
        if chance <= 1e-9 * max(survival[last], _VANISHING * survival[0]):
            break
        power *= transform
        survival += chance * _survival(power, tilt, np.ones(1))
    return AnnualTotal(lattice.step, survival)


def refine(
    evaluate: Callable[[Lattice], T],
    change: Callable[[T, T], float],
    lattice: Lattice,
    tolerance: float,
    most_nodes: int = MOST_NODES,
    progress: Progress = silent,
) -> tuple[T, Lattice, float]:
    """Halves the step until the figures move by under `tolerance`. Gives them, the lattice and the move."""
    figures, moved = evaluate(lattice), math.inf
    while moved >= tolerance and lattice.halved().nodes <= most_nodes:
        progress(lattice.nodes / most_nodes)
        lattice = lattice.halved()
        coarse, figures = figures, evaluate(lattice)
        moved = change(coarse, figures)
    return figures, lattice, moved
