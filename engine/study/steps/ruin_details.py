"""The scenario in view in detail: with no horizon, within one, and against the cover bought."""

from dataclasses import replace
from typing import TypeVar

from engine.core.exhibits import Headline, Plot, Table
from engine.core.formats import Cell, Missing
from engine.core.notices import Notice, Refusal, attempt, distinct, info
from engine.core.progress import Progress, silent
from engine.ruin import fan, finite_exhibits, no_horizon_exhibits, totals
from engine.ruin.asymptotic import asymptotic_ruin
from engine.ruin.best_cover import BestCover, Vary, best_cover
from engine.ruin.finite import FiniteRuin
from engine.ruin.model import RiskModel
from engine.study.cache import cached
from engine.study.document import Study
from engine.study.steps import data, ruin
from engine.study.steps.ruin_cover import bought
from engine.study.steps.ruin_results import simulation
from engine.study.steps.ruin_scenarios import scenario

E = TypeVar("E", Table, Plot, Headline)

_methods_table = cached(no_horizon_exhibits.methods_table, size=8)
_capital_table = cached(no_horizon_exhibits.capital_table, size=8)
_capital_plot = cached(no_horizon_exhibits.capital_plot, size=8)
_best_cover = cached(best_cover, size=8)


def _noted(exhibit: E, *notices: Notice) -> E:
    return replace(exhibit, notices=distinct((*exhibit.notices, *notices)))


def _without_programme(study: Study) -> tuple[Notice, ...]:
    if scenario(study).cover_kind != "programme":
        return ()
    text = "These figures are gross: a programme's annual terms need a simulation, which has a horizon."
    return (info("ruin.gross_only", text),)


def methods_table(study: Study, progress: Progress = silent) -> Table:
    model, cover = ruin.risk_model(study), ruin.simple_cover(study)
    table = _methods_table(model, cover, scenario(study).capital, study.seed, progress=progress)
    return _noted(table, *_without_programme(study))


def capital_table(study: Study, progress: Progress = silent) -> Table:
    model, cover = ruin.risk_model(study), ruin.simple_cover(study)
    return _capital_table(model, cover, scenario(study).target, progress=progress)


def capital_plot(study: Study, progress: Progress = silent) -> Plot:
    model, cover = ruin.risk_model(study), ruin.simple_cover(study)
    return _capital_plot(model, cover, scenario(study).capital, progress=progress)


def _formula(model: RiskModel | None, capital: float, horizon: float) -> Cell:
    if model is None:
        return Missing("not for a programme")
    found = attempt(asymptotic_ruin, model, capital, horizon)
    if isinstance(found, Refusal):
        return Missing("does not apply" if model.heavy else "light tail")
    return found if found <= 1 else Missing("not valid at this capital")


def _finite_notices(study: Study, run: FiniteRuin) -> tuple[Notice, ...]:
    if scenario(study).horizon is not None:
        return ()
    text = f"The scenario has no horizon: these figures are for {finite_exhibits.years_text(run.horizon)}."
    return (info("ruin.horizon_taken", text),)


def finite_headline(study: Study, progress: Progress = silent) -> Headline:
    run = simulation(study, progress)
    return _noted(finite_exhibits.finite_headline(run), *_finite_notices(study, run))


def finite_table(study: Study, progress: Progress = silent) -> Table:
    run, gross, cover = simulation(study, progress), ruin.risk_model(study), ruin.simple_cover(study)
    models = (gross, gross.net(cover) if cover else None)[: len(run.sides)] if gross.heavy else ()
    formulas = [_formula(each, scenario(study).capital, run.horizon) for each in models]
    return _noted(finite_exhibits.finite_table(run, data.unit(study), formulas), *_finite_notices(study, run))


def finite_capital_plot(study: Study, progress: Progress = silent) -> Plot:
    return finite_exhibits.capital_plot(simulation(study, progress), data.unit(study))


def horizon_plot(study: Study, progress: Progress = silent) -> Plot:
    return finite_exhibits.horizon_plot(simulation(study, progress))


def totals_table(study: Study, progress: Progress = silent) -> Table:
    model, horizon = ruin.risk_model(study), ruin.method(study).horizon
    return totals.totals_table(model.severity, model.arrivals, horizon or 1.0, scenario(study).capital)


def fan_plot(study: Study, progress: Progress = silent) -> Plot:
    chosen, found, horizon = scenario(study), bought(study), ruin.method(study).horizon
    return fan.fan_plot(
        ruin.risk_model(study),
        found.cover if found else None,
        chosen.capital,
        1.0 if horizon is None else horizon,
        chosen.paths,
        study.seed,
        data.unit(study),
        progress,
    )


def best(study: Study, vary: Vary, progress: Progress = silent) -> BestCover:
    """With no horizon, at the reinsurer's loading of the scenario's simple cover."""
    chosen = scenario(study)
    return _best_cover(ruin.risk_model(study), chosen.capital, chosen.cover.loading, vary, progress=progress)


def best_cover_table(study: Study, progress: Progress = silent, vary: Vary = "retention") -> Table:
    return no_horizon_exhibits.best_cover_table(best(study, vary, progress))


def best_cover_plot(study: Study, progress: Progress = silent, vary: Vary = "retention") -> Plot:
    return no_horizon_exhibits.best_cover_plot(best(study, vary, progress))
