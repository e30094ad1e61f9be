"""Each scenario's chance of ruin and capital by the method that suits it, and their comparison."""

from dataclasses import astuple, replace
from typing import Any

import numpy as np

from engine.core.exhibits import Headline, Plot, Table
from engine.core.formats import Missing, short_money
from engine.core.notices import Notice, Refusal, attempt, distinct, warning
from engine.core.progress import Progress, part, silent
from engine.ruin import comparison, finite
from engine.ruin.comparison import Curve, Listed, Outcome, Ranged, Side
from engine.ruin.exact import capital_for, exact_ruin, ruin_curve
from engine.ruin.finite import FiniteRuin, expected_seconds, simulate_ruin
from engine.ruin.finite_exhibits import needed_cell, rounded
from engine.ruin.model import Cover, RiskModel
from engine.study.cache import cached
from engine.study.document import Study
from engine.study.long_runs import NotRun, Run
from engine.study.steps import data, ruin, ruin_lines
from engine.study.steps.ruin_cover import bought
from engine.study.steps.ruin_scenarios import chosen_place, scenario

_CURVE_POINTS = 60
_CERTAIN = Side(Ranged(1.0, 1.0, 1.0), Missing("none is enough"))


def _exact(
    model: RiskModel, capital: float, target: float, progress: Progress = silent
) -> tuple[Side, tuple[Notice, ...]]:
    found = exact_ruin(model, capital, part(progress, 0.0, 0.3))
    chance = Ranged(found.psi, found.lower, found.upper)
    if not model.has_net_profit:
        return _CERTAIN, ()
    needed = attempt(capital_for, model, target, part(progress, 0.3, 0.8))
    if isinstance(needed, Refusal):
        return Side(chance, Missing("beyond reach")), (*found.notices, needed.notice())
    mean = model.severity.mean or 1.0
    capitals = np.geomspace(min(mean, capital or mean), 1.5 * max(needed, capital, mean), _CURVE_POINTS)
    chances = ruin_curve(model, capitals, part(progress, 0.8, 1.0))
    # Far below any target, a light tail's curve would only squeeze the others.
    shown = chances >= target * 1e-4
    curve = Curve(tuple(capitals[shown].tolist()), tuple(chances[shown].tolist()))
    return Side(chance, Ranged(needed, needed, needed), curve), found.notices


_exact_side = cached(_exact, size=32)


def _run(study: Study, index: int | None, progress: Progress = silent) -> Run[FiniteRuin]:
    chosen, model = scenario(study, index), ruin.risk_model(study, index)
    horizon, found = ruin.method(study, index).horizon, bought(study, index, progress)
    horizon, cover = 1.0 if horizon is None else horizon, found.cover if found else None
    inputs = (model, cover, (chosen.capital,), horizon, chosen.paths, study.seed, chosen.target)
    return Run(simulate_ruin, inputs, expected_seconds(model, cover, horizon, chosen.paths))


def runs(study: Study) -> list[Run[Any]]:
    """The simulations that the study's file keeps, once they are made."""
    found = (attempt(_run, study, place) for place in range(len(study.ruin.scenarios)))
    return [each for each in (*found, *ruin_lines.runs(study)) if not isinstance(each, Refusal)]


def simulation(study: Study, progress: Progress = silent, index: int | None = None) -> FiniteRuin:
    """Up to the method's horizon. Where the headline is exact, this is the one-year view beside it."""
    return _run(study, index, part(progress, 0.0, 0.02)).result(part(progress, 0.02, 1.0))


def _simulated_side(run: FiniteRuin, found: finite.Outcome) -> Side:
    chance, needed = found.at[0].chance, needed_cell(run, found)
    points = [(x, k / run.paths) for x, k in zip(found.curve_capitals, found.curve_ruins, strict=True) if k]
    # Left of this the curve is flat, and on a log axis it would squeeze the part that matters.
    start = max((x for x, _ in points), default=0.0) / 100
    curve = Curve(*map(tuple, zip(*((x, y) for x, y in points if x > start), strict=True)))
    capital = needed if isinstance(needed, Missing) else Ranged(*astuple(rounded(found.needed)))
    return Side(Ranged(*astuple(chance)), capital, curve)


def _sides(study: Study, index: int | None, progress: Progress) -> tuple[list[Side], list[Notice]]:
    """Gross, then net if there is a cover."""
    if not ruin.method(study, index).exact:
        run = simulation(study, progress, index)
        said = [each for each in run.notices if each.code != "ruin.no_net_profit"]
        return [_simulated_side(run, each) for each in run.sides.values()], said
    chosen, model, cover = (
        scenario(study, index),
        ruin.risk_model(study, index),
        ruin.simple_cover(study, index),
    )
    found = [
        _exact_side(each, chosen.capital, chosen.target, progress=part(progress, place / 2, (place + 1) / 2))
        for place, each in enumerate((model, model.net(cover)) if cover else (model,))
    ]
    return [side for side, _ in found], [notice for _, notices in found for notice in notices]


def outcome(study: Study, index: int | None = None, progress: Progress = silent) -> Outcome:
    chosen, model, method = scenario(study, index), ruin.risk_model(study, index), ruin.method(study, index)
    cover = bought(study, index, part(progress, 0.0, 0.02))
    sides, said = _sides(study, index, part(progress, 0.02, 1.0))
    said = [*(cover.notices if cover else ()), *ruin.model_notices(study, index), *said]
    profitable = [model.has_net_profit]
    if cover and isinstance(cover.cover, Cover):
        profitable.append(model.net(cover.cover).has_net_profit)
    elif cover:
        left, kept = model.premium_rate - cover.premium, model.expected_claims - cover.recoveries
        profitable.append(left > kept)
        if model.has_net_profit and left <= kept:
            text = (
                f"No net profit after the cover: {short_money(left, 4)} a year is left for expected claims "
                f"of {short_money(kept, 4)}, so ruin is certain in the long run: raise the premium or "
                "cede less."
            )
            said.append(warning("ruin.no_net_profit", text))
    if chosen.horizon is None:
        sides = [side if earns else _CERTAIN for side, earns in zip(sides, profitable, strict=True)]
        if not method.exact and any(profitable):
            said.append(warning("ruin.lower_bound", method.why))
    return Outcome(
        chosen,
        method.title,
        model.arrivals.title,
        model.premium_rate,
        model.expected_claims,
        sides[0],
        sides[1] if cover else None,
        cover.premium if cover else 0.0,
        cover.recoveries if cover else 0.0,
        0 if method.exact else chosen.paths,
        distinct(replace(each, subject=chosen.name) for each in said),
    )


def _prompt_notices(study: Study, index: int) -> tuple[Notice, ...]:
    method = ruin.method(study, index)
    if method.exact or _run(study, index).is_at_hand:
        return outcome(study, index).notices
    bound = (warning("ruin.lower_bound", method.why),) if scenario(study, index).horizon is None else ()
    return (*ruin.model_notices(study, index), *bound)


def notices(study: Study) -> list[Notice]:
    """For the study's list, which cannot be cancelled and so does not wait for a simulation."""
    listed: list[Notice] = []
    for place, each in enumerate(study.ruin.scenarios):
        found = attempt(_prompt_notices, study, place)
        said = (found.notice(),) if isinstance(found, Refusal) else found
        listed += [comparison.named(notice, each.name) for notice in said]
    return listed


def outcomes(study: Study, progress: Progress = silent) -> Listed:
    """A refused scenario leaves the others. One that is not run yet holds up all, so that it is asked for."""
    chosen_place(study)  # refuses where there are none
    listed, count = [], len(study.ruin.scenarios)
    for place, each in enumerate(study.ruin.scenarios):
        listed.append(
            (each, attempt(outcome, study, place, part(progress, place / count, (place + 1) / count)))
        )
    if waiting := [found.seconds for _, found in listed if isinstance(found, NotRun)]:
        raise NotRun(sum(waiting))
    return listed


def headline(study: Study, progress: Progress = silent) -> Headline:
    """Of the scenario in view."""
    return comparison.headline(outcome(study, None, progress), data.unit(study))


def comparison_table(study: Study, progress: Progress = silent) -> Table:
    return comparison.comparison_table(outcomes(study, progress), study.seed, data.unit(study))


def comparison_plot(study: Study, progress: Progress = silent) -> Plot:
    return comparison.comparison_plot(outcomes(study, progress), data.unit(study))
