"""Choosing the loss date's column, and settling the order of day and month."""

from dataclasses import dataclass, replace

import numpy as np

from engine.claims.claims import UNDATED
from engine.claims.importer.body import Body
from engine.claims.importer.dates import DAY_FIRST, MONTH_FIRST, UNORDERED, Days, read_dates
from engine.claims.importer.questions import CHOSEN, Answer, Question, Record
from engine.claims.importer.roles import Roles
from engine.claims.listing import ImportChoices
from engine.core.arrays import DateArray, IntArray
from engine.core.progress import Progress, part

_ENOUGH_TO_SUSPECT = 5


@dataclass(frozen=True, eq=False)
class LossDates:
    """`headings` are the columns read, the main one first."""

    headings: tuple[str, ...]
    years: IntArray
    dates: DateArray


def _day_first(body: Body, heading: str, days: Days, choices: ImportChoices, record: Record) -> bool:
    orders = [order for order in (DAY_FIRST, MONTH_FIRST) if (days.orders == order).any()]
    if choices.day_first is not None:
        day_first, reason = choices.day_first, CHOSEN
    elif len(orders) == 1:
        day_first, reason = orders[0] == DAY_FIRST, "other dates in the column show it"
    else:
        places = np.flatnonzero(days.doubtful)
        text = body.cells(heading, places[:1]).texts[0]
        one, other = days.day_first[places[0]], days.month_first[places[0]]
        raise Question(
            "day_first",
            f"'{text}' in '{heading}' can be {one} or {other}: say whether the day or the month comes first.",
            body.quote([heading], places),
            (
                Answer(f"Day first: {text} is {one}", "yes", replace(choices, day_first=True)),
                Answer(f"Month first: {text} is {other}", "no", replace(choices, day_first=False)),
            ),
        )
    record.decide("day_first", f"Order in {heading}", "day first" if day_first else "month first", reason)
    return day_first


def settled_dates(body: Body, heading: str, days: Days, choices: ImportChoices, record: Record) -> DateArray:
    if days.doubtful.any() and not _day_first(body, heading, days, choices, record):
        return days.month_first
    return days.day_first


def _unswapped(
    body: Body, heading: str, days: Days, dates: DateArray, choices: ImportChoices, record: Record
) -> DateArray:
    """A spreadsheet that expects the other order converts what it can, wrongly, and leaves the rest."""
    places = np.flatnonzero(days.stored)
    months = dates[places].astype("datetime64[M]")
    day, month = (dates[places] - months).astype(np.int64), months.astype(np.int64) % 12
    if choices.swap_dates is None:
        texts = int((days.orders != UNORDERED).sum())
        if min(len(places), texts) < _ENOUGH_TO_SUSPECT or (day >= 12).any() or days.doubtful.any():
            return dates
        raise Question(
            "swap_dates",
            f"In '{heading}' every true date has a day of 12 or less and the rest are text, so a spreadsheet "
            "may have mixed up day and month: say whether to exchange them.",
            body.quote([heading], np.union1d(places[:3], np.flatnonzero(days.orders)[:2])),
            (
                Answer("Exchange day and month in the date cells", "yes", replace(choices, swap_dates=True)),
                Answer("Keep the dates as they are", "no", replace(choices, swap_dates=False)),
            ),
        )
    record.decide(
        "swap_dates", "Day and month in date cells", "exchanged" if choices.swap_dates else "kept", CHOSEN
    )
    if choices.swap_dates:
        dates = dates.copy()
        swapped = (months + (day - month).astype("timedelta64[M]")).astype("datetime64[D]")
        dates[places] = np.where(day < 12, swapped + month.astype("timedelta64[D]"), dates[places])
    return dates


def read_loss_dates(
    body: Body, roles: Roles, choices: ImportChoices, record: Record, progress: Progress
) -> LossDates:
    headings = roles.preferred("date")
    columns = {
        heading: read_dates(
            body.cells(heading),
            body.serial_origin,
            part(progress, i / len(headings), (i + 1) / len(headings)),
        )
        for i, heading in enumerate(headings)
    }
    columns = {heading: days for heading, days in columns.items() if days.years.any()}
    if not columns:
        return LossDates((), np.full(len(body), UNDATED), np.full(len(body), "NaT", "datetime64[D]"))
    main = max(columns, key=lambda name: (columns[name].full.sum(), np.count_nonzero(columns[name].years)))
    days = columns.pop(main)
    reason = (
        CHOSEN
        if main in roles.chosen
        else "it has the most full dates"
        if columns
        else "the only column of loss dates or years"
    )
    record.decide("roles", "Loss date" if days.full.any() else "Loss year", main, reason)
    dates = _unswapped(body, main, days, settled_dates(body, main, days, choices, record), choices, record)
    for heading, other in columns.items():
        if not other.full.any() and ((days.years == UNDATED) & (other.years != UNDATED)).any():
            record.decide("roles", "Loss year", heading, f"used where '{main}' gives no date")
            return LossDates((main, heading), np.where(days.years == UNDATED, other.years, days.years), dates)
    return LossDates((main,), days.years, dates)
