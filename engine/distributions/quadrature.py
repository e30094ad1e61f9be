"""Integrals of a survival function that keep their relative accuracy however small they are."""

import math
from collections.abc import Callable

import numpy as np

from engine.core.arrays import FloatArray

Curve = Callable[[FloatArray], FloatArray]

# Stands for infinity, with room left to divide by a small scale.
FAR = 1e250

_GAUSS_NODES, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(16)
_PANEL = 0.25
_HALVINGS = _PANEL * 0.5 ** np.arange(40)
_AROUND_A_KINK = np.concatenate([-_HALVINGS, [0.0], _HALVINGS])

# The 4-point Lobatto rule and its 7-point Kronrod extension on [0, 1] (Gander and Gautschi, 2000).
_NODES = (1 + np.array([-1, -((2 / 3) ** 0.5), -(0.2**0.5), 0, 0.2**0.5, (2 / 3) ** 0.5, 1])) / 2
_KRONROD = np.array([77, 432, 625, 672, 625, 432, 77]) / 2940
_LOBATTO = np.array([1, 0, 5, 0, 5, 0, 1]) / 12
_BLOCK = 2**15


def log_panel_moment(
    log_sf: Curve, order: float, *, reach: float, typical: float, splits: FloatArray, kinks: FloatArray
) -> float:
    """k int_0^reach t^(k-1) S(t) dt, by Gauss-Legendre panels in ln t.

    S must be flat far below `typical`. Panels end at each of `splits`, and shrink towards each of `kinks`.
    """
    top = math.log(reach)
    bottom = math.log(min(reach, max(typical, 1 / FAR))) - 45
    near_kinks = np.log(kinks[kinks > 0])[:, None] + _AROUND_A_KINK
    cuts = np.concatenate([np.arange(bottom, top, _PANEL), np.log(splits[splits > 0]), near_kinks.ravel()])
    edges = np.append(np.unique(cuts[(cuts >= bottom) & (cuts < top)]), top)
    halves = np.diff(edges)[:, None] / 2
    log_t = (edges[:-1, None] + halves * (1 + _GAUSS_NODES)).ravel()
    heights = np.exp(order * log_t + log_sf(np.exp(log_t)))
    flat_start = np.exp(order * bottom + log_sf(np.exp([bottom]))[0])
    return float(flat_start + order * np.sum(heights * (halves * _GAUSS_WEIGHTS).ravel()))


def cell_areas(sf: Curve, starts: FloatArray, widths: FloatArray) -> FloatArray:
    """The integral of a falling curve over each finite cell, halving only the cells that need it."""
    areas = np.zeros(starts.size)
    for first in range(0, starts.size, _BLOCK):
        block = slice(first, first + _BLOCK)
        areas[block] = _block_areas(sf, starts[block], widths[block])
    return areas


def _block_areas(sf: Curve, starts: FloatArray, widths: FloatArray) -> FloatArray:
    areas = np.zeros(starts.size)
    at_least = np.zeros(starts.size)
    cells = np.arange(starts.size)
    while cells.size:
        points = starts[:, None] + widths[:, None] * _NODES
        heights = sf(points.ravel()).reshape(points.shape)
        fine, coarse = heights @ _KRONROD, heights @ _LOBATTO
        np.maximum.at(at_least, cells, widths * heights[:, -1])
        rough = (
            (np.abs(fine - coarse) > 1e-10 * fine + 1e-305)
            & (widths * heights[:, 0] > 1e-16 * at_least[cells])
            # Any narrower, and the two rules differ by the rounding of their points.
            & (widths > 1e-11 * starts + 1e-305)
            # Only rounding in the curve itself keeps so many cells rough, and halving does not cure that.
            & (cells.size < 16 * areas.size + 4096)
        )
        np.add.at(areas, cells[~rough], (widths * fine)[~rough])
        halves = widths[rough] / 2
        starts = np.concatenate([starts[rough], starts[rough] + halves])
        widths, cells = np.tile(halves, 2), np.tile(cells[rough], 2)
    return areas
