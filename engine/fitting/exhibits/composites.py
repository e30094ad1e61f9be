"""The smooth composites: the likelihood over theta, and each fit beside its tail's family alone."""

from collections.abc import Sequence

import numpy as np

from engine.core.exhibits import Axis, Column, Line, Marker, Plot, Points, Series, Table
from engine.core.formats import Cell, Kind, Missing, in_unit
from engine.core.notices import Refusal, distinct
from engine.fitting.composite.fits import CompositeFit
from engine.fitting.composite.search import DEPTH
from engine.fitting.fit import SeverityFit

_PARAMETERS = (
    ("theta", "Theta", Kind.MONEY),
    ("sigma", "Sigma", Kind.PARAMETER),
    ("alpha", "Alpha", Kind.PARAMETER),
    ("tau", "Tau", Kind.PARAMETER),
    ("scale", "Scale", Kind.MONEY),
)


def composites_among(fits: Sequence[SeverityFit | Refusal]) -> list[CompositeFit]:
    if found := [fit for fit in fits if isinstance(fit, CompositeFit)]:
        return found
    cause = "No composite is fitted: add one, such as Lognormal-Pareto, to the candidates."
    raise Refusal("fit.no_composite", cause, "severity")


def _plain_fits(composites: Sequence[CompositeFit]) -> list[SeverityFit]:
    return list({fit.plain.key: fit.plain for fit in composites if fit.plain}.values())


def profile_plot(fits: Sequence[SeverityFit | Refusal], unit: str = "") -> Plot:
    """Of the composites among `fits`. Each one's slot is its place there."""
    composites = composites_among(fits)
    series: list[Series] = []
    for fit in composites:
        slot, heights = fits.index(fit), np.where(np.isfinite(fit.profile), fit.profile, np.nan)
        series.append(Line(fit.title, fit.thetas, heights, slot=slot))
    peaks = [float(fit.profile.max()) for fit in composites]
    labels = [f"{fit.title}: {'no maximum' if fit.limit_model else 'maximum'}" for fit in composites]
    thetas = np.array([fit.theta for fit in composites])
    series.append(Points("Highest point", thetas, np.array(peaks), labels=labels))
    top, bottom = max(peaks), min(peaks) - DEPTH
    for plain in _plain_fits(composites):
        if plain.status == "ok" and plain.loglik is not None and plain.loglik > bottom:
            series.append(Marker(f"{plain.title} alone", plain.loglik, "y"))
            top = max(top, plain.loglik)
    bottom = max(bottom, min(float(fit.profile.min()) for fit in composites))
    margin = max(0.08 * (top - bottom), 0.5)
    return Plot(
        "Profile likelihood of theta",
        Axis(in_unit("Theta", unit), Kind.MONEY, log=True),
        Axis("Log-likelihood", Kind.NUMBER, span=(bottom - margin, top + margin)),
        tuple(series),
        "The best log-likelihood with the body joined to the tail at each theta. Trust one clear peak: "
        "peaks within 2 of each other are a tie, and a curve that is highest at an end has no maximum.",
        distinct(notice for fit in composites for notice in fit.notices if notice.level == "warning"),
    )


def composite_table(fits: Sequence[SeverityFit | Refusal]) -> Table:
    """The composites among `fits`, then their tails' families alone: one column each."""
    composites = composites_among(fits)
    rows = [*composites, *_plain_fits(composites)]
    no_maximum = Missing("no maximum")

    def estimate(fit: SeverityFit, name: str, error: bool) -> Cell:
        if fit.limit_model:
            return (
                fit.theta if name == "theta" and not error and isinstance(fit, CompositeFit) else no_maximum
            )
        found = next((each for each in fit.estimates if each.name == name), None)
        if found is None:
            return Missing("–")
        return (found.error or Missing("none")) if error else found.value

    columns = [
        Column("Law", Kind.TEXT, [fit.title for fit in rows]),
        Column("Parameters", Kind.COUNT, [fit.n_params for fit in rows]),
        Column("Log-likelihood", Kind.NUMBER, [fit.loglik for fit in rows]),
        Column("AIC", Kind.NUMBER, [no_maximum if fit.limit_model else fit.aic for fit in rows], strong=True),
    ]
    # Amounts in millions need more digits than money is shown with.
    small = max(fit.theta for fit in composites) < 1000
    for name, label, usual in _PARAMETERS:
        kind = Kind.PARAMETER if small else usual
        if name == "theta" or any(each.name == name for fit in rows for each in fit.estimates):
            columns += [
                Column(label, kind, [estimate(fit, name, False) for fit in rows]),
                Column(f"{label}, standard error", kind, [estimate(fit, name, True) for fit in rows]),
            ]
    return Table(
        "Composites, and their tails alone",
        tuple(columns),
        across=True,
        note="With no maximum, the log-likelihood and theta are those that the search reached.",
        notices=distinct(notice for fit in composites for notice in fit.notices),
    )
