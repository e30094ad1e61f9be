"""The profile-likelihood interval of a layer's expected loss under a Pareto or generalised Pareto tail."""

import math
from collections.abc import Sequence

import numpy as np

from engine.core.arrays import FloatArray
from engine.core.notices import Refusal, attempt, info
from engine.core.progress import Progress, part, silent
from engine.distributions import empirical
from engine.distributions.frequency import Frequency
from engine.distributions.gpd import gpd_layer_mean
from engine.distributions.pot import Pot
from engine.fitting.model import LossModel
from engine.pricing.annual import loss_before_terms, mean_after_terms
from engine.pricing.bootstrap import (
    FAINT,
    FEW_CLAIMS,
    LEVEL,
    Interval,
    Intervals,
    coarse_lattice,
    infinite_upper_end,
    too_remote,
)
from engine.pricing.lattice import compound
from engine.pricing.layer import Layer
from engine.pricing.price import check_priceable
from engine.pricing.region import Region, Trial, poisson_factor
from engine.tails.fit import TailFit

_NODES_AT_ONCE = 2**17


def profile_intervals(
    model: LossModel, layers: Sequence[Layer], level: float = LEVEL, progress: Progress = silent
) -> Intervals:
    """The least and greatest loss, after annual terms, of any tail and rate that the claims do not reject."""
    tail = model.tail
    if tail is None or tail.covariance is None:
        cause = "A profile interval needs a fitted tail with xi above -0.5: use the bootstrap."
        raise Refusal("interval.no_fit", cause)
    region, found = Region.of(tail, level), []
    for index, layer in enumerate(layers):
        stage = part(progress, index / len(layers), (index + 1) / len(layers))
        found.append(attempt(_interval, model, tail, region, layer, stage))
    counted = "and of the number of claims" if model.rate_error else "with the number of claims as typed"
    notices = []
    if (exact := tail.excesses.exact_count) < FEW_CLAIMS:
        claims = "claims" if exact == tail.count else "uncensored claims"
        text = (
            f"With {exact} {claims} in the fit the intervals are a little optimistic, mostly at the upper "
            "end: allow for more than they show."
        )
        notices.append(info("interval.optimistic", text))
    method = f"the profile likelihood of the tail {counted}"
    return Intervals(tuple(found), level, method, notices=tuple(notices))


def _interval(model: LossModel, tail: TailFit, region: Region, layer: Layer, progress: Progress) -> Interval:
    progress(0.0)
    check_priceable(model, layer)
    body = model.severity.body if isinstance(model.severity, Pot) else np.empty(0)
    years = (tail.count + len(body)) / model.frequency.mean
    body = body[body > layer.retention]
    lattice = coarse_lattice(model, layer)
    unit_count = Frequency(1.0, model.frequency.contagion / model.frequency.mean)

    # Claims under the threshold are one more count, with the variance of the sum of their losses. What the
    # count law adds to a Poisson error is shared with the tail, so that much of the body follows the tail.
    shared = max(model.rate_error**2 - 1 / tail.count, 0.0)
    following = shared / model.rate_error**2 if shared else 0.0
    losses = np.minimum(body - layer.retention, layer.limit)
    body_error = math.sqrt(float(np.sum((losses / losses.sum()) ** 2)) + shared * (1 - following))

    def integrals(trial: Trial, edges: FloatArray) -> FloatArray:
        """The integral over each cell of the yearly number of claims above x."""
        factor = poisson_factor(trial.counts[0], model.rate_error)[:, None]
        xi, scale = trial.xi[:, None], trial.scale[:, None]
        total = factor * tail.count * gpd_layer_mean(xi, scale, tail.threshold, edges[:-1], np.diff(edges))
        if len(body):
            own = poisson_factor(trial.counts[1], body_error)[:, None]
            total += own * factor**following * empirical.cell_totals(body, edges)
        return np.asarray(total / years)

    def loss(trial: Trial) -> FloatArray:
        progress(0.5)
        means = integrals(trial, np.array([layer.retention, layer.top]))[:, 0]
        if lattice is None:
            return means
        edges = layer.retention + lattice.claim_edges(layer.limit)
        at_once = max(1, _NODES_AT_ONCE // lattice.nodes)
        for first in range(0, len(means), at_once):
            progress(0.5)
            rows = slice(first, first + at_once)
            heights = integrals(Trial(trial.xi[rows], trial.scale[rows], trial.counts[:, rows]), edges)
            total = compound(heights / lattice.step, unit_count, lattice)
            means[rows] = mean_after_terms(total, layer, means[rows])
        return means

    lower, upper = region.range_of(loss, 2 if len(body) else 1, costly=lattice is not None)
    if lattice is not None:
        noise = FAINT * loss_before_terms(model, layer)
        if upper < noise < math.inf:
            raise too_remote(layer)
        lower = 0.0 if lower < noise < math.inf else lower
    return Interval(lower, upper) if math.isfinite(upper) else infinite_upper_end(layer, lower)
