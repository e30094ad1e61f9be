"""Dates in cells: true dates, serial numbers, years alone and text in four languages."""

import re
from dataclasses import dataclass
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np

from engine.claims.claims import UNDATED
from engine.claims.importer.cells import DATE, EPOCH, NUMBER, ORIGIN_1900, TEXT, Cells, slices
from engine.claims.importer.words import MONTHS, WORDS, unaccented
from engine.core.arrays import BoolArray, DateArray, IntArray
from engine.core.progress import Progress, silent

NO_DAY = int(np.iinfo(np.int64).min)
"""NaT, as days from 1970."""
UNORDERED, DAY_FIRST, MONTH_FIRST = range(3)
YEAR = re.compile(r"(?<!\d)(?:19\d\d|20\d\d|2100)(?!\d)")

_TIME = re.compile(r"[ t,]+\d{1,2}[:h]\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]m|z|utc|uhr|[+-]\d\d:?\d\d)?$")
_YEAR_FIRST = re.compile(r"(\d{4})[-/. ](\d\d?)(?:[-/. ](\d\d?))?")
_YEAR_LAST = re.compile(r"(\d\d?) ?([-/.]) ?(\d\d?) ?\2 ?(\d{4}|\d\d)")
_MONTH_AND_YEAR = re.compile(r"(?:0?[1-9]|1[0-2])[-/.](\d{4})")
_FIGURE = re.compile(r"\d{4,8}(?:[.,]\d+)?")


class Day(NamedTuple):
    """Days from 1970 under each order; they differ only for doubtful text. `order` is what it proves."""

    year: int = UNDATED
    day_first: int = NO_DAY
    month_first: int = NO_DAY
    order: int = UNORDERED


def _year_alone(year: int) -> Day:
    return Day(year) if 1900 <= year <= 2100 else Day()


def _day(year: int, month: int, day: int, order: int = UNORDERED) -> Day:
    try:
        days = (date(year, month, day) - EPOCH).days
    except (ValueError, OverflowError):
        return Day()
    return Day(year, days, days, order) if 1900 <= year <= 2100 else Day()


def _full_year(text: str) -> int:
    year = int(text)
    return year if len(text) != 2 else year + (2000 if year < 50 else 1900)


def _from_number(number: float, origin: date) -> Day:
    if 10_000 <= number <= 80_000:
        day = origin + timedelta(int(number))
        return Day(day.year, (day - EPOCH).days, (day - EPOCH).days)
    whole = int(number)
    if whole != number:
        return Day()
    return _year_alone(whole) if whole < 10_000 else _day(whole // 10_000, whole // 100 % 100, whole % 100)


def _with_month_name(text: str) -> Day:
    parts = [part for part in re.findall(r"[a-z]+|\d+", text) if not WORDS["date_filler"].fullmatch(part)]
    names = [part for part in parts if part.isalpha()]
    figures = [part for part in parts if not part.isalpha()]
    if len(names) != 1 or names[0] not in MONTHS or any(len(figure) > 4 for figure in figures):
        return Day()
    if len(figures) == 1:
        return _year_alone(int(figures[0]))
    if len(figures) != 2:
        return Day()
    day, year = reversed(figures) if len(figures[0]) == 4 else figures
    return _day(_full_year(year), MONTHS[names[0]], int(day))


def read_date(text: str, origin: date = ORIGIN_1900) -> Day:
    """`Day()` if the text is no date, or an impossible one."""
    text = _TIME.sub("", " ".join(unaccented(text).split()))
    if match := _YEAR_FIRST.fullmatch(text):
        return _day(*map(int, match.groups())) if match[3] else _year_alone(int(match[1]))
    if match := _YEAR_LAST.fullmatch(text):
        first, second, year = int(match[1]), int(match[3]), _full_year(match[4])
        if first > 12 or match[2] == ".":
            return _day(year, second, first, DAY_FIRST if first > 12 else UNORDERED)
        if second > 12:
            return _day(year, first, second, MONTH_FIRST)
        return _day(year, second, first)._replace(month_first=_day(year, first, second).day_first)
    if match := _MONTH_AND_YEAR.fullmatch(text):
        return _year_alone(int(match[1]))
    if _FIGURE.fullmatch(text):
        return _from_number(float(text.replace(",", ".")), origin)
    return _with_month_name(text)


@dataclass(frozen=True, eq=False)
class Days:
    """A column of `Day`s. `stored` marks the true date cells."""

    years: IntArray
    day_first: DateArray
    month_first: DateArray
    orders: IntArray
    stored: BoolArray

    @property
    def full(self) -> BoolArray:
        return np.logical_not(np.isnat(self.day_first))

    @property
    def doubtful(self) -> BoolArray:
        return self.full & np.not_equal(self.day_first, self.month_first)


def read_dates(cells: Cells, origin: date, progress: Progress = silent) -> Days:
    # Even a million claims have only a few thousand different dates, so each text is read once.
    known: dict[str, int] = {}
    days = [Day()]
    which = np.zeros(len(cells), np.int64)
    for part in slices(len(cells), progress):
        places = part.start + np.flatnonzero(np.isin(cells.kinds[part], (TEXT, NUMBER, DATE)))
        texts = cells.texts[places].tolist()
        for text in set(texts).difference(known):
            known[text] = len(days)
            days.append(read_date(text, origin))
        which[places] = [known[text] for text in texts]
    years, day_first, month_first, orders = (values[which] for values in np.array(days, np.int64).T)
    stored = (cells.kinds == DATE) & (years != UNDATED)
    return Days(years, day_first.view("datetime64[D]"), month_first.view("datetime64[D]"), orders, stored)
