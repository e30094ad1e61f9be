"""The series of total claims by period: from the as-if claims, or as pasted."""

import re
from datetime import date
from typing import Literal

import numpy as np

from engine.claims.as_if import AsIf
from engine.claims.claims import Claims
from engine.core.arrays import FloatArray
from engine.core.formats import counted
from engine.core.notices import Notice, Refusal, attempt, info, warning
from engine.core.typed import read_number

Period = Literal["day", "week", "month", "quarter", "year"]


def totals_by_period(
    claims: Claims, as_if: AsIf, period: Period, as_at: date | None = None
) -> tuple[FloatArray, tuple[Notice, ...]]:
    """Every whole period of the years used, empty ones too, at the treaty year's prices and exposure."""
    known = np.isin(as_if.years, as_if.period)
    year_places = np.searchsorted(as_if.period, as_if.years)
    if period == "year":
        totals = np.bincount(year_places[known], as_if.amounts[known], len(as_if.period)) / as_if.weights
        return totals, _notices(as_if, int((~known).sum()))
    dates = claims.dates[as_if.positions] if len(claims.dates) else None
    if dates is None or np.isnat(dates).all():
        cause = f"The claims have no dates, so they cannot be added up by {period}: choose years."
        raise Refusal("dependence.no_dates", cause, "period")
    days = np.concatenate(
        [np.arange(f"{year:04}", f"{year + 1:04}", dtype="datetime64[D]") for year in as_if.period]
    )
    days = days[days <= np.datetime64(as_at)] if as_at else days
    known &= np.isin(dates, days)
    # A year cut short by the as-at date loses its later days instead of being scaled up.
    volumes = as_if.weights.copy()
    if as_at and as_at.year == as_if.period[-1]:
        volumes[-1] /= as_at.timetuple().tm_yday / date(as_at.year, 12, 31).timetuple().tm_yday
    amounts = as_if.amounts[known] / volumes[year_places[known]]
    daily = np.bincount(np.searchsorted(days, dates[known]), amounts, len(days)).astype(np.float64)
    notices = _notices(as_if, int((~known).sum()))
    if period in ("day", "week"):
        length = 1 if period == "day" else 7
        return daily[: len(daily) // length * length].reshape(-1, length).sum(axis=1), notices
    # With the day after the last, so that a period counts only if another begins after it.
    months = np.append(days, days[-1] + 1).astype("datetime64[M]").astype(np.int64)
    places = np.unique(months // (1 if period == "month" else 3), return_inverse=True)[1]
    return np.bincount(places, np.append(daily, 0.0)).astype(np.float64)[:-1], notices


def _notices(as_if: AsIf, undated: int) -> tuple[Notice, ...]:
    notices = []
    if undated:
        text = (
            f"The series leaves out {counted(undated, 'claim')} with no date in the years used, which "
            "overstates the adjustment coefficient: give the dates, or paste a series."
        )
        notices.append(warning("dependence.undated", text))
    if (np.diff(as_if.period) > 1).any():
        notices.append(info("dependence.gap", "The series runs straight on across the years left out."))
    if np.ptp(as_if.weights) > 0 or as_if.weights[0] != 1:
        text = "Each period's total is scaled to the treaty year's exposure and to full development."
        notices.append(info("dependence.scaled", text))
    return tuple(notices)


def read_series(text: str) -> tuple[float, ...]:
    """One column or one row of figures, perhaps under a heading."""
    rows = [re.split(r"[\t;]", line.rstrip("\t; ")) for line in text.strip().splitlines()]
    if len(rows) > 1 and any(len(row) > 1 for row in rows):
        raise Refusal("dependence.paste", "That has several columns: copy just the one with the series.")
    cells = [cell for row in rows for cell in row]
    values = []
    for place, cell in enumerate(cells, 1):
        value = attempt(read_number, cell)
        if not isinstance(value, Refusal):
            values.append(value)
        elif place > 1 or not cell.strip()[:1].isalpha():
            raise Refusal("dependence.paste", f"Value {place:,} of the series: {value.cause}")
    if len(values) < 2:
        raise Refusal("dependence.paste", "There is no series to paste: copy a column of figures first.")
    return tuple(values)
