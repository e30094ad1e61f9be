"""What a layer pays in a year: C = min((Z - D)+, A), for the total Z of its claim losses (Sundt 1991)."""

import math
from dataclasses import dataclass, replace

import numpy as np

from engine.core.arrays import FloatArray
from engine.core.formats import percent
from engine.core.notices import Notice, info, warning
from engine.core.progress import Progress, silent
from engine.fitting.model import LossModel
from engine.pricing.lattice import AnnualTotal, Lattice, compound, compound_by_count, refine
from engine.pricing.layer import Layer

TOLERANCE = 1e-4
_FIRST_NODES = 4096
# A share of the loss before annual terms that is not worth the grid it would take.
_TOO_REMOTE = 1e-25


@dataclass(frozen=True)
class AnnualLoss:
    """`reinstatement_factor` is the expected reinstatement premium for each unit of up-front premium."""

    mean: float
    sd: float
    chance_of_loss: float
    chance_of_exhaustion: float
    reinstatement_factor: float
    notices: tuple[Notice, ...] = ()


_NO_LOSS = AnnualLoss(0.0, 0.0, 0.0, 0.0, 0.0)


def loss_before_terms(model: LossModel, layer: Layer) -> float:
    return model.frequency.mean * model.severity.layer_moment(layer.retention, layer.limit)


def _variance_before_terms(model: LossModel, layer: Layer) -> float:
    first, second = (model.severity.layer_moment(layer.retention, layer.limit, order) for order in (1, 2))
    return max(0.0, model.frequency.mean * (second + model.frequency.contagion * first**2))


def chance_of_reaching(model: LossModel, layer: Layer) -> float:
    """The share of claims above the retention."""
    return float(model.severity.sf(np.array([layer.retention]))[0])


def _reach(model: LossModel, layer: Layer) -> float:
    """A total that needs so many more losses than are expected that nothing beyond it counts."""
    losses = model.frequency.thinned(chance_of_reaching(model, layer))
    spread = 1 + max(losses.contagion, 0.0)
    count = losses.mean + 10 * math.sqrt(losses.mean * spread) + 25 * spread
    rare_claim = float(model.severity.isf(1e-30 * chance_of_reaching(model, layer)))
    largest = min(layer.limit, rare_claim - layer.retention) if rare_claim > layer.retention else layer.limit
    return layer.aggregate_deductible + count * largest


def _tail_lattice(model: LossModel, layer: Layer) -> Lattice:
    """Reaches as far beyond the deductible as the total goes with any chance that counts."""
    lattice = Lattice.covering(_reach(model, layer), layer.limit, _FIRST_NODES)
    total = _annual_total(model, layer, lattice)
    nodes = np.count_nonzero(total.survival > 1e-10 * total.chance_above(layer.aggregate_deductible))
    span = max(float(nodes) * lattice.step, layer.aggregate_deductible) + 2 * lattice.step
    return Lattice.covering(span, layer.limit, _FIRST_NODES)


def lattice_span(model: LossModel, layer: Layer) -> float:
    """How far the law of Z is needed: to D + A, or with no annual limit only to D."""
    if math.isinf(layer.annual_limit):
        return layer.aggregate_deductible
    return min(layer.aggregate_deductible + layer.annual_limit, _reach(model, layer))


def claim_heights(model: LossModel, layer: Layer, lattice: Lattice) -> FloatArray:
    return model.severity.integrals(layer.retention + lattice.claim_edges(layer.limit)) / lattice.step


def mean_after_terms(total: AnnualTotal, layer: Layer, before_terms: FloatArray | float) -> FloatArray:
    """E C. With no annual limit it is E Z - E min(Z, D), since the lattice does not hold the whole tail."""
    if math.isinf(layer.annual_limit):
        return np.maximum(before_terms - total.layer_moment(0.0, layer.aggregate_deductible), 0.0)
    return total.layer_moment(layer.aggregate_deductible, layer.annual_limit)


def _annual_total(model: LossModel, layer: Layer, lattice: Lattice) -> AnnualTotal:
    heights = claim_heights(model, layer, lattice)
    total = compound(heights, model.frequency, lattice)
    lost_in_noise = total.chance_at_least(lattice.span) < 1e-7 * total.survival[0]
    if (
        lost_in_noise
        and model.frequency.mean * heights[0] < 1
        and -0.5 < model.frequency.contagion * heights[0] < 1
    ):
        return compound_by_count(heights, model.frequency, lattice)
    return total


def _change(coarse: AnnualLoss, fine: AnnualLoss) -> float:
    """The largest move: of an amount, relative; of a chance, absolute and a tenth of relative."""
    negligible = 1e-7 * fine.chance_of_loss
    moves = (
        (coarse.mean, fine.mean, fine.mean),
        (coarse.sd, fine.sd, max(fine.sd, 0.1 * fine.mean)),
        (coarse.reinstatement_factor, fine.reinstatement_factor, fine.reinstatement_factor),
        (coarse.chance_of_loss, fine.chance_of_loss, min(1, 10 * fine.chance_of_loss)),
        (
            coarse.chance_of_exhaustion,
            fine.chance_of_exhaustion,
            min(1, 10 * max(fine.chance_of_exhaustion, negligible)),
        ),
    )
    return max((abs(new - old) / (scale or old) for old, new, scale in moves if new != old), default=0.0)


def annual_loss(model: LossModel, layer: Layer, progress: Progress = silent) -> AnnualLoss:
    """From the moments where there are no annual terms; otherwise on a lattice, refined until it settles.

    Reinstatement j restores E min((Z - D - (j - 1) L)+, L), paid for pro rata to amount.
    """
    before = loss_before_terms(model, layer)
    deductible, limit = layer.aggregate_deductible, layer.limit
    any_loss = float(model.frequency.chance_of_any(chance_of_reaching(model, layer)))
    if before == 0:
        return _NO_LOSS
    variance = _variance_before_terms(model, layer) if math.isinf(layer.annual_limit) else math.nan
    if not layer.has_annual_terms:
        return AnnualLoss(before, math.sqrt(variance), any_loss, 0.0, layer.unlimited_rate * before / limit)

    def evaluate(lattice: Lattice) -> AnnualLoss:
        total = _annual_total(model, layer, lattice)
        if math.isinf(layer.annual_limit) and lattice.span == deductible:
            mean = float(mean_after_terms(total, layer, before))
            square = (
                variance + before**2 - float(total.layer_moment(0.0, deductible, 2)) - 2 * deductible * mean
            )
        else:
            mean, square = (float(total.layer_moment(deductible, layer.annual_limit, n)) for n in (1, 2))
        if mean < _TOO_REMOTE * before:
            return _NO_LOSS
        restored = layer.unlimited_rate * mean + sum(
            rate * float(total.layer_moment(deductible + index * limit, limit))
            for index, rate in enumerate(layer.reinstatements or ())
        )
        top = deductible + layer.annual_limit
        return AnnualLoss(
            mean=mean,
            sd=math.sqrt(max(0.0, square - mean**2)),
            chance_of_loss=total.chance_above(deductible) if deductible else any_loss,
            chance_of_exhaustion=total.chance_at_least(top) if math.isfinite(top) else 0.0,
            reinstatement_factor=restored / limit,
        )

    lattice = Lattice.covering(lattice_span(model, layer), limit, _FIRST_NODES)
    if math.isinf(layer.annual_limit) and not layer.unlimited and evaluate(lattice).mean < 1e-3 * before:
        # The deductible takes nearly all, so the subtraction has few digits left: sum the tail itself.
        lattice = _tail_lattice(model, layer)
    loss, _, moved = refine(evaluate, _change, lattice, TOLERANCE, progress=progress)
    return replace(loss, notices=_notices(layer, loss, moved))


def _notices(layer: Layer, loss: AnnualLoss, moved: float) -> tuple[Notice, ...]:
    if loss.mean == 0:
        text = (
            f"The aggregate deductible of {layer.name} is passed too rarely to measure, so its loss shows "
            "as 0: check the deductible."
        )
        return (info("price.too_remote", text, layer.name),)
    if moved >= TOLERANCE:
        text = (
            f"The figures of {layer.name} still moved by {percent(moved)} on the finest grid: "
            "read them to that accuracy, or narrow the annual terms."
        )
        return (warning("price.grid", text, layer.name),)
    return ()
