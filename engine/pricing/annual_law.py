"""The whole law of what a layer pays in a year, on a lattice refined until the figures asked for settle."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

from engine.core.arrays import FloatArray
from engine.core.formats import percent
from engine.core.notices import Notice, Refusal, warning
from engine.core.progress import Progress, silent
from engine.distributions.frequency import Frequency
from engine.fitting.model import LossModel
from engine.pricing.annual import (
    TOLERANCE,
    chance_of_reaching,
    claim_heights,
    lattice_span,
    loss_before_terms,
)
from engine.pricing.lattice import MOST_NODES, AnnualTotal, Lattice, compound, refine
from engine.pricing.layer import Layer

Compounder = Callable[[FloatArray, Frequency, Lattice], AnnualTotal]

GROUND_UP = Layer(math.inf, 0.0)
HIGHEST_LEVEL = 1 - 1e-9
_FIRST_NODES = 2**15
_SCOUT_NODES = 2**11
_MOST_RESIZINGS = 40
# An annual limit within this many spans is taken into the lattice, so that no tail is left to subtract.
_NEAR = 4


@dataclass(frozen=True, eq=False)
class AnnualLaw:
    """C = min((Z - deductible)+, cap), for a total Z known as far as its lattice goes.

    `mean` is that of the whole law, so what lies beyond the lattice still counts in a stop loss.
    """

    total: AnnualTotal
    mean: float
    deductible: float = 0.0
    cap: float = math.inf
    notices: tuple[Notice, ...] = ()

    @property
    def reach(self) -> float:
        """The largest C that the lattice holds."""
        return min(self.cap, self.total.step * len(self.total.survival) - self.deductible)

    def steps(self) -> tuple[FloatArray, FloatArray]:
        """Edges from 0 to `reach`, and P(C > x) between each edge and the next."""
        heights, edges = self.total.covered(self.deductible, self.cap)
        return edges, heights

    def chance_above(self, amount: float) -> float:
        if amount < 0:
            return 1.0
        return 0.0 if amount >= self.cap else self.total.chance_above(self.deductible + amount)

    def quantile(self, level: float) -> float:
        """The first node at which the distribution function reaches `level`; `reach` if none does."""
        reached = self.total.survival <= (1 - level) * (1 + 1e-9)
        node = int(reached.argmax()) if reached.any() else len(reached)
        return min(max(node * self.total.step - self.deductible, 0.0), self.cap)

    def stop_loss(self, amount: float) -> float:
        """E (C - amount)+"""
        if amount >= self.cap:
            return 0.0
        if amount <= 0:
            return self.mean - amount
        if self.reach == self.cap:
            return float(self.total.layer_moment(self.deductible + amount, self.cap - amount))
        if self.chance_above(amount) == 0 and self.mean < math.inf and self._rest(amount) < 1e-9 * self.mean:
            return 0.0
        return max(self._rest(amount), 0.0)

    def _rest(self, amount: float) -> float:
        return self.mean - float(self.total.layer_moment(self.deductible, amount))

    def tvar(self, level: float) -> float:
        quantile = self.quantile(level)
        return min(quantile + self.stop_loss(quantile) / (1 - level), self.cap)


def before_terms(layer: Layer) -> Layer:
    """The same cover on each claim, with no annual terms."""
    return Layer(layer.limit, layer.retention)


def check_asked(levels: Sequence[float], points: Sequence[float]) -> None:
    if not all(0 < level <= HIGHEST_LEVEL for level in levels):
        cause = "A level must lie above 0% and at most at 99.9999999%: type it like 99.5%."
        raise Refusal("annual.level", cause, "levels")
    if not all(0 <= point < math.inf for point in points):
        raise Refusal("annual.point", "An annual loss must be an amount of 0 or more.", "points")


def law_on(model: LossModel, layer: Layer, lattice: Lattice, compounder: Compounder = compound) -> AnnualLaw:
    """The law on this lattice, with no check of its accuracy."""
    total = compounder(claim_heights(model, layer, lattice), model.frequency, lattice)
    deductible, cap = layer.aggregate_deductible, layer.annual_limit
    if math.isinf(cap):
        before = loss_before_terms(model, layer) if model.frequency.mean else 0.0
        mean = max(before - float(total.layer_moment(0.0, deductible)), 0.0)
    elif lattice.span >= deductible + cap:
        mean = float(total.layer_moment(deductible, cap))
    else:
        wide = Lattice.covering(max(lattice_span(model, layer), lattice.span), layer.limit, _FIRST_NODES)
        limited = compound(claim_heights(model, layer, wide), model.frequency, wide)
        mean = max(
            float(limited.layer_moment(0.0, deductible + cap) - total.layer_moment(0.0, deductible)), 0.0
        )
    return AnnualLaw(total, mean, deductible, cap)


def span_for(model: LossModel, layer: Layer, level: float, point: float = 0.0) -> float:
    """How far a lattice of Z must go to hold the quantile of C at `level`, and C = `point`."""
    frequency, deductible = model.frequency, layer.aggregate_deductible
    top = deductible + layer.annual_limit
    reaching = chance_of_reaching(model, layer)
    chance = min((1 - level) / (2 * max(frequency.mean, 1)), reaching / 2)
    large = min(float(model.severity.isf(chance)) - layer.retention, layer.limit, top) if reaching else 0.0
    span = 0.0
    if 0 < large < 1e150:
        first, second = (model.severity.layer_moment(layer.retention, large, order) for order in (1, 2))
        variance = max(frequency.mean * (second + frequency.contagion * first**2), 0.0)
        span = large + frequency.mean * first + 4 * math.sqrt(variance)
    elif large > 0:
        raise Refusal("annual.too_heavy", "The tail is too heavy to reach this level: set a limit.", "levels")
    span = max(span if level else 0.0, deductible + point) or min(layer.limit, 1.0)

    def scouted(span: float) -> float:
        """The quantile of Z on a rough lattice, a little high."""
        scout = Lattice.covering(span, layer.limit, _SCOUT_NODES)
        total = compound(claim_heights(model, layer, scout), frequency, scout)
        return AnnualLaw(total, math.nan).quantile(level) + 8 * scout.step

    if frequency.chance_of_any(reaching) > 1 - level:
        for _ in range(_MOST_RESIZINGS):
            needed = max(scouted(span), deductible + point)
            if span < min(needed, top):
                span *= 2
            elif span > 8 * needed:
                span = 2 * needed
            else:
                break
    return top if top <= _NEAR * span else span


def _change(coarse: AnnualLaw, fine: AnnualLaw, levels: Sequence[float], points: Sequence[float]) -> float:
    """The largest move: of an amount, relative; of a chance, absolute."""

    def move(old: float, new: float, floor: float = 0.0) -> float:
        return 0.0 if old == new else abs(new - old) / max(new, old, floor)

    moves = [0.0]
    for level in levels:
        quantile = fine.quantile(level)
        moves += [move(coarse.quantile(level), quantile), move(coarse.tvar(level), fine.tvar(level))]
        if 0 < quantile < fine.cap:
            # A node can stay put by luck, so the step itself has to be small beside it.
            moves.append(fine.total.step / (quantile + fine.deductible) / 2)
    for point in points:
        # A stop loss this far below the mean is a difference with no more digits to give.
        moves.append(move(coarse.stop_loss(point), fine.stop_loss(point), 1e-6 * fine.mean))
        moves.append(abs(coarse.chance_above(point) - fine.chance_above(point)))
    return max(moves)


def settled(
    build: Callable[[Lattice], AnnualLaw],
    lattice: Lattice,
    levels: Sequence[float],
    points: Sequence[float],
    most_nodes: int,
    progress: Progress,
) -> AnnualLaw:
    """Halves the step until the figures at `levels` and `points` stop moving, or warns that they have not."""

    def change(coarse: AnnualLaw, fine: AnnualLaw) -> float:
        return _change(coarse, fine, levels, points)

    law, _, moved = refine(build, change, lattice, TOLERANCE, most_nodes, progress)
    if moved < TOLERANCE:
        return law
    text = f"The annual loss still moved by {percent(moved)} on the finest grid: read it to that accuracy."
    return replace(law, notices=(warning("annual.grid", text),))


def annual_law(
    model: LossModel,
    layer: Layer = GROUND_UP,
    levels: Sequence[float] = (0.995,),
    points: Sequence[float] = (),
    progress: Progress = silent,
    compounder: Compounder = compound,
    most_nodes: int = MOST_NODES,
) -> AnnualLaw:
    """The law of C after the layer's annual terms; `before_terms(layer)` gives that of Z.

    It reaches the highest of `levels` and `points`, and its figures there are good to 1 in 10,000.
    """
    check_asked(levels, points)
    span = span_for(model, layer, max(levels, default=0.0), max(points, default=0.0))
    lattice = Lattice.covering(span, layer.limit, min(_FIRST_NODES, most_nodes // 16))
    build = partial(law_on, model, layer, compounder=compounder)
    return settled(build, lattice, levels, points, most_nodes, progress)
