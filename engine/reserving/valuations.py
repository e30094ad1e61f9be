"""What each claim stood at, valuation by valuation, and the triangles that add those positions up."""

import calendar
import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Literal, cast

import numpy as np

from engine.core.arrays import FloatArray, IntArray, TextArray, read_only
from engine.core.formats import counted, money
from engine.core.notices import Notice, Refusal, info, warning
from engine.reserving.triangle import MOST_PERIODS, PERIODS, ByContent, Measure, Triangle, period_label

Money = Literal["incurred", "paid"]


def month_of(day: date) -> int:
    return 12 * day.year + day.month - 1


def month_end(month: int) -> date:
    year, number = month // 12, month % 12 + 1
    return date(year, number, calendar.monthrange(year, number)[1])


@dataclass(frozen=True, eq=False)
class Valuations(ByContent):
    """Months count from January of year 0. Records are in order of claim, then month; use `collect`."""

    ids: TextArray
    origins: IntArray
    """The month of each claim's loss; January where only the year is known."""
    owners: IntArray
    """Each record's claim, as a place in `ids`."""
    valued: IntArray
    incurred: FloatArray
    """Cumulative. Like `paid`, it is empty if the file lacks it, and NaN where one record does."""
    paid: FloatArray
    transactions: bool = False
    """The records were movements, so their dates need not be evenly spaced."""
    by_year_only: bool = False
    notices: tuple[Notice, ...] = ()

    def __post_init__(self) -> None:
        for array in (self.ids, self.origins, self.owners, self.valued, self.incurred, self.paid):
            read_only(array)

    @classmethod
    def of_years(cls, records: Sequence[tuple[str, int, int, float]]) -> "Valuations":
        """From rows of claim, origin year, valuation year and cumulative incurred amount."""
        origins, valued = (12 * np.array([row[at] for row in records], np.int64) for at in (1, 2))
        amounts = np.array([row[3] for row in records], np.float64)
        ids = cast("TextArray", np.array([str(row[0]) for row in records], np.dtypes.StringDType()))
        return collect(ids, origins, valued + 11, {"incurred": amounts}, by_year_only=True)

    @property
    def measures(self) -> tuple[Money, ...]:
        held: dict[Money, FloatArray] = {"incurred": self.incurred, "paid": self.paid}
        return tuple(name for name, amounts in held.items() if len(amounts))

    @cached_property
    def first_year(self) -> int | None:
        return int(self.origins.min()) // 12 if len(self.origins) else None

    @cached_property
    def dates(self) -> IntArray:
        """The months that have a record."""
        return np.unique(self.valued)

    @cached_property
    def last_date(self) -> date | None:
        return month_end(int(self.valued.max())) if len(self.valued) else None


def collect(
    ids: TextArray,
    origins: IntArray,
    valued: IntArray,
    amounts: dict[Money, FloatArray],
    transactions: bool = False,
    by_year_only: bool = False,
    days: IntArray | None = None,
) -> Valuations:
    """One entry a record, in any order. `days` tell apart positions taken within one month."""
    names, first, owners = np.unique(ids, return_index=True, return_inverse=True)
    if len(wrong := np.flatnonzero(origins != origins[first][owners])):
        one, other = (
            period_label(int(month), 12 if by_year_only else 1)
            for month in (origins[first][owners[wrong[0]]], origins[wrong[0]])
        )
        raise Refusal(
            "triangle.two_origins",
            f"Claim {ids[wrong[0]]} has two origins, {one} and {other}: correct one in the file.",
        )
    if len(wrong := np.flatnonzero(valued < origins)):
        raise Refusal(
            "triangle.before_origin",
            f"Claim {ids[wrong[0]]} is valued at {month_end(int(valued[wrong[0]]))}, before its loss: "
            "correct the dates in the file.",
        )
    days = valued if days is None else days
    kept: dict[Money, FloatArray] = {"incurred": np.zeros(0), "paid": np.zeros(0)}
    # Sorted by amount too, so that sums do not depend on the order of the file.
    order = np.lexsort((*amounts.values(), days, valued, owners))
    owners, valued, days = owners[order], valued[order], days[order]
    ends = np.ones(len(order), bool)
    ends[:-1] = (np.diff(owners) != 0) | (np.diff(valued) != 0)
    for name, column in amounts.items():
        values = column[order]
        if transactions:
            kept[name] = _accumulated(owners, np.nan_to_num(values))[ends]
            continue
        given = np.flatnonzero(~np.isnan(values))
        same = (np.diff(owners[given]) == 0) & (np.diff(days[given]) == 0) & (np.diff(valued[given]) == 0)
        if len(wrong := given[1:][same & (np.diff(values[given]) != 0)]):
            raise Refusal(
                "triangle.two_amounts",
                f"Claim {names[owners[wrong[0]]]} has two amounts at {month_end(int(valued[wrong[0]]))}: "
                "correct the file, or read its rows as transactions.",
                "transactions",
            )
        kept[name] = np.full(int(ends.sum()), np.nan)
        kept[name][(np.cumsum(ends) - ends)[given]] = values[given]
    return Valuations(
        cast(TextArray, names), origins[first], owners[ends].astype(np.int64), valued[ends],
        kept["incurred"], kept["paid"], transactions, by_year_only,
    )  # fmt: skip


def _accumulated(owners: IntArray, movements: FloatArray) -> FloatArray:
    """Running sums within each claim. One sum over all claims would lose the small ones' digits."""
    sums, stride = movements.copy(), 1
    while (same := owners[stride:] == owners[:-stride]).any():
        sums[stride:] += np.where(same, sums[:-stride], 0.0)
        stride *= 2
    # Movements that cancel leave a rounding residue, which would count as a claim.
    return np.round(sums, 6)


@dataclass(frozen=True)
class Cut:
    """Which triangle to take from the valuations. None takes the first origin and last date in them."""

    first_origin: int | None = None
    valuation: date | None = None
    months: int = 12
    money: Money = "incurred"
    counts: bool = False
    attachment: float | None = None
    limit: float | None = None


@dataclass(frozen=True, eq=False)
class Positions:
    """The records inside a triangle. Each holds from `ages` until just before `until`."""

    start: int
    valuation: int
    size: int
    owners: IntArray
    rows: IntArray
    ages: IntArray
    until: IntArray
    amounts: FloatArray
    shares: FloatArray
    """What each record adds to its cells: its part in the layer, or 1 or 0 in a count."""
    notices: tuple[Notice, ...]


def _window(valuations: Valuations, cut: Cut) -> tuple[int, int, int]:
    """The first month, the month of valuation and the number of periods."""
    first = valuations.first_year if cut.first_origin is None else cut.first_origin
    day = cut.valuation or valuations.last_date
    if first is None or day is None:
        raise Refusal("triangle.empty", "There are no valuations: read a file that has some.")
    if cut.months != 12 and valuations.by_year_only:
        raise Refusal(
            "triangle.years_only", "The file gives years, not dates: choose periods of a year.", "months"
        )
    start, end = 12 * first, month_of(day)
    size = (end - start) // cut.months + 1
    if size < 1:
        raise Refusal(
            "triangle.no_origins",
            f"The valuation, {day}, is before the first origin, {first}: change one of them.",
            "valuation",
        )
    if size > MOST_PERIODS:
        raise Refusal(
            "triangle.too_large",
            f"That makes {size:,} origins, over {MOST_PERIODS}: choose a later first one or longer periods.",
            "first_origin",
        )
    return start, end, size


class Uneven(Refusal):
    """`offer` is the last valuation that is in step with the earlier ones."""

    def __init__(self, cause: str, offer: date) -> None:
        super().__init__("triangle.uneven", cause, "valuation")
        self.offer = offer
        self.args = (cause, offer)


def check_dates(valuations: Valuations, cut: Cut) -> list[Notice]:
    """Refuses a last diagonal that is out of step with the others, and warns of idle ones."""
    end, months = _window(valuations, cut)[1], cut.months
    dates = valuations.dates[valuations.dates <= end]
    if not len(dates):
        return []
    earlier = dates[dates <= end - months]
    if not valuations.transactions and len(earlier) and ((end - earlier) % months != 0).all():
        phases = np.unique(earlier % months)
        if len(phases) == 1:
            offer = month_end(int(dates[dates % months == phases[0]].max()))
            raise Uneven(
                f"The valuation at {month_end(end)} is not a whole {PERIODS[months]} after the earlier ones, "
                f"so the last diagonal would be out of step: value at {offer}.",
                offer,
            )
    notices = []
    if dates[-1] <= end - months or (dates[-1] < end and not valuations.transactions):
        notices.append(
            warning(
                "triangle.stale",
                f"The last record is at {month_end(int(dates[-1]))}, so claims are taken not to have moved "
                f"from then to {month_end(end)}: check the valuation date.",
            )
        )
    diagonals = np.unique((end - dates) // months)
    if not valuations.transactions and (gaps := int(np.ptp(diagonals)) + 1 - len(diagonals)):
        notices.append(
            warning(
                "triangle.gaps",
                f"No claim has a record in {counted(gaps, PERIODS[months])} between the first valuation and "
                "the last, so nothing develops there: check that none is missing, or choose longer periods.",
            )
        )
    return notices


def positions(
    valuations: Valuations, cut: Cut, inflation: float = 0.0, to_year: int | None = None,
    index: tuple[tuple[int, float], ...] = (),
) -> Positions:  # fmt: skip
    start, end, size = _window(valuations, cut)
    attachment, limit = cut.attachment or 0.0, math.inf if cut.limit is None else cut.limit
    if attachment < 0 or limit <= 0 or inflation <= -1:
        raise Refusal(
            "triangle.layer",
            "The limit must be above 0, the attachment at least 0, and inflation above -100%.",
            "limit",
        )
    amounts = valuations.paid if cut.money == "paid" else valuations.incurred
    if len(amounts) != len(valuations.owners):
        raise Refusal("triangle.measure", f"The file has no {cut.money} amounts: choose the other.", "money")
    notices = check_dates(valuations, cut)
    origins = valuations.origins[valuations.owners]
    rows = (origins - start) // cut.months
    inside = (rows >= 0) & (origins <= end) & (valuations.valued <= end)
    if outside := int((~inside).sum()):
        notices.append(
            info(
                "triangle.set_aside",
                f"Set aside {counted(outside, 'record')} after the valuation or before the first origin.",
            )
        )
    used = inside & ~np.isnan(amounts)
    owners, rows, amounts = valuations.owners[used], rows[used], amounts[used]
    ages = np.maximum(size - 1 - (end - valuations.valued[used]) // cut.months - rows, 0)
    until = size - rows
    until[:-1] = np.where(np.diff(owners) == 0, ages[1:], until[:-1])
    years = (start + cut.months * np.arange(size)) // 12
    factors = (1.0 + inflation) ** ((years[-1] if to_year is None else to_year) - years)
    by_year = dict(index)
    amounts = amounts * (factors * [by_year.get(year, 1.0) for year in years.tolist()])[rows]
    if cut.counts:
        shares = (amounts > attachment).astype(np.float64)
    elif cut.attachment is None and cut.limit is None:
        shares = amounts
    else:
        shares = np.clip(amounts - attachment, 0.0, limit)
    return Positions(start, end, size, owners, rows, ages, until, amounts, shares, tuple(notices))


def from_valuations(
    valuations: Valuations,
    cut: Cut,
    inflation: float = 0.0,
    to_year: int | None = None,
    index: tuple[tuple[int, float], ...] = (),
    reporting_threshold: float | None = None,
) -> Triangle:
    """For pricing, amounts are first indexed by origin: by `inflation`, or by `index`, a factor a year.

    `reporting_threshold` is the largest of the years', at the same price level.
    """
    held = positions(valuations, cut, inflation, to_year, index)
    size = held.size
    values = np.zeros((size, size))
    # Each cell is summed afresh: a running sum of changes would leave residues where the truth is 0.
    live = np.flatnonzero((held.shares != 0) & (held.until > held.ages))
    cells, ends = held.rows[live] * size + held.ages[live], held.rows[live] * size + held.until[live]
    shares = held.shares[live]
    while len(cells):
        values += np.bincount(cells, shares, size * size).reshape(size, size)
        going = cells + 1 < ends
        cells, ends, shares = cells[going] + 1, ends[going], shares[going]
    reach = size - np.arange(size)
    values[np.arange(size) >= reach[:, None]] = np.nan

    notices = [*valuations.notices, *held.notices]
    layered = bool(cut.attachment) or cut.limit is not None
    if reporting_threshold and (layered or cut.counts) and (cut.attachment or 0.0) < reporting_threshold:
        notices.append(
            warning(
                "triangle.below_reporting",
                f"The attachment, {money(cut.attachment or 0.0)}, is below the reporting threshold, "
                f"{money(reporting_threshold)}, so claims between them are missing: raise the attachment.",
            )
        )
    starts = [held.start + cut.months * row for row in range(size)]
    if len(held.rows) and not valuations.transactions and (unseen := int((held.rows + held.ages).min())) > 1:
        notices.append(
            warning(
                "triangle.late_start",
                f"No claim has a record before {period_label(starts[unseen], cut.months)}, so earlier cells "
                "are 0: if earlier valuations are merely lacking, start the origins there.",
            )
        )
    first_age = held.valuation - starts[-1] + 1
    measure: Measure = "count" if cut.counts else cut.money
    return Triangle(
        values,
        tuple(period_label(month, cut.months) for month in starts),
        tuple(str(first_age + cut.months * age) for age in range(size)),
        tuple(reach.tolist()),
        cut.months,
        tuple(month // 12 for month in starts),
        measure,
        layered,
        tuple(notices),
    )
