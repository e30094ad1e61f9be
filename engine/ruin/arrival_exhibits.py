"""How claims arrived: tests against Poisson, the fitted processes, intensity and rate functions."""

import math
from collections.abc import Mapping

import numpy as np
from scipy import special

from engine.core.exhibits import Axis, Band, Column, Line, Plot, Points, Role, Series, Table
from engine.core.formats import Cell, Kind, Missing
from engine.core.notices import Refusal, attempt, distinct, info
from engine.core.progress import Progress, silent
from engine.fitting.counts import dispersion_test
from engine.ruin.arrival_fits import ArrivalFit, Record
from engine.ruin.arrivals import PROCESSES, MixedPoisson
from engine.ruin.daily_counts import DAYS_A_YEAR
from engine.ruin.hawkes_fit import LR_AT_1_PERCENT, LR_AT_5_PERCENT

TESTS_TITLE = "Tests against Poisson arrivals"
FITS_TITLE = "Fitted arrivals"
INTENSITY_TITLE = "Intensity of claims"
RATE_FUNCTIONS_TITLE = "Rate functions"
_MOST_POINTS = 1500

Fits = Mapping[str, ArrivalFit | Refusal]


def _verdict(at_5_percent: bool, at_1_percent: bool) -> str:
    return "Rejected at 1%" if at_1_percent else "Rejected at 5%" if at_5_percent else "Not rejected"


def _test(name: str, found: tuple[float, float] | Refusal) -> list[Cell]:
    if isinstance(found, Refusal):
        return [name, Missing("too few periods"), None, None]
    statistic, p = found
    return [name, statistic, p or Missing("under 1e-300"), _verdict(p < 0.05, p < 0.01)]


def poisson_table(record: Record, fits: Fits, window: int, scope: str) -> Table:
    """`scope` says which claims are counted."""
    yearly = attempt(dispersion_test, record.yearly)
    rows = [_test("Dispersion by year", yearly if isinstance(yearly, Refusal) else (yearly.ratio, yearly.p))]
    daily, notices = record.daily, record.notices
    if isinstance(daily, Refusal):
        notices += (info(daily.code, daily.cause),)
        note = f"{record.yearly.claims.sum():,.0f} {scope}, counted by year."
    else:
        rows.append(_test(f"Dispersion by {window} days", attempt(daily.dispersion, window)))
        rows.append(_test("Trend z", (daily.trend_z, daily.trend_p)))
        for key, fit in fits.items():
            if isinstance(fit, ArrivalFit) and fit.lr is not None:
                verdict = _verdict(fit.lr > LR_AT_5_PERCENT, fit.lr > LR_AT_1_PERCENT)
                rows.append(
                    [f"{PROCESSES[key].title} likelihood ratio", fit.lr, Missing("no formula"), verdict]
                )
        notices += daily.trend_notices
        note = (
            f"{daily.claims:,} {scope}, {record.start} to {record.end}. Check that these days were observed."
        )
    names, statistics, chances, verdicts = zip(*rows, strict=True)
    columns = (
        Column("Test", Kind.TEXT, names),
        Column("Statistic", Kind.NUMBER, statistics, "Under Poisson a dispersion is near 1, and z near 0."),
        Column("p", Kind.PARAMETER, chances, "The chance of so extreme a statistic under Poisson."),
        Column("Poisson is", Kind.TEXT, verdicts, strong=True),
    )
    return Table(TESTS_TITLE, columns, note=note, notices=distinct(notices))


def fits_table(fits: Fits, chosen: str | None = None) -> Table:
    """Of the `chosen` process, or of all."""
    rows: list[list[Cell]] = []
    notices = []
    for key, fit in fits.items():
        if chosen not in (None, key):
            continue
        title = PROCESSES[key].title
        if isinstance(fit, Refusal):
            if chosen:
                raise fit
            rows.append([title, Missing("not fitted"), None, None, None])
            notices.append(info(fit.code, fit.cause))
            continue
        notices += fit.notices
        for each in fit.process.parameters:
            ends = fit.intervals.get(each.name, (Missing("rough"),) * 2)
            rows.append([title, each.label, getattr(fit.process, each.name), *ends])
    headings = ("Process", "Parameter", "Estimate", "95% low", "95% high")
    columns = tuple(
        Column(heading, Kind.TEXT if place < 2 else Kind.PARAMETER, cells, strong=place == 2)
        for place, (heading, cells) in enumerate(zip(headings, zip(*rows, strict=True), strict=True))
    )
    if chosen and isinstance(shown := fits[chosen], ArrivalFit):
        note = f"{shown.process.title}. {shown.basis}."
        return Table(FITS_TITLE, columns[1:], note=note, notices=distinct(notices))
    return Table(FITS_TITLE, columns, notices=distinct(notices))


def intensity_plot(record: Record, fit: ArrivalFit | Refusal, window: int) -> Plot:
    daily = record.daily
    series: list[Series] = []
    if isinstance(daily, Refusal):
        times, claims, spans = record.yearly.periods, record.yearly.claims, record.yearly.exposures
        rate, name = record.yearly.rate, "Observed, by year"
    else:
        window = max(window, math.ceil(daily.days / _MOST_POINTS)) if window > 0 else window
        claims, rate, name = daily.windows(window), daily.rate * DAYS_A_YEAR, f"Observed, by {window} days"
        origin = record.start.year + (record.start.timetuple().tm_yday - 1) / DAYS_A_YEAR
        spans = np.full(len(claims), window / DAYS_A_YEAR)
        times = origin + (np.arange(len(claims)) + 0.5) * spans
        if isinstance(fit, ArrivalFit) and fit.intensity is not None:
            step = math.ceil(daily.days / _MOST_POINTS)
            means = fit.intensity[: daily.days // step * step].reshape(-1, step).mean(axis=1)
            days = origin + (np.arange(len(means)) + 0.5) * step / DAYS_A_YEAR
            series.append(Line(f"{fit.process.title} intensity", days, means, slot=1, jagged=True))
    low, high = (np.ceil(special.pdtrik(p, rate * spans)) / spans for p in (0.025, 0.975))
    return Plot(
        INTENSITY_TITLE,
        Axis("Year", Kind.YEAR),
        Axis("Claims a year", Kind.NUMBER),
        (
            Band("Poisson, 95%", times, low, high, Role.REFERENCE),
            *series,
            Points(name, times, claims / spans),
        ),
        "Under Poisson arrivals about 19 points in 20 lie in the band, with no drift and no runs.",
    )


def rate_functions_plot(fits: Fits, progress: Progress = silent) -> Plot:
    lines: list[Line] = []
    for done, fit in enumerate(fits.values()):
        if isinstance(fit, Refusal) or isinstance(fit.process, MixedPoisson):
            continue
        process = fit.process
        rates = process.rate * np.linspace(0.2, 2.2, 51)
        values = np.empty(len(rates))
        for place, rate in enumerate(rates):
            progress((done + place / len(rates)) / len(fits))
            values[place] = process.rate_function(float(rate))
        values[~np.isfinite(values)] = np.nan
        lines.append(Line(process.title, rates, values, slot=len(lines)))
    return Plot(
        RATE_FUNCTIONS_TITLE,
        Axis("Claims a year, x", Kind.NUMBER),
        Axis("J(x)", Kind.NUMBER),
        tuple(lines),
        "The chance of x claims a year over t years is of the order of exp(-t J(x)), so a lower curve makes "
        "a run of bad years likelier. Mixed Poisson has no such curve.",
    )
