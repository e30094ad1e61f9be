"""Simulations with a copula: the scenarios as several lines, and claim sizes tied to their waits."""

from engine.core.exhibits import Plot, Table
from engine.core.formats import plain
from engine.core.notices import Notice, Refusal, attempt, info, warning
from engine.core.progress import Progress, silent
from engine.distributions.exponential import Exponential
from engine.ruin.arrivals import Poisson, Renewal
from engine.ruin.dependence import walk_exhibits
from engine.ruin.dependence.lines import BusinessLine, Portfolio, simulate_lines
from engine.ruin.dependence.tied import TiedClaims, simulate_tied
from engine.ruin.dependence.walks import Ruins
from engine.ruin.scenario import Scenario
from engine.study.document import Study
from engine.study.long_runs import Run
from engine.study.steps import ruin
from engine.study.steps.ruin_scenarios import scenario, views


def cover_notices(chosen: Scenario) -> tuple[Notice, ...]:
    """Which cover these views allow for."""
    if chosen.cover_kind == "programme":
        text = (
            f"{chosen.name} is taken gross here, as these models cannot apply a programme's annual terms: "
            "choose a layer and a share to see it net."
        )
        return (info("dependence.gross", text, chosen.name),)
    if chosen.cover_kind == "simple" and chosen.cover.cedes:
        return (info("dependence.net", f"{chosen.name} is taken net of its cover.", chosen.name),)
    return ()


def _used(study: Study) -> dict[int, Scenario]:
    left_out = study.ruin.dependence.lines.left_out
    return {place: each for place, each in enumerate(study.ruin.scenarios) if each.name not in left_out}


def _line(study: Study, place: int) -> BusinessLine:
    """Shocks take the place of some of the scenario's claims, so that the line alone is the scenario."""
    chosen, shocks = scenario(study, place), study.ruin.dependence.lines.shock_rate
    model = attempt(ruin.net_model, study, place)
    if isinstance(model, Refusal):
        raise Refusal(model.code, f"{chosen.name}: {model.cause}", model.field)
    if shocks > model.arrivals.rate:
        cause = (
            f"{chosen.name} has {plain(model.arrivals.rate, 4)} claims a year, fewer than the "
            f"{plain(shocks)} shocks that are part of them: lower the rate of shocks."
        )
        raise Refusal("lines.shocks", cause, "shock_rate")
    return BusinessLine(chosen.capital, model.premium_rate, model.severity, model.arrivals.rate - shocks)


def _portfolio(study: Study) -> Portfolio:
    chosen = study.ruin.dependence.lines
    portfolio = Portfolio(
        tuple(_line(study, place) for place in _used(study)), chosen.shock_rate, chosen.copula
    )
    portfolio.check(chosen.horizon, chosen.paths)
    return portfolio


def lines_run(study: Study) -> Run[Ruins]:
    portfolio, chosen = _portfolio(study), study.ruin.dependence.lines
    inputs = (portfolio, chosen.horizon, chosen.paths, study.seed)
    return Run(simulate_lines, inputs, portfolio.seconds(chosen.horizon, chosen.paths))


def _line_notices(study: Study) -> tuple[Notice, ...]:
    found: list[Notice] = []
    for place, each in _used(study).items():
        found += cover_notices(each)
        if not isinstance(process := ruin.arrivals(study, place), Poisson):
            text = (
                f"As a line, {each.name} has Poisson arrivals of the same rate instead of {process.title} "
                "ones, which understates ruin if its claims bunch: compare its own figure."
            )
            found.append(warning("lines.not_poisson", text, each.name))
    return tuple(found)


def _names(study: Study) -> list[str]:
    return [each.name for each in _used(study).values()]


def lines_table(study: Study, progress: Progress = silent) -> Table:
    ruins, horizon = lines_run(study).result(progress), study.ruin.dependence.lines.horizon
    return walk_exhibits.lines_table(_names(study), _portfolio(study), horizon, ruins, _line_notices(study))


def lines_plot(study: Study, progress: Progress = silent) -> Plot:
    return walk_exhibits.lines_plot(_names(study), _portfolio(study), lines_run(study).result(progress))


def _tied_model(study: Study) -> TiedClaims:
    model = ruin.net_model(study)
    process = model.arrivals
    if not isinstance(process, Poisson | Renewal):
        cause = (
            f"{process.title} arrivals have no independent waits to tie claim sizes to: give the scenario "
            "Poisson or renewal arrivals."
        )
        raise Refusal("dependence.arrivals", cause, "arrivals")
    wait = process.wait if isinstance(process, Renewal) else Exponential(1 / process.rate)
    copula = study.ruin.dependence.tied.copula
    return TiedClaims(scenario(study).capital, model.premium_rate, model.severity, wait, copula)


def _tied_horizon(study: Study) -> float:
    horizon = scenario(study).horizon
    return ruin.LONG_HORIZON if horizon is None else horizon


def tied_run(study: Study) -> Run[Ruins]:
    model, horizon, paths = _tied_model(study), _tied_horizon(study), scenario(study).paths
    model.check(horizon, paths)
    return Run(simulate_tied, (model, horizon, paths, study.seed), model.seconds(horizon, paths))


def tied_table(study: Study, progress: Progress = silent) -> Table:
    ruins, notices = tied_run(study).result(progress), cover_notices(scenario(study))
    if scenario(study).horizon is None:
        text = "With no horizon, ruin can come after the years simulated: these are lower bounds."
        notices += (info("dependence.lower_bound", text),)
    return walk_exhibits.tied_table(_tied_model(study), _tied_horizon(study), ruins, notices)


def tied_plot(study: Study, progress: Progress = silent) -> Plot:
    return walk_exhibits.tied_plot(_tied_model(study), tied_run(study).result(progress))


def runs(study: Study) -> list[Run[Ruins] | Refusal]:
    return [attempt(lines_run, study), *(attempt(tied_run, each) for each in views(study))]


def lines_chosen(study: Study) -> bool:
    return study.ruin.dependence.lines.in_workbook


def tied_chosen(study: Study) -> bool:
    return study.ruin.dependence.tied.in_workbook


def notices(study: Study) -> tuple[Notice, ...]:
    """Of the lines, once they are to go into the workbook."""
    return _line_notices(study) if lines_chosen(study) else ()
