"""Parameter uncertainty of a layer's expected loss, by parametric bootstrap of the fitted tail."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from engine.core.arrays import FloatArray, IntArray
from engine.core.chunks import simulate
from engine.core.notices import Notice, Refusal, attempt, info, warning
from engine.core.progress import Progress, silent
from engine.distributions.frequency import Frequency
from engine.distributions.gpd import gpd_layer_mean
from engine.distributions.pot import Pot
from engine.fitting.model import LossModel
from engine.pricing.annual import claim_heights, lattice_span, loss_before_terms, mean_after_terms
from engine.pricing.lattice import Lattice, compound, refine
from engine.pricing.layer import Layer
from engine.pricing.price import check_priceable
from engine.tails.censoring import draw_censoring_points
from engine.tails.families import TAIL_FAMILIES
from engine.tails.fit import TailFit

RESAMPLES = 1000
LEVEL = 0.9
_CLAIMS_A_CHUNK = 50_000
_MOST_DROPPED = 0.05
FEW_CLAIMS = 100
# Far below the error of a percentile of 1,000 resamples.
_GRID_TOLERANCE = 1e-3
# Below this share of the loss before annual terms, a coarse lattice holds too few digits.
FAINT = 1e-7


@dataclass(frozen=True)
class Interval:
    """The ends of an interval of the expected loss after annual terms. `upper` may be infinite."""

    lower: float
    upper: float
    notices: tuple[Notice, ...] = ()


@dataclass(frozen=True)
class Intervals:
    """One entry a layer. `dropped` resamples could not be fitted. `notices` hold for all the layers.

    `method` completes "The interval is from ...".
    """

    layers: tuple[Interval | Refusal, ...]
    level: float
    method: str
    resamples: int = 0
    dropped: int = 0
    notices: tuple[Notice, ...] = ()


@dataclass(frozen=True, eq=False)
class _Resamples:
    """Refitted models, one a row. Column i of the body sums covers the i largest body claims."""

    threshold: float
    counts: FloatArray
    xi: FloatArray
    scale: FloatArray
    body: FloatArray
    body_counts: FloatArray
    body_sums: FloatArray
    rate_factors: FloatArray

    def integrals(self, edges: FloatArray) -> FloatArray:
        """The integral over each cell of the number of claims above x."""
        tail = gpd_layer_mean(self.xi, self.scale, self.threshold, edges[:-1], np.diff(edges))
        capped = np.minimum(edges, self.threshold)
        above = np.searchsorted(-self.body, -capped)
        excess = self.body_sums[:, above] - capped * self.body_counts[:, above]
        return np.asarray(
            self.rate_factors * (self.counts * tail + np.maximum(-np.diff(excess, axis=1), 0.0))
        )


def _rate_factors(count: int, drawn: IntArray, rate_error: float, rng: np.random.Generator) -> FloatArray:
    """What turns the error of the Poisson counts drawn into that of the model's own count law."""
    surplus = rate_error**2 * count - 1
    if abs(surplus) < 1e-9:
        return np.ones(len(drawn))
    if surplus > 0:
        return rng.gamma(count / surplus, surplus / count, len(drawn))
    # A binomial or typed count is surer than a Poisson one: draw each count in towards the one observed.
    return np.asarray((count + math.sqrt(1 + surplus) * (drawn - count)) / np.maximum(drawn, 1))


def _resample(
    tail: TailFit, body: FloatArray, rate_error: float, rng: np.random.Generator, size: int
) -> _Resamples:
    counts = rng.poisson(tail.count, size)
    width = max(int(counts.max()), 1)
    excesses = tail.model.sample(rng, size * width).reshape(size, width) - tail.threshold
    excesses[np.arange(width) >= counts[:, None]] = 0.0
    exact = None
    if not tail.excesses.exact.all():
        # Uncensored resamples would know more than the listing does, and give too narrow an interval.
        points = draw_censoring_points(tail.excesses, rng, excesses.shape)
        excesses, exact = np.minimum(excesses, points), excesses < points
    xi, scale = TAIL_FAMILIES[tail.family].refit_rows(excesses, counts, tail.threshold, exact)
    fitted = np.isfinite(xi) & np.isfinite(scale)
    factors = _rate_factors(tail.count, counts, rate_error, rng)
    # A Poisson number of claims drawn with replacement takes each one a Poisson(1) number of times. They
    # are drawn last and largest first, so that a layer's interval does not depend on the other layers.
    times = rng.poisson(1.0, (len(body), size)).T[fitted].astype(np.float64)
    body_counts, body_sums = (
        np.pad(np.cumsum(each, axis=1), ((0, 0), (1, 0))) for each in (times, times * body)
    )
    return _Resamples(
        tail.threshold,
        counts[fitted, None].astype(np.float64),
        xi[fitted, None],
        scale[fitted, None],
        body,
        body_counts,
        body_sums,
        factors[fitted, None],
    )


def _chunk(
    tail: TailFit,
    body: FloatArray,
    years: float,
    frequency: Frequency,
    rate_error: float,
    layers: Sequence[tuple[Layer, Lattice | None]],
    rng: np.random.Generator,
    size: int,
) -> FloatArray:
    """Expected losses: a row for each resample that could be fitted, a column for each layer."""
    resamples = _resample(tail, body, rate_error, rng, size)
    losses = np.empty((len(resamples.xi), len(layers)))
    for column, (layer, lattice) in enumerate(layers):
        loss = resamples.integrals(np.array([layer.retention, layer.top]))[:, 0] / years
        if lattice is not None:
            # Each resample's own rate rides in its heights, so the count law is scaled to a mean of 1.
            edges = layer.retention + lattice.claim_edges(layer.limit)
            heights = resamples.integrals(edges) / (years * lattice.step)
            loss = mean_after_terms(
                compound(heights, Frequency(1.0, frequency.contagion / frequency.mean), lattice), layer, loss
            )
        losses[:, column] = loss
    return losses


def coarse_lattice(model: LossModel, layer: Layer) -> Lattice | None:
    """The coarsest lattice that gives the fitted model's own loss well enough."""
    if not layer.has_annual_terms:
        return None
    before = loss_before_terms(model, layer)

    def mean(lattice: Lattice) -> float:
        total = compound(claim_heights(model, layer, lattice), model.frequency, lattice)
        return float(mean_after_terms(total, layer, before))

    def change(coarse: float, fine: float) -> float:
        return 0.0 if coarse == fine else abs(fine - coarse) / max(fine, coarse, 1e-6 * before)

    start = Lattice.covering(lattice_span(model, layer), layer.limit, 128)
    return refine(mean, change, start, _GRID_TOLERANCE, most_nodes=2**14)[1]


def bootstrap_intervals(
    model: LossModel,
    layers: Sequence[Layer],
    resamples: int = RESAMPLES,
    seed: int = 1,
    level: float = LEVEL,
    progress: Progress = silent,
) -> Intervals:
    """Redraws the count, the tail claims and the body, refits at the same threshold and reprices.

    A resample with an infinite mean prices an unlimited layer at infinity and stays in the ranking.
    """
    tail = model.tail
    if tail is None:
        raise Refusal("interval.no_fit", "An interval needs a tail fitted to claims: fit one first.")
    if not 0 < level < 1 or resamples < 2:
        raise Refusal(
            "interval.choices", "An interval needs a level between 0 and 100% and 2 or more resamples."
        )
    refusals = [attempt(check_priceable, model, layer) for layer in layers]
    priced = [layer for layer, refusal in zip(layers, refusals, strict=True) if refusal is None]
    if not priced:
        return Intervals(
            tuple(refusal for refusal in refusals if refusal), level, _method(resamples, 0, seed), resamples
        )
    body = model.severity.body if isinstance(model.severity, Pot) else np.empty(0)
    claims = tail.count + len(body)
    lowest = min(layer.retention for layer in priced)
    body = body[body > lowest][::-1]
    plans = [(layer, coarse_lattice(model, layer)) for layer in priced]
    chunk = partial(
        _chunk, tail, body, claims / model.frequency.mean, model.frequency, model.rate_error, plans
    )
    chunk_size = max(1, min(50, _CLAIMS_A_CHUNK // max(tail.count, claims // 10)))
    losses = np.concatenate(list(simulate(chunk, resamples, chunk_size, seed, progress)))
    if len(losses) < 2:
        raise Refusal(
            "interval.no_fit", "The resamples could not be fitted: lower the threshold.", "threshold"
        )
    found = (_interval(layer, column, level) for layer, column in zip(priced, losses.T, strict=True))
    dropped = resamples - len(losses)
    return Intervals(
        tuple(refusal or next(found) for refusal in refusals),
        level,
        _method(resamples, dropped, seed),
        resamples,
        dropped,
        tuple(_notices(tail, dropped, resamples)),
    )


def _method(resamples: int, dropped: int, seed: int) -> str:
    return f"{resamples:,} simulated listings, of which {dropped:,} could not be fitted (seed {seed})"


def _interval(layer: Layer, losses: FloatArray, level: float) -> Interval:
    # Order statistics, since interpolation fails beside an infinite loss.
    lower, upper = np.quantile(losses, [(1 - level) / 2, (1 + level) / 2], method="inverted_cdf")
    if math.isfinite(upper):
        return Interval(float(lower), float(upper))
    return infinite_upper_end(layer, float(lower))


def too_remote(layer: Layer) -> Refusal:
    cause = f"{layer.name} has no interval: its loss is too remote for the model's error to be measured."
    return Refusal("interval.remote", cause)


def infinite_upper_end(layer: Layer, lower: float) -> Interval:
    text = f"The claims cannot rule out an infinite expected loss for {layer.name}: give the layer a limit."
    return Interval(lower, math.inf, (warning("interval.infinite", text, layer.name),))


def _notices(tail: TailFit, dropped: int, resamples: int) -> list[Notice]:
    notices = []
    if dropped > _MOST_DROPPED * resamples:
        text = (
            f"{dropped:,} of {resamples:,} resamples could not be fitted and are left out of the intervals: "
            "lower the threshold to fit more claims."
        )
        notices.append(warning("interval.dropped", text))
    if (exact := tail.excesses.exact_count) < FEW_CLAIMS:
        claims = "claims" if exact == tail.count else "uncensored claims"
        text = (
            f"With {exact} {claims} in the fit the intervals are optimistic, mostly at the upper end: "
            "allow for more than they show."
        )
        notices.append(info("interval.optimistic", text))
    return notices
