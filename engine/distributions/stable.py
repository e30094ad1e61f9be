"""Elementary functions in forms that keep their digits at removable singularities and in far tails."""

import numpy as np
from numpy.typing import ArrayLike

from engine.core.arrays import FloatArray


def expm1_over(rate: ArrayLike, y: ArrayLike) -> FloatArray:
    """(e^(rate y) - 1) / rate, the integral of e^(rate t) up to y <= inf. It is y at rate 0."""
    with np.errstate(all="ignore"):
        product = np.multiply(rate, y)
        return np.where(np.abs(product) > 1e-17, np.expm1(product) / np.asarray(rate), y)


def log1p_over(rate: ArrayLike, z: ArrayLike) -> FloatArray:
    """ln(1 + rate z) / rate, the inverse of `expm1_over`. It is infinite from z = -1/rate on if rate < 0."""
    with np.errstate(all="ignore"):
        product = np.multiply(rate, z)
        return np.where(np.abs(product) > 1e-17, np.log1p(np.maximum(product, -1.0)) / np.asarray(rate), z)


def log1m_exp(v: FloatArray) -> FloatArray:
    """ln(1 - e^v) for v <= 0 (Maechler, 2012)."""
    with np.errstate(all="ignore"):
        return np.where(v > -np.log(2), np.log(-np.expm1(v)), np.log1p(-np.exp(v)))


def log_ratio(x: FloatArray, scale: float) -> FloatArray:
    """ln(x / scale), even where the ratio overflows; minus infinity for x <= 0."""
    with np.errstate(all="ignore"):
        ratio = x / scale
        apart = np.log(np.maximum(x, 0.0)) - np.log(scale)
        return np.where((ratio > 0.5) & (ratio < 1e300), np.log1p((x - scale) / scale), apart)
