"""What a layer pays in a year, C = min((Z - D)+, A), as a risk."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from engine.core.arrays import FloatArray
from engine.core.notices import Refusal
from engine.core.progress import Progress, silent
from engine.fitting.model import LossModel
from engine.pricing.annual import AnnualLoss, annual_loss, chance_of_reaching, claim_heights
from engine.pricing.lattice import Lattice, compound
from engine.pricing.layer import Layer
from engine.pricing.principles.claim import ClaimRisk, too_large
from engine.pricing.principles.panels import panels
from engine.pricing.principles.risk import Integrand, Nodes, Risk, tilted_by

_NODES, _MOST_NODES = 2**15, 2**19
_WIDENING, _MOST_GRIDS = 4, 40
# The share of the chance of any loss at which the grid gives way to a continuation, well above its noise.
_FLOOR = 1e-10
# A continuation without a heavy tail is a guess, and may carry no more than this share of an integral.
_MOST_GUESSED = 0.01
_LARGEST_EXPONENT = 700.0


@dataclass(frozen=True, eq=False)
class _Curve:
    """P(Z > z) is `heights[j]` between `edges[j]` and `edges[j + 1]`."""

    edges: FloatArray
    heights: FloatArray

    @property
    def end(self) -> float:
        return float(self.edges[-1])

    def nodes(self, start: float, stop: float) -> Nodes:
        edges = np.clip(self.edges, start, max(start, stop)) - start
        widths = np.diff(edges)
        used = widths > 0
        return Nodes(np.log((edges[1:] - widths / 2)[used]), np.log(widths[used]), np.log(self.heights[used]))


def _too_rare() -> Refusal:
    return Refusal(
        "principle.too_rare",
        "The premium rests on years too rare to measure: lower a, the level or the aggregate deductible.",
        "a",
    )


@dataclass(eq=False)
class YearRisk(Risk):
    """`progress` is called while the law of the year is worked out, which happens once, when first needed."""

    model: LossModel
    layer: Layer
    progress: Progress = silent

    @classmethod
    def worked_out(cls, model: LossModel, layer: Layer, progress: Progress = silent) -> "YearRisk":
        """One that can be kept and shared: its long work is done, and it no longer holds `progress`."""
        risk = cls(model, layer, progress)
        _ = risk.mean, risk.sd, risk._curve
        risk.progress = silent
        return risk

    @cached_property
    def _claim(self) -> ClaimRisk:
        return ClaimRisk(self.model.severity, self.layer.retention, self.layer.limit)

    @cached_property
    def _loss(self) -> AnnualLoss:
        layer = self.layer
        if layer.unlimited and math.isfinite(layer.annual_limit):
            # The same cover, but with a finite mean before the annual terms.
            layer = replace(layer, limit=layer.aggregate_deductible + layer.annual_limit)
        return annual_loss(self.model, layer, self.progress)

    @property
    def _heavy(self) -> bool:
        """The rarest years are then one large claim."""
        return math.isinf(self._claim.maximum) and self.model.severity.decay_rate == 0

    @property
    def tail_index(self) -> float:
        return math.inf if math.isfinite(self.maximum) else self._claim.tail_index

    @property
    def maximum(self) -> float:
        count, largest = self.model.frequency, self._claim.maximum
        if count.mean == 0 or largest == 0:
            return 0.0
        most_claims = round(-count.mean / count.contagion) if count.contagion < 0 else math.inf
        return min(max(most_claims * largest - self.layer.aggregate_deductible, 0.0), self.layer.annual_limit)

    @property
    def mean(self) -> float:
        if self.tail_index <= 1:
            return math.inf
        return self._loss.mean if self.maximum else 0.0

    @property
    def sd(self) -> float:
        if self.tail_index <= 2:
            return math.inf
        return self._loss.sd if self.maximum else 0.0

    def quantile(self, level: float) -> float:
        curve = self._curve
        passed = np.flatnonzero(curve.heights <= (1 - level) * (1 + 1e-9))
        if not passed.size and curve.end < self._top and curve.heights.size:
            raise _too_rare()
        total = float(curve.edges[passed[0]]) if passed.size else curve.end
        return min(max(total - self.layer.aggregate_deductible, 0.0), self.maximum)

    def log_integral(self, integrand: Integrand, start: float = 0.0) -> float:
        floor = self.layer.aggregate_deductible + start
        measured = self._curve.nodes(floor, self._top).log_integral(integrand)
        if self._curve.end >= self._top or not self._curve.heights.size:
            return measured
        continued = self._continuation(floor).log_integral(integrand)
        whole = float(np.logaddexp(measured, continued))
        # Beyond a start, a small excess matters only as a share of that start, which the caller adds back.
        if not start and not self._heavy and continued > whole + math.log(_MOST_GUESSED):
            raise _too_rare()
        return whole

    def tilted(self, a: float) -> tuple[float, float]:
        if self.maximum == 0:
            return 0.0, 0.0
        if math.isfinite(self.layer.annual_limit):
            return tilted_by(self.log_integral, a)
        log_mgf, slope = self._tilted_before_terms(a)
        deductible = self.layer.aggregate_deductible
        if not deductible:
            return log_mgf, slope
        # e^(aC) = 1 + e^(-aD) (e^(aZ) - e^(a min(Z, D))), and the grid need only reach D.
        log_kept, kept_slope = tilted_by(self._curve.nodes(0.0, deductible).log_integral, a)
        passed = -math.expm1(log_kept - log_mgf)
        if passed < 0.05:  # The difference has few digits left, and the tail itself is light.
            return tilted_by(self.log_integral, a)
        log_paid = float(np.logaddexp(0.0, log_mgf - a * deductible + math.log(passed)))
        paid_slope = slope - deductible - (1 - passed) * (kept_slope - deductible)
        return log_paid, paid_slope * math.exp(log_mgf - a * deductible - log_paid)

    def _tilted_before_terms(self, a: float) -> tuple[float, float]:
        """From ln M = ln P(M_Y(a)), with no grid."""
        count = self.model.frequency
        log_claim, claim_slope = self._claim.tilted(a)
        if count.contagion < 0 and log_claim > 1:
            chance = -count.contagion
            rest = chance + (1 - chance) * math.exp(-log_claim)
            return count.mean / chance * (log_claim + math.log(rest)), count.mean * claim_slope / rest
        shift = math.expm1(min(log_claim, _LARGEST_EXPONENT))
        if count.contagion * shift >= 1:
            cause = "E exp(aV) of the year is infinite at this a, as the count varies so much: lower a."
            raise Refusal("principle.no_mgf", cause, "a")
        if log_claim > _LARGEST_EXPONENT:
            raise too_large()
        slope = count.mean * (1 + shift) * claim_slope / (1 - count.contagion * shift)
        return float(count.log_pgf_shifted(shift)), slope

    @property
    def _top(self) -> float:
        """The total beyond which no more is paid."""
        return self.layer.aggregate_deductible + self.maximum

    def _first_grid(self, share: float) -> tuple[float, int]:
        """A span that holds the bulk of the years, and nodes enough to resolve a claim within it."""
        law, count = self.model.severity, self.model.frequency
        retention, losses = self.layer.retention, count.mean * share
        large = float(law.isf(share * 0.25 / max(losses, 1.0))) - retention
        large = min(large, self._claim.maximum)
        first, second = (law.layer_moment(retention, large, order) for order in (1, 2))
        sd = math.sqrt(count.mean * max(second + count.contagion * first**2, 0.0))
        span = min(large + count.mean * first + 6 * sd, self._top)
        return span, int(np.clip(100 * span / math.sqrt(second / share), _NODES, _MOST_NODES))

    @cached_property
    def _curve(self) -> _Curve:
        """Ever wider grids, each used where the last ended, so that the step stays small beside the total.

        Only the lower half of each is used: the tilt magnifies rounding towards the far end.
        """
        share = chance_of_reaching(self.model, self.layer)
        edges, heights = [np.zeros(1)], [np.empty(0)]
        if self.maximum > 0 and share > 0:
            span, nodes = self._first_grid(share)
            floor, end = _FLOOR * float(self.model.frequency.chance_of_any(share)), 0.0
            for number in range(_MOST_GRIDS):
                self.progress(number / (number + 3))
                lattice = Lattice.covering(2 * span, self.layer.limit, nodes)
                claims = claim_heights(self.model, self.layer, lattice)
                survival = compound(claims, self.model.frequency, lattice).survival
                first, last = math.floor(end / lattice.step + 1e-7), math.ceil(span / lattice.step)
                faint = np.flatnonzero(survival[first:last] < floor)
                last = first + int(faint[0]) if faint.size else last
                heights.append(survival[first:last])
                edges.append(lattice.step * np.arange(first + 1.0, last + 1))
                end = max(end, lattice.step * last)
                if faint.size or end >= self._top:
                    break
                span = min(span * _WIDENING, self._top)
        return _Curve(np.concatenate(edges), np.concatenate(heights))

    def _continued_log_sf(self) -> Callable[[FloatArray], FloatArray]:
        """In proportion to one claim's under a heavy tail; otherwise the last slope goes on."""
        curve, claim = self._curve, self._claim
        last = math.log(curve.heights[-1])
        if self._heavy:
            at_end = float(claim.log_sf(np.array([curve.end]))[0])
            return lambda total: last + claim.log_sf(total) - at_end
        # The floor, not the last height: the curve of a limited layer may drop through it at an atom.
        last = min(last, math.log(_FLOOR * curve.heights[0]))
        earlier = np.flatnonzero(np.log(curve.heights) >= last + 5)[-1]
        rate = (math.log(curve.heights[earlier]) - last) / (curve.end - curve.edges[earlier])
        return lambda total: last - rate * (total - curve.end)

    def _continuation(self, floor: float) -> Nodes:
        """Nodes beyond the grids, with t measured from `floor`."""
        start, log_sf = max(floor, self._curve.end), self._continued_log_sf()
        none = np.empty(0)
        beyond = panels(lambda t: log_sf(start + t), self._top - start, start, self.tail_index, none, none)
        log_gap = math.log(start - floor) if start > floor else -math.inf
        return Nodes(np.logaddexp(log_gap, beyond.log_t), beyond.log_weight, beyond.log_sf)
