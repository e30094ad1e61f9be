"""The claim counts, their fitted laws and the dispersion test, as tables and a plot."""

import numpy as np

from engine.core.arrays import FloatArray
from engine.core.exhibits import Axis, Band, Column, Figure, Headline, Line, Plot, Points, Table
from engine.core.formats import Cell, Kind, Missing, counted, text_of
from engine.core.notices import Refusal, attempt, info
from engine.distributions.frequency import count_quantile
from engine.fitting.counts import COUNT_FAMILIES, SIGNIFICANCE, CountFit, Counts, dispersion_test

_NOT_ITS_OWN = Missing("n/a")
_COLUMNS = (
    ("Rate", Kind.PARAMETER, "The mean number of claims for one unit of exposure."),
    ("Standard error", Kind.PARAMETER, "Of the rate."),
    ("Other parameters", Kind.TEXT, "A smaller size means more variation from period to period."),
    ("Log-likelihood", Kind.NUMBER, ""),
    ("AIC", Kind.NUMBER, "Lower is better; a difference under 2 is a tie."),
    ("p against Poisson", Kind.PARAMETER, "Likelihood ratio test. Under 0.05 speaks against Poisson."),
)


def _other_parameters(fit: CountFit) -> str:
    if fit.status == "boundary":
        return "reduces to Poisson"
    if fit.size is not None:
        error = "" if fit.size_error is None else f" ± {text_of(fit.size_error, Kind.NUMBER)}"
        return f"size {text_of(fit.size, Kind.NUMBER)}{error}"
    if fit.chance is not None:
        trials = "" if fit.trials is None else f"{fit.trials:,} trials, "
        return f"{trials}chance {text_of(fit.chance, Kind.PERCENT)}"
    return "none"


def _row(fit: CountFit | Refusal) -> tuple[Cell, ...]:
    if isinstance(fit, Refusal):
        return (Missing("not fitted"), *[_NOT_ITS_OWN] * (len(_COLUMNS) - 1))
    aic = fit.aic if fit.status == "ok" else _NOT_ITS_OWN
    p = _NOT_ITS_OWN if fit.lr_p is None else fit.lr_p
    return fit.rate, fit.rate_error, _other_parameters(fit), fit.loglik, aic, p


def count_fits_table(counts: Counts) -> Table:
    """A row for each of `COUNT_FAMILIES`, in order."""
    fits = {family.title: attempt(family.fit, counts) for family in COUNT_FAMILIES.values()}
    cells = zip(*map(_row, fits.values()), strict=True)
    columns = [
        Column(heading, kind, values, meaning)
        for (heading, kind, meaning), values in zip(_COLUMNS, cells, strict=True)
    ]
    return Table(
        "Laws of the claim count",
        (Column("Law", Kind.TEXT, tuple(fits)), *columns),
        notices=tuple(
            info(fit.code, fit.cause, title) for title, fit in fits.items() if isinstance(fit, Refusal)
        ),
    )


def _dispersion_figure(counts: Counts) -> Figure:
    test = attempt(dispersion_test, counts)
    if isinstance(test, Refusal):
        return Figure("Dispersion", Missing("one period"), Kind.NUMBER, "the test needs two")
    verdict = "more than Poisson" if test.p < SIGNIFICANCE else "no sign of more than Poisson"
    p = f"p {'≈' if test.rough else '='} {text_of(test.p, Kind.PARAMETER)}"
    return Figure("Dispersion", test.ratio, Kind.NUMBER, f"{verdict}, {p}")


def counts_headline(counts: Counts, fit: CountFit) -> Headline:
    """The law, its rate and the dispersion test."""
    low, high = (text_of(end, Kind.PARAMETER) for end in fit.rate_interval)
    figures = (
        Figure("Claim count", fit.title, Kind.TEXT, _other_parameters(fit) if fit.key != "poisson" else ""),
        Figure("Rate", fit.rate, Kind.PARAMETER, f"95%: {low} to {high}"),
        _dispersion_figure(counts),
    )
    return Headline(figures, fit.notices)


def _usual_range(counts: Counts, fit: CountFit) -> FloatArray:
    """The 2.5% and 97.5% points of each period's count, as two rows."""
    laws = [fit.frequency(exposure) for exposure in counts.exposures]
    moments = [(law.mean, law.mean * (1 + law.contagion)) for law in laws]
    ends = [[count_quantile(*each, p) for each in moments] for p in (0.025, 0.975)]
    return np.array(ends, dtype=np.float64)


def counts_table(counts: Counts, fit: CountFit) -> Table:
    low, high = _usual_range(counts, fit)
    usual = "The fitted law puts at least 95% of counts from Low to High."
    return Table(
        "Claim counts by year",
        (
            Column("Year", Kind.YEAR, counts.periods),
            Column("Exposure", Kind.NUMBER, counts.exposures),
            Column("Claims", Kind.COUNT, counts.claims, strong=True),
            Column("Expected", Kind.NUMBER, fit.rate * counts.exposures),
            Column("Low", Kind.COUNT, low, usual),
            Column("High", Kind.COUNT, high, usual),
        ),
    )


def counts_plot(counts: Counts, fit: CountFit) -> Plot:
    """Counts over time, each for one unit of exposure."""
    low, high = _usual_range(counts, fit) / counts.exposures
    labels = [
        f"{period:.0f}: {counted(int(claims), 'claim')}"
        for period, claims in zip(counts.periods, counts.claims, strict=True)
    ]
    return Plot(
        "Counts over time",
        Axis("Year", Kind.YEAR),
        Axis("Claims" if np.all(counts.exposures == 1) else "Claims per unit of exposure", Kind.NUMBER),
        (
            Band("95% of years", counts.periods, low, high),
            Line(f"{fit.title} mean", counts.periods, np.full(len(counts), fit.rate)),
            Points("Observed", counts.periods, counts.claims / counts.exposures, labels=labels),
        ),
        help="Look for a drift, or a fall in the latest years. Trend, inflation through a fixed threshold "
        "and late reporting all pass for over-dispersion, and a wider law cures none of them.",
    )
