"""Gauss panels in ln t under a survival function, as far out as a power tail matters."""

import math

import numpy as np

from engine.core.arrays import FloatArray
from engine.distributions.quadrature import FAR, Curve
from engine.pricing.principles.risk import Nodes

_FINE, _COARSE = (np.polynomial.legendre.leggauss(order) for order in (16, 2))
_MANY_PANELS = 20_000
_HALVINGS = 0.25 * 0.5 ** np.arange(42)
_AROUND_A_KINK = np.concatenate([-_HALVINGS, [0.0], _HALVINGS])


def _gauss(edges: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Points in ln t, and ln of their weights in t."""
    points, weights = _COARSE if edges.size > _MANY_PANELS else _FINE
    halves = np.diff(edges)[:, None] / 2
    log_t = (edges[:-1, None] + halves * (1 + points)).ravel()
    return log_t, log_t + np.log(halves * weights).ravel()


def _beyond_floats(log_sf: Curve, tail_index: float) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Past FAR, S is a power of t times a power of ln t, the latter read off two points."""
    top = math.log(FAR)
    halfway, last = log_sf(np.array([math.sqrt(FAR), FAR]))
    slow = (last - halfway + tail_index * top / 2) / math.log(2) if last > -np.inf else 0.0
    log_t, log_weight = _gauss(top + np.append(0.0, np.geomspace(1.0, 1e11, 120)))
    return log_t, log_weight, last - tail_index * (log_t - top) + slow * np.log(log_t / top)


def panels(
    log_sf: Curve, reach: float, typical: float, tail_index: float, splits: FloatArray, kinks: FloatArray
) -> Nodes:
    """Nodes on (0, reach). Panels end at each of `splits`, and shrink towards `kinks` and the end."""
    if not reach > 0:
        return Nodes(np.empty(0), np.empty(0), np.empty(0))
    top = math.log(min(reach, FAR))
    middle = min(top, math.log(max(typical, 1 / FAR)))
    near_kinks = np.append(np.log(kinks[kinks > 0]), top)[:, None] + _AROUND_A_KINK
    steps = np.concatenate([np.arange(-46.0, -10, 2), np.arange(-10, 30, 0.25), np.arange(30.0, 1200, 2)])
    cuts = np.concatenate([middle + steps, np.log(splits[splits > 0]), near_kinks.ravel()])
    log_t, log_weight = _gauss(np.unique(cuts[cuts <= top]))
    heights = log_sf(np.exp(log_t))
    if math.isfinite(reach) or math.isinf(tail_index):
        return Nodes(log_t, log_weight, heights)
    far = _beyond_floats(log_sf, tail_index)
    return Nodes(np.append(log_t, far[0]), np.append(log_weight, far[1]), np.append(heights, far[2]))
