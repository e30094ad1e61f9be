"""A layer's expected annual loss at every threshold of a path, without building a model for each."""

import numpy as np

from engine.core.arrays import FloatArray
from engine.core.progress import Progress, silent
from engine.distributions.frequency import Frequency
from engine.distributions.gpd import Gpd, gpd_layer_mean
from engine.distributions.pot import Pot
from engine.fitting.model import LossModel
from engine.pricing.annual import mean_after_terms
from engine.pricing.bootstrap import coarse_lattice
from engine.pricing.lattice import compound
from engine.pricing.layer import Layer
from engine.tails.ranked import Ranked
from engine.tails.stability import FitPath

_NODES_A_BLOCK = 1 << 16


def _integrals(ranked: Ranked, sums: FloatArray, path: FitPath, edges: FloatArray) -> FloatArray:
    """The integral over each cell of the number of claims above x: a row for each threshold.

    `sums[i]` is the total of the i largest claims.
    """
    counts, thresholds = path.counts[:, None], path.thresholds[:, None]
    tail = gpd_layer_mean(path.xi[:, None], path.scale[:, None], thresholds, edges[:-1], np.diff(edges))
    above = np.maximum(ranked.counts_above(edges), counts)
    excess = sums[above] - sums[counts] - np.minimum(edges, thresholds) * (above - counts)
    return np.asarray(counts * tail + np.maximum(-np.diff(excess, axis=1), 0.0))


def threshold_curve(
    ranked: Ranked, years: float, path: FitPath, layer: Layer, progress: Progress = silent
) -> FloatArray:
    """After annual terms, with Poisson counts. NaN where there is no fit, infinity where there is no mean.

    Annual terms are taken on one lattice for all thresholds, fine enough for a plot.
    """
    reaching = max(ranked.count_above(layer.retention), int(path.counts.max(initial=0)))
    sums = np.concatenate(([0.0], np.cumsum(ranked.amounts[:reaching])))
    losses = _integrals(ranked, sums, path, np.array([layer.retention, layer.top]))[:, 0] / years
    places = np.flatnonzero(np.isfinite(losses) & (losses > 0))
    if not layer.has_annual_terms or not len(places):
        return losses
    costliest = places[np.argmax(losses[places])]
    threshold = float(path.thresholds[costliest])
    tail = Gpd(float(path.xi[costliest]), float(path.scale[costliest]), threshold)
    # Claims that reach neither the layer nor a threshold play no part, and would be slow to sort.
    model = LossModel(Pot(ranked.amounts[:reaching], threshold, tail), Frequency(reaching / years))
    lattice = coarse_lattice(model, layer)
    assert lattice is not None
    edges = layer.retention + lattice.claim_edges(layer.limit)
    height = max(1, int(_NODES_A_BLOCK * lattice.step / lattice.span))
    for first in range(0, len(places), height):
        progress(first / len(places))
        block = places[first : first + height]
        heights = _integrals(ranked, sums, path.taken(block), edges) / (years * lattice.step)
        losses[block] = mean_after_terms(compound(heights, Frequency(1.0), lattice), layer, losses[block])
    return losses
