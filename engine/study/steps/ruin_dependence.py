"""Dependence between periods: from a series, and from models of the scenario in view."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from engine.core.arrays import FloatArray
from engine.core.exhibits import Plot, Table
from engine.core.formats import parameter
from engine.core.notices import Notice, Refusal, attempt, warning
from engine.core.progress import Progress, silent
from engine.ruin.dependence import periods, series, series_exhibits
from engine.ruin.dependence.choices import SeriesChoices
from engine.ruin.dependence.totals import totals_by_period
from engine.ruin.model import RiskModel
from engine.study.cache import cached
from engine.study.document import Study
from engine.study.steps import data, ruin, tail
from engine.study.steps.ruin_lines import cover_notices
from engine.study.steps.ruin_scenarios import scenario

_STRENGTHS = np.arange(19) / 20
_totals = cached(totals_by_period, size=4)


@dataclass(frozen=True, eq=False)
class _Results:
    """Claims less `premium`, which is None where they were pasted as such."""

    values: FloatArray
    premium: float | None
    notices: tuple[Notice, ...] = ()


def choices(study: Study) -> SeriesChoices:
    return study.ruin.dependence.series


def _target(study: Study) -> float:
    target = scenario(study).target
    if not 0 < target < 1:
        raise Refusal("ruin.target", "The target must lie between 0% and 100%: correct it.", "target")
    return target


def _results(study: Study) -> _Results:
    chosen = choices(study)
    notices: tuple[Notice, ...] = ()
    if chosen.source == "claims":
        if study.listing is None:
            raise Refusal("study.no_claims", "There are no claims yet: import a listing, or paste a series.")
        totals, notices = _totals(study.listing.claims, data.as_if(study), chosen.period, study.basis.as_at)
    else:
        totals = np.array(chosen.pasted, dtype=np.float64)
    if not len(totals):
        cure = (
            "choose shorter periods" if chosen.source == "claims" else "copy a column and click Paste series"
        )
        raise Refusal("dependence.no_series", f"There is no series yet: {cure}.")
    if chosen.source == "results":
        return _Results(totals, None)
    premium = (1 + chosen.loading) * float(totals.mean()) if chosen.premium is None else chosen.premium
    return _Results(totals - premium, premium, notices)


def _heavy_notices(study: Study, values: FloatArray) -> tuple[Notice, ...]:
    fit = attempt(tail.tail_fit, study) if choices(study).source == "claims" else None
    if fit is not None and not isinstance(fit, Refusal) and fit.xi > 0:
        evidence = f"The tail fitted to the claims is heavy (xi = {parameter(fit.xi)})"
    elif series.looks_heavy(values):
        evidence = "The worst periods of the series look heavy-tailed"
    else:
        return ()
    text = (
        f"{evidence}. A heavy tail has no adjustment coefficient, and this one only reflects the largest "
        "losses seen: take capital from the scenario's exact or simulated figure."
    )
    return (warning("dependence.heavy", text),)


def estimate_table(study: Study, progress: Progress = silent) -> Table:
    results = _results(study)
    found = series.block_estimate(results.values, choices(study).block)
    notices = (*_heavy_notices(study, results.values), *results.notices)
    return series_exhibits.estimate_table(found, results.premium, _target(study), notices)


def block_plot(study: Study, progress: Progress = silent) -> Plot:
    values, block = _results(study).values, choices(study).block
    return series_exhibits.block_plot(series.estimates_by_block(values, block), len(values), block)


def series_plot(study: Study, progress: Progress = silent) -> Plot:
    return series_exhibits.series_plot(_results(study).values)


def _light_model(study: Study) -> RiskModel:
    model = ruin.net_model(study)
    periods.check_claims(model.severity, model.premium_per_claim)
    return model


def _coefficient(model: RiskModel, process: periods.PeriodModel) -> float:
    """ARMA periods hold one claim. Counts have the model's rate, so their period is a year."""
    premium = model.premium_per_claim if isinstance(process, periods.Arma) else model.premium_rate
    return process.coefficient(model.severity, premium)


_remembered = cached(_coefficient, size=128)


def models_table(study: Study, progress: Progress = silent) -> Table:
    model, chosen = _light_model(study), study.ruin.dependence.periods
    rate = model.arrivals.rate
    pairs: tuple[tuple[periods.PeriodModel, periods.PeriodModel], ...] = (
        (periods.Arma(chosen.ar, chosen.ma), periods.Arma()),
        (periods.PoissonAr1(rate, chosen.recurrence), periods.PoissonAr1(rate, 0.0)),
        (periods.PoissonMa1(rate, chosen.recurrence), periods.PoissonAr1(rate, 0.0)),
    )
    rows = [
        (process.title, attempt(_remembered, model, process), attempt(_remembered, model, apart))
        for process, apart in pairs
    ]
    return series_exhibits.models_table(rows, _target(study), cover_notices(scenario(study)))


def strength_plot(study: Study, progress: Progress = silent) -> Plot:
    model = _light_model(study)
    rate = model.arrivals.rate
    makers: dict[str, Callable[[float], periods.PeriodModel]] = {
        "AR(1) results": lambda strength: periods.Arma(ar=(strength,)),
        "MA(1) results": lambda strength: periods.Arma(ma=(strength,)),
        periods.PoissonAr1.title: lambda strength: periods.PoissonAr1(rate, strength),
        periods.PoissonMa1.title: lambda strength: periods.PoissonMa1(rate, strength),
    }
    curves = {name: np.full(len(_STRENGTHS), np.nan) for name in makers}
    for place, strength in enumerate(_STRENGTHS.tolist()):
        for name, make in makers.items():
            progress(place / len(_STRENGTHS))
            if not isinstance(found := attempt(_remembered, model, make(strength)), Refusal):
                curves[name][place] = found
    drawn = {name: curve for name, curve in curves.items() if not np.isnan(curve).all()}
    return series_exhibits.strength_plot(_STRENGTHS, drawn)


def series_chosen(study: Study) -> bool:
    return choices(study).in_workbook


def models_chosen(study: Study) -> bool:
    return study.ruin.dependence.periods.in_workbook


def notices(study: Study) -> tuple[Notice, ...]:
    """Of the series, once it is to go into the workbook."""
    return estimate_table(study).notices if series_chosen(study) else ()
