"""Claims cut into calendar blocks or runs, and the largest of each."""

import math
from dataclasses import dataclass, replace

import numpy as np

from engine.claims.claims import UNDATED
from engine.core.arrays import DateArray, FloatArray, IntArray, read_only
from engine.core.formats import counted, money
from engine.core.notices import Notice, Refusal, attempt, warning
from engine.tails.blocks.choices import Block, BlockChoices

FEWEST_MAXIMA = 10
ENOUGH_MAXIMA = 30
_MOSTLY_FILLED = 0.9
_A_YEAR = {"week": 365.25 / 7, "month": 12.0, "quarter": 4.0, "year": 1.0}
_MONTHS = {"month": 1, "quarter": 3, "year": 12}
_A_MONDAY = np.datetime64("1970-01-05")


@dataclass(frozen=True, eq=False)
class Losses:
    """Claims in file order. `dates` or `years` may be empty. A `skipped` year was left out of the study."""

    amounts: FloatArray
    dates: DateArray
    years: IntArray
    skipped: tuple[int, ...] = ()


@dataclass(frozen=True, eq=False)
class Maxima:
    """One for each block with a claim, largest first. `positions` lead back to the claims as given."""

    values: FloatArray
    positions: IntArray
    empty: int
    claims: int
    block: Block
    run_length: int = 0
    notices: tuple[Notice, ...] = ()

    def __len__(self) -> int:
        return len(self.values)

    @property
    def filled(self) -> float:
        return len(self) / (len(self) + self.empty)

    @property
    def description(self) -> str:
        """132 months, 310 runs of 7 claims"""
        blocks = counted(len(self), self.block)
        return f"{blocks} of {counted(self.run_length, 'claim')}" if self.block == "run" else blocks

    @property
    def a_year(self) -> float:
        """Blocks with a claim in an average year."""
        if self.block == "run":
            raise Refusal(
                "blocks.no_calendar",
                "A run of claims has no length in time, so it gives no return levels: choose calendar "
                "blocks in Block maxima.",
            )
        return _A_YEAR[self.block] * self.filled

    def chance_of_period(self, years: float) -> float:
        """The chance that one maximum passes the level of that return period."""
        if not years * self.a_year > 1:
            raise Refusal(
                "blocks.short_period",
                f"A return period of {years:g} years spans at most one {self.block} with a claim: "
                "choose a longer period or shorter blocks.",
            )
        return 1 / (years * self.a_year)


def _calendar(losses: Losses, block: Block) -> tuple[IntArray, IntArray]:
    """The claims that can be placed in time, and each one's block, counted from 1970."""
    if block == "year" and (places := np.flatnonzero(losses.years != UNDATED)).size:
        return places, losses.years[places] - 1970
    places = np.flatnonzero(~np.isnat(losses.dates))
    if not places.size:
        cure = "years or runs of claims" if (losses.years != UNDATED).any() else "runs of claims"
        raise Refusal(
            "blocks.no_dates",
            f"The claims have no loss dates, so they cannot be cut into {block}s: choose {cure}.",
            "block",
        )
    days = losses.dates[places].astype("datetime64[D]")
    if block == "week":
        return places, (days - _A_MONDAY).astype(np.int64) // 7
    return places, days.astype("datetime64[M]").astype(np.int64) // _MONTHS[block]


def _empty_blocks(numbers: IntArray, block: Block, skipped: tuple[int, ...]) -> int:
    """A block in a year that was left out was not observed, so it is not an empty one."""
    empty = np.setdiff1d(np.arange(numbers.min(), numbers.max() + 1), numbers)
    if block == "week":
        years = (_A_MONDAY + 7 * empty + 3).astype("datetime64[Y]").astype(np.int64)
    else:
        years = empty * _MONTHS[block] // 12
    return int(np.count_nonzero(~np.isin(years + 1970, skipped)))


def _largest_of_each(amounts: FloatArray, numbers: IntArray) -> IntArray:
    """Where the maxima stand, the largest first."""
    numbers = numbers - numbers.min()
    tops = np.full(numbers.max() + 1, -np.inf)
    np.maximum.at(tops, numbers, amounts)
    reaching = np.flatnonzero(amounts == tops[numbers])
    places = reaching[np.unique(numbers[reaching], return_index=True)[1]]
    return places[np.argsort(-amounts[places], kind="stable")]


def _looks_sorted(amounts: FloatArray) -> bool:
    steps = np.diff(amounts)
    rises, falls = np.count_nonzero(steps > 0), np.count_nonzero(steps < 0)
    return bool(4 * min(rises, falls) < max(rises, falls))


def _notices(maxima: Maxima, amounts: FloatArray) -> tuple[Notice, ...]:
    notices, values = [], maxima.values
    if maxima.block == "run" and _looks_sorted(amounts):
        text = (
            "The listing looks sorted by size, so the maxima of its runs say nothing of the tail: "
            "choose calendar blocks, or import the claims in order of date."
        )
        notices.append(warning("blocks.sorted", text))
    if len(maxima) < ENOUGH_MAXIMA:
        text = (
            f"The GEV rests on only {len(maxima)} maxima, so its shape is very uncertain: choose shorter "
            "blocks, or rely on the fit above a threshold."
        )
        notices.append(warning("blocks.few_maxima", text))
    if maxima.filled < _MOSTLY_FILLED:
        text = (
            f"Of {len(maxima) + maxima.empty:,} {maxima.block}s, {maxima.empty:,} have no claim, so the rest "
            "hold too few for their maxima to be extreme: choose longer blocks."
        )
        notices.append(warning("blocks.many_empty", text))
    if undated := len(amounts) - maxima.claims:
        text = (
            f"The blocks leave out {counted(undated, 'claim')} with no loss date: date them in the listing."
        )
        notices.append(warning("blocks.undated", text))
    if values[2] == values[0]:
        text = (
            f"The {np.count_nonzero(values == values[0]):,} largest maxima all equal {money(values[0])}, "
            "which looks like a policy limit and makes the GEV too light: rely on a censored threshold fit."
        )
        notices.append(warning("blocks.capped", text))
    return tuple(notices)


def _cut(losses: Losses, block: Block, run_length: int) -> Maxima:
    amounts = losses.amounts
    if block != "run":
        places, numbers = _calendar(losses, block)
        empty = _empty_blocks(numbers, block, losses.skipped)
    elif run_length >= 1:
        places = np.arange(len(amounts))
        numbers, empty = places // min(run_length, len(amounts)), 0
    else:
        raise Refusal("blocks.run_length", "A run needs at least one claim: lengthen it.", "run_length")
    positions = places[_largest_of_each(amounts[places], numbers)]
    maxima = Maxima(
        read_only(amounts[positions]), read_only(positions), empty, len(places), block, run_length
    )
    if len(maxima) < FEWEST_MAXIMA:
        cure = "choose shorter blocks" if len(amounts) >= FEWEST_MAXIMA else "use a listing with more claims"
        raise Refusal(
            "blocks.too_few",
            f"The claims fill only {maxima.description} and a GEV fit needs {FEWEST_MAXIMA} maxima: {cure}.",
            "block",
        )
    if maxima.values[0] == maxima.values[-1]:
        raise Refusal(
            "blocks.all_equal",
            f"Every block's largest claim is {money(maxima.values[0])}, which leaves nothing to fit: check "
            "the amount column, or choose shorter blocks.",
            "block",
        )
    return replace(maxima, notices=_notices(maxima, amounts))


def block_maxima(losses: Losses, choices: BlockChoices) -> Maxima:
    """Automatic blocks are the shortest of months, quarters and years that are mostly filled, else runs."""
    count = len(losses.amounts)
    if not count or not np.isfinite(losses.amounts).all():
        raise Refusal("blocks.no_amounts", "Block maxima need an amount for every claim: check the listing.")
    usual_run = max(1, min(math.isqrt(count), count // FEWEST_MAXIMA))
    if choices.block != "automatic":
        return _cut(losses, choices.block, usual_run if choices.run_length is None else choices.run_length)
    for block in ("month", "quarter", "year"):
        found = attempt(_cut, losses, block, usual_run)
        if isinstance(found, Maxima) and min(found.filled, found.claims / count) >= _MOSTLY_FILLED:
            return found
    return _cut(losses, "run", usual_run)
