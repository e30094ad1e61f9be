"""Claims counted by day over a window of observation, and the tests of Poisson arrivals on them."""

import math
from dataclasses import dataclass
from datetime import date

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from engine.core.arrays import DateArray, FloatArray, read_only
from engine.core.formats import counted
from engine.core.notices import Notice, Refusal, warning
from engine.fitting.counts import Counts, dispersion_test

DAYS_A_YEAR = 365.25
_MOST_DAYS = 200 * 366


@dataclass(frozen=True, eq=False)
class DailyCounts:
    """One count a day, empty days included."""

    counts: FloatArray

    @classmethod
    def of(cls, counts: ArrayLike) -> "DailyCounts":
        values = np.array(counts, dtype=float)
        if not np.all(np.isfinite(values) & (values >= 0) & (values == np.round(values))):
            raise Refusal("arrivals.counts", "Daily counts must be whole numbers, 0 or more: correct them.")
        if not values.any():
            raise Refusal("arrivals.no_claims", "No claim falls in the days observed: widen them.", "start")
        return cls(read_only(values))

    @classmethod
    def of_dates(cls, dates: DateArray, start: date, end: date) -> "DailyCounts":
        """Both days are included, and dates outside them are left out."""
        days = (end - start).days + 1
        if not 0 < days <= _MOST_DAYS:
            cause = f"The last day observed, {end}, must follow the first, {start}, by at most 200 years."
            raise Refusal("arrivals.window", cause, "end")
        places = (dates[~np.isnat(dates)] - np.datetime64(start, "D")).astype(np.int64)
        return cls.of(np.bincount(places[(places >= 0) & (places < days)], minlength=days))

    @property
    def days(self) -> int:
        return len(self.counts)

    @property
    def claims(self) -> int:
        return int(self.counts.sum())

    @property
    def rate(self) -> float:
        """Claims a day."""
        return self.claims / self.days

    def windows(self, width: int, fewest: int = 2) -> FloatArray:
        """The claims of consecutive windows from the first day, without an incomplete last one."""
        if width < 1:
            raise Refusal("arrivals.width", "A window must be at least 1 day long: lengthen it.", "window")
        whole = self.days // width
        if whole < fewest:
            raise Refusal(
                "arrivals.few_windows",
                f"This needs {fewest} windows of {counted(width, 'day')}, and the "
                f"{counted(self.days, 'day')} observed hold {whole}: shorten the window.",
                "window",
            )
        totals: FloatArray = self.counts[: whole * width].reshape(whole, width).sum(axis=1)
        if not totals.any():
            cause = f"No claim falls in a whole window of {counted(width, 'day')}: shorten the window."
            raise Refusal("arrivals.empty_windows", cause, "window")
        return totals

    def dispersion(self, width: int) -> tuple[float, float]:
        """Variance over mean of the windows' counts, and the chance of one as high under Poisson."""
        totals = self.windows(width)
        test = dispersion_test(Counts.of(totals, np.ones(len(totals))))
        return test.ratio, test.p

    @property
    def trend_z(self) -> float:
        """Laplace's test: standard normal under Poisson, and positive when claims come late."""
        mean_day = float(self.counts @ (np.arange(self.days) + 0.5)) / self.claims
        return (mean_day - self.days / 2) * math.sqrt(12 * self.claims) / self.days

    @property
    def trend_p(self) -> float:
        return 2 * float(special.ndtr(-abs(self.trend_z)))

    @property
    def trend_notices(self) -> tuple[Notice, ...]:
        if abs(z := self.trend_z) <= 2:
            return ()
        text = (
            f"The number of claims {'grows' if z > 0 else 'falls'} over the days observed (trend z = "
            f"{z:.1f}), and a trend looks like clustering to these fits: fit a shorter, steadier period."
        )
        return (warning("arrivals.trend", text),)
