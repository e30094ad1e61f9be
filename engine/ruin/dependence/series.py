"""The adjustment coefficient of a series of results, from its sums over blocks of periods."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from engine.core.arrays import FloatArray
from engine.core.formats import counted, money
from engine.core.notices import Notice, Refusal, attempt, warning

_ENOUGH_PERIODS = 1000
_ENOUGH_LOSSES = 10
_FEWEST_EXCESSES = 10
_HEAVY_AT_5_PERCENT = 1.645
_Z_95 = 1.959963984540054


@dataclass(frozen=True)
class BlockEstimate:
    """`error` ignores the bias, and any dependence that is left between blocks."""

    coefficient: float
    error: float
    block: int
    blocks: int
    losses: int
    notices: tuple[Notice, ...]

    @property
    def interval(self) -> tuple[float, float]:
        """At 95%. A coefficient cannot be negative, so the lower end stops at 0."""
        return max(0.0, self.coefficient - _Z_95 * self.error), self.coefficient + _Z_95 * self.error


def default_block(periods: int) -> int:
    return max(1, math.floor(math.log(max(periods, 1))))


def _block_sums(series: FloatArray, block: int) -> FloatArray:
    if not np.isfinite(series).all():
        raise Refusal("dependence.series", "The series has a value that is not a number: correct it.")
    if block < 1:
        raise Refusal("dependence.block", "A block must hold at least one period: lengthen it.", "block")
    blocks = len(series) // block
    if blocks < 2:
        cause = (
            f"A series of {counted(len(series), 'period')} holds fewer than two blocks of {block:,}: "
            "shorten the blocks, or give a longer series."
        )
        raise Refusal("dependence.few_blocks", cause, "block")
    sums: FloatArray = series[: blocks * block].reshape(blocks, block).sum(axis=1)
    # A mean that is nil but for rounding is no profit.
    if sums.mean() >= -1e-13 * np.abs(sums).mean():
        cause = (
            f"There is no net profit: claims less premium average {money(float(sums.mean()) / block)} a "
            "period, so ruin is certain in the long run. Raise the premium."
        )
        raise Refusal("dependence.no_profit", cause)
    if sums.max() <= 0:
        cause = (
            f"No block of {counted(block, 'period')} makes a loss, so the series says nothing about ruin: "
            "shorten the blocks, or give a longer series."
        )
        raise Refusal("dependence.no_loss", cause, "block")
    return sums


def block_estimate(series: ArrayLike, block: int | None = None) -> BlockEstimate:
    """The positive root w of mean(exp(w Z)) = 1, for sums Z over blocks of claims less premium."""
    from scipy.optimize import brentq

    results = np.asarray(series, dtype=np.float64)
    block = default_block(len(results)) if block is None else block
    sums = _block_sums(results, block)
    # In units of the worst block the root is under ln K, so no exponential overflows.
    unit = float(sums.max())
    scaled = sums / unit

    def chord(w: float) -> float:
        return float(np.expm1(w * scaled).mean() / w if w else scaled.mean())

    root = float(brentq(chord, 0.0, math.log(len(sums)) + 1, xtol=1e-300, rtol=1e-13, maxiter=500))
    weights = np.exp(root * scaled)
    error = float(weights.std() / ((scaled * weights).mean() * math.sqrt(len(sums))))
    losses = int((sums > 0).sum())
    return BlockEstimate(root / unit, error / unit, block, len(sums), losses, _notices(len(results), losses))


def _notices(periods: int, losses: int) -> tuple[Notice, ...]:
    notices = []
    if periods < _ENOUGH_PERIODS:
        text = (
            f"The series has {counted(periods, 'period')}, under the 1,000 that the adjustment coefficient "
            "needs (with 200 it is typically 80% out): use shorter periods, or a longer series."
        )
        notices.append(warning("dependence.short_series", text))
    if losses < _ENOUGH_LOSSES:
        text = (
            f"The adjustment coefficient rests on {counted(losses, 'block')} with a loss, so it is probably "
            "too high, which is the unsafe side: compare shorter blocks."
        )
        notices.append(warning("dependence.few_losses", text))
    return tuple(notices)


def estimates_by_block(series: FloatArray, chosen: int | None = None) -> tuple[BlockEstimate, ...]:
    """Each block length from 1 to 3 ln n that has an estimate, and the `chosen` one."""
    longest = max(1, math.floor(3 * math.log(max(len(series), 1))))
    lengths = sorted({*range(1, longest + 1), chosen or 1})
    found = [attempt(block_estimate, series, length) for length in lengths]
    estimates = tuple(each for each in found if not isinstance(each, Refusal))
    if not estimates and isinstance(found[0], Refusal):
        raise found[0]
    return estimates


def looks_heavy(series: FloatArray) -> bool:
    """Whether the top tenth's excesses vary more than exponential ones, whose sd over mean is 1 +- k^-1/2."""
    count = max(len(series) // 10, _FEWEST_EXCESSES)
    if len(series) <= 2 * count:
        return False
    top = np.sort(series)[-count - 1 :]
    excesses = top[top > top[0]] - top[0]
    if len(excesses) < _FEWEST_EXCESSES:
        return False
    return bool((excesses.std() / excesses.mean() - 1) * math.sqrt(len(excesses)) > _HEAVY_AT_5_PERCENT)
