"""From as-if claims to the record of their arrivals."""

from datetime import date

import numpy as np

from engine.claims.as_if import AsIf
from engine.claims.claims import Claims
from engine.core.arrays import DateArray, IntArray
from engine.core.formats import counted
from engine.core.notices import Notice, Refusal, attempt, info, warning
from engine.fitting.counts import Counts
from engine.ruin.arrival_fits import Record
from engine.ruin.daily_counts import DailyCounts

# A stretch with no claim, where this many were due, comes by chance about once in a thousand.
_CLAIMS_DUE = 7


def _longest_run(years: IntArray) -> tuple[int, int]:
    runs = np.split(years, np.flatnonzero(np.diff(years) > 1) + 1)
    longest = max(reversed(runs), key=len)
    return int(longest[0]), int(longest[-1])


def _daily(dates: DateArray, used: IntArray, start: date, end: date, as_at: date | None) -> DailyCounts:
    if np.isnat(dates).all():
        cause = "The claims have years but no loss dates, so only Poisson and mixed Poisson can be fitted."
        raise Refusal("arrivals.years_only", cause)
    if unused := sorted(set(range(start.year, end.year + 1)) - set(used.tolist())):
        cause = f"The days observed take in {unused[0]}, which is not a year used in Data: narrow them."
        raise Refusal("arrivals.window", cause, "start")
    if as_at and end > as_at:
        cause = f"The days observed run past the as-at date, {as_at}: end them by then."
        raise Refusal("arrivals.window", cause, "end")
    return DailyCounts.of_dates(dates, start, end)


def _date_notices(dates: DateArray, daily: DailyCounts) -> list[Notice]:
    notices, known = [], dates[~np.isnat(dates)]
    if left_out := len(dates) - daily.claims:
        text = f"Left out of the daily counts: {counted(left_out, 'claim')} undated or on other days."
        notices.append(info("arrivals.left_out", text))
    busy = np.flatnonzero(daily.counts)
    for edge, idle in (("first", int(busy[0])), ("last", daily.days - 1 - int(busy[-1]))):
        if idle * daily.rate > _CLAIMS_DUE and idle > 7:
            text = f"The {edge} {idle:,} days hold no claim: if they were not observed, move the {edge} day."
            notices.append(warning("arrivals.idle_edge", text, edge))
    commonest = np.bincount((known - known.astype("datetime64[M]")).astype(np.int64)).max()
    if len(known) >= 20 and commonest > 0.4 * len(known):
        text = (
            f"{commonest / len(known):.0%} of the claims fall on one day of the month, so the dates look "
            "rounded, which reads as clustering: use Poisson or mixed Poisson."
        )
        notices.append(warning("arrivals.rounded_dates", text))
    return notices


def arrival_record(
    claims: Claims, as_if: AsIf, above: float | None, start: date | None, end: date | None, as_at: date | None
) -> Record:
    """Of the claims over `above`, or of all. The days default to the longest unbroken run of years used."""
    kept = as_if.amounts > (-np.inf if above is None else above)
    by_year = [np.count_nonzero(as_if.years[kept] == year) for year in as_if.period]
    if not any(by_year):
        cause = "The claims have no dates or years, so their arrivals cannot be studied: import the dates."
        raise Refusal("arrivals.undated", cause)
    first, last = _longest_run(as_if.period)
    start, end = start or date(first, 1, 1), end or min(date(last, 12, 31), as_at or date.max)
    dates = claims.dates[as_if.positions[kept]] if len(claims.dates) else claims.dates
    daily = attempt(_daily, dates, as_if.period, start, end, as_at)
    if isinstance(daily, Refusal) and daily.code != "arrivals.years_only":
        raise daily
    notices = [] if isinstance(daily, Refusal) else _date_notices(dates, daily)
    weights = as_if.weights[(as_if.period >= start.year) & (as_if.period <= end.year)]
    if not isinstance(daily, Refusal) and weights.max() > 1.1 * weights.min():
        text = "Exposure or development differs between these years, and daily counts do not allow for it."
        notices.append(info("arrivals.uneven_exposure", text))
    return Record(Counts.of(by_year, as_if.weights, as_if.period), daily, start, end, tuple(notices))
