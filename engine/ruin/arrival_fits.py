"""Each arrival process fitted to a record of claims, with its rates per year. One entry of `FITTERS` each."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from datetime import date

from scipy import special

from engine.core.arrays import FloatArray
from engine.core.notices import Notice, Refusal, info
from engine.core.progress import Progress, silent
from engine.fitting.counts import Counts, fit_negbin
from engine.ruin import hawkes_fit
from engine.ruin.arrivals import Arrivals, Cox, Hawkes, MixedPoisson, Poisson, Renewal
from engine.ruin.daily_counts import DAYS_A_YEAR, DailyCounts
from engine.ruin.moment_fits import fit_cox, fit_renewal

_Z = 1.959964
_PROPORTIONAL_TO_RATE = ("rate", "baseline", "shot_rate")

Interval = tuple[float, float]


@dataclass(frozen=True, eq=False)
class Record:
    """The same claims by year and, where they have dates, by day from `start`."""

    yearly: Counts
    daily: DailyCounts | Refusal
    start: date
    end: date
    notices: tuple[Notice, ...] = ()

    def by_day(self) -> DailyCounts:
        if isinstance(self.daily, Refusal):
            raise self.daily
        return self.daily


@dataclass(frozen=True, eq=False)
class ArrivalFit:
    """`intervals` are 95% ones, by parameter name. `intensity` is each day's, per year, where it is known."""

    process: Arrivals
    basis: str
    intervals: dict[str, Interval] = field(default_factory=dict)
    notices: tuple[Notice, ...] = ()
    lr: float | None = None
    intensity: FloatArray | None = None

    def at_rate(self, rate: float) -> Arrivals:
        """More or fewer clusters of the same shape, for a portfolio of another size."""
        process, factor = self.process, rate / self.process.rate
        for each in self.process.parameters:
            if each.name in _PROPORTIONAL_TO_RATE:
                process = process.with_value(each.name, factor * getattr(process, each.name))
        return process


def _around(value: float, log_error: float) -> Interval:
    reach = math.exp(min(_Z * log_error, 50))
    return value / reach, value * reach


def _poisson(record: Record, windows: tuple[int, int], progress: Progress) -> ArrivalFit:
    if isinstance(record.daily, Refusal):
        claims, years = float(record.yearly.claims.sum()), float(record.yearly.exposures.sum())
    else:
        claims, years = record.daily.claims, record.daily.days / DAYS_A_YEAR
    low, high = special.gammaincinv([claims, claims + 1], [0.025, 0.975]) / years
    return ArrivalFit(Poisson(claims / years), "Claims over years", {"rate": (float(low), float(high))})


def _mixed_poisson(record: Record, windows: tuple[int, int], progress: Progress) -> ArrivalFit:
    fit = fit_negbin(record.yearly)
    if fit.size is None:
        cause = "The counts by year vary no more than Poisson ones, so there is no mixing: use Poisson."
        raise Refusal("arrivals.no_mixing", cause, "process")
    intervals = {"rate": _around(fit.rate, fit.rate_error / fit.rate)}
    if fit.size_error is not None:
        intervals["shape"] = _around(fit.size, fit.size_error / fit.size)
    text = (
        "The mixing is fitted to differences between years, but a path keeps one rate throughout: beyond "
        "one year that overstates the risk, unless the differences persist."
    )
    notices = (info("arrivals.mixing_by_year", text),)
    return ArrivalFit(MixedPoisson(fit.rate, fit.size), "Likelihood of yearly counts", intervals, notices)


def _renewal(record: Record, windows: tuple[int, int], progress: Progress) -> ArrivalFit:
    daily = record.by_day()
    fit = fit_renewal(daily)
    process = Renewal.of(daily.rate * DAYS_A_YEAR, fit.shape**-0.5)
    intervals = {"rate": _around(process.rate, (fit.shape * daily.claims) ** -0.5)}
    if fit.interval:
        intervals["variation"] = fit.interval[1] ** -0.5, fit.interval[0] ** -0.5
    return ArrivalFit(process, f"Gamma waits, from {fit.window}-day counts", intervals, daily.trend_notices)


def _hawkes(record: Record, windows: tuple[int, int], progress: Progress) -> ArrivalFit:
    daily = record.by_day()
    fit = hawkes_fit.fit_hawkes(daily, progress)
    process = Hawkes(fit.baseline * DAYS_A_YEAR, fit.branching, fit.decay * DAYS_A_YEAR)
    intensity = hawkes_fit.intensity(daily, fit) * DAYS_A_YEAR
    found = ArrivalFit(process, "Likelihood of daily counts", {}, fit.notices, fit.lr, intensity)
    if fit.lr <= hawkes_fit.LR_AT_5_PERCENT:
        text = "Hawkes arrivals fit no better than chance allows, so their parameters mean little."
        return replace(found, notices=(*fit.notices, info("arrivals.not_clustered", text)))
    if fit.errors is None:
        return found
    baseline, (low, high), decay = map(_around, (process.baseline, fit.branching, process.decay), fit.errors)
    return replace(found, intervals={"baseline": baseline, "branching": (low, min(high, 1)), "decay": decay})


def _cox(record: Record, windows: tuple[int, int], progress: Progress) -> ArrivalFit:
    fit = fit_cox(record.by_day(), *windows)
    process = Cox(
        fit.baseline * DAYS_A_YEAR, fit.shot_rate * DAYS_A_YEAR, fit.shot_mass, fit.decay * DAYS_A_YEAR
    )
    return ArrivalFit(process, f"Moments of {windows[0]} and {windows[1]}-day counts", notices=fit.notices)


FITTERS: dict[str, Callable[[Record, tuple[int, int], Progress], ArrivalFit]] = {
    Poisson.key: _poisson,
    MixedPoisson.key: _mixed_poisson,
    Renewal.key: _renewal,
    Hawkes.key: _hawkes,
    Cox.key: _cox,
}


def fit_arrivals(
    record: Record, process: str, windows: tuple[int, int] = (7, 91), progress: Progress = silent
) -> ArrivalFit:
    """`windows`, in days, are for the Cox fit."""
    if process not in FITTERS:
        raise Refusal("arrivals.process", f"There is no process “{process}”: choose another.", "process")
    return FITTERS[process](record, windows, progress)
