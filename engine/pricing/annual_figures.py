"""What every method says of a year's loss, and the moments that need no method."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from engine.core.arrays import FloatArray
from engine.core.formats import Missing
from engine.core.notices import Notice, Refusal
from engine.core.progress import Progress, silent
from engine.fitting.model import LossModel
from engine.pricing.annual import annual_loss
from engine.pricing.annual_law import AnnualLaw
from engine.pricing.lattice import Lattice
from engine.pricing.layer import Layer

Estimate = float | Missing

_CURVE_POINTS = 240


@dataclass(frozen=True, eq=False)
class Curve:
    """P(loss > amount) at evenly spaced amounts. Losses are multiples of `grain`, unless it is 0."""

    amounts: FloatArray
    chances: FloatArray
    grain: float = 0.0


@dataclass(frozen=True)
class StandardErrors:
    mean: Estimate
    quantiles: tuple[Estimate, ...]
    tvars: tuple[Estimate, ...]
    cdfs: tuple[Estimate, ...]
    stop_losses: tuple[Estimate, ...]


@dataclass(frozen=True, eq=False)
class AnnualFigures:
    """A quantile and a TVaR for each level asked; P(loss <= point) and a stop loss for each point.

    `basis` says in a few words how they were found. Only a simulation has `errors`.
    """

    mean: float
    sd: float
    quantiles: tuple[float, ...]
    tvars: tuple[Estimate, ...]
    cdfs: tuple[float, ...]
    stop_losses: tuple[Estimate, ...]
    curve: Curve
    basis: str
    errors: StandardErrors | None = None
    notices: tuple[Notice, ...] = ()


def cumulant(model: LossModel, layer: Layer, order: int) -> float:
    """The mean, variance or third cumulant of the total before annual terms. It may be infinite."""
    count, b = model.frequency.mean, model.frequency.contagion
    if count == 0:
        return 0.0
    m = [model.severity.layer_moment(layer.retention, layer.limit, n) for n in range(1, order + 1)]
    if order == 1 or math.isinf(m[-1]):
        return count * m[-1]
    if order == 2:
        spread = m[1] + b * m[0] ** 2
        # A sure number of full losses leaves only rounding here.
        return count * spread if spread > 1e-12 * m[1] else 0.0
    return count * (m[2] + 3 * b * m[0] * m[1] + 2 * b**2 * m[0] ** 3)


def mean_and_sd(model: LossModel, layer: Layer, progress: Progress = silent) -> tuple[float, float]:
    """After annual terms."""
    mean = cumulant(model, layer, 1)
    if not layer.has_annual_terms or (math.isinf(mean) and math.isinf(layer.annual_limit)):
        return mean, math.sqrt(cumulant(model, layer, 2))
    loss = annual_loss(model, layer, progress)
    return loss.mean, loss.sd


def curve_of(chance_above: Callable[[float], float], low: float, high: float, grain: float = 0.0) -> Curve:
    """From 0, unless nearly every year lies far from it."""
    low = low if low > high / 3 and low < high else 0.0
    width = (high - low or 1.0) / _CURVE_POINTS
    if grain:
        width = math.ceil(width / grain) * grain
    amounts = low + width * np.arange(math.ceil((high - low) / width - 1e-9) + 1 if high else 2)
    return Curve(amounts, np.array([chance_above(amount) for amount in amounts]), grain)


def lattice_curve(law: AnnualLaw, level: float) -> Curve:
    """A little past the quantile at `level`, as far as the lattice allows."""
    low, quantile, step = law.quantile(1e-5), law.quantile(level), law.total.step
    high = min(quantile + 0.3 * (quantile - low) or law.reach, law.reach)
    if high < law.cap:
        # The last amount is rounded up, and must stay on the lattice.
        high = max(min(high, law.reach - (high - low) / 200 - 2 * step), 0.0)
    return curve_of(law.chance_above, low, high, step)


def stepped(
    build: Callable[[Lattice], AnnualLaw], step: float, span: float, level: float, most: int
) -> AnnualLaw:
    """The law on a lattice of the analyst's own step, long enough to hold the quantile at `level`."""
    if not 0 < step < math.inf:
        raise Refusal(
            "annual.step", "The grid step must be above 0: type an amount, or leave it out.", "step"
        )
    span = max(span, 16 * step)
    while span / step <= most:
        law = build(Lattice(step, span))
        if law.reach == law.cap or law.quantile(level) < law.reach:
            return law
        span *= 2
    cause = f"This grid step needs over {most:,} nodes: raise it, or leave it out."
    raise Refusal("annual.step", cause, "step")


def read_off(
    law: AnnualLaw, levels: Sequence[float], points: Sequence[float], mean: float, sd: float, basis: str
) -> AnnualFigures:
    return AnnualFigures(
        mean,
        sd,
        tuple(map(law.quantile, levels)),
        tuple(map(law.tvar, levels)),
        tuple(1 - law.chance_above(point) for point in points),
        tuple(map(law.stop_loss, points)),
        lattice_curve(law, max(levels, default=0.5)),
        basis,
        notices=law.notices,
    )
