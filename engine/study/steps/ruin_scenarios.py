"""The list of ruin scenarios: adding, copying, naming, removing and choosing."""

import math
from dataclasses import replace
from itertools import count

from engine.core.notices import Refusal, attempt
from engine.ruin.arrivals import Poisson
from engine.ruin.scenario import Scenario
from engine.study.document import Study
from engine.study.steps.model import loss_model


def chosen_place(study: Study) -> int:
    """Of the scenario in view: the last, if there are now fewer."""
    if not study.ruin.scenarios:
        raise Refusal("ruin.no_scenarios", "There are no scenarios yet: add one.", "scenarios")
    return min(max(study.ruin.chosen, 0), len(study.ruin.scenarios) - 1)


def scenario(study: Study, index: int | None = None) -> Scenario:
    """With no `index`, the one in view."""
    return study.ruin.scenarios[chosen_place(study) if index is None else index]


def _with(study: Study, scenarios: tuple[Scenario, ...], chosen: int) -> Study:
    return replace(study, ruin=replace(study.ruin, scenarios=scenarios, chosen=chosen))


def views(study: Study) -> list[Study]:
    """The study with each scenario in view, in turn."""
    return [_with(study, study.ruin.scenarios, place) for place in range(len(study.ruin.scenarios))]


def with_scenario(study: Study, changed: Scenario) -> Study:
    """In the place of the one in view."""
    place, listed = chosen_place(study), study.ruin.scenarios
    return _with(study, (*listed[:place], changed, *listed[place + 1 :]), place)


def _appended(study: Study, new: Scenario) -> Study:
    listed = study.ruin.scenarios
    taken, stem = {each.name for each in listed}, new.name.rstrip("0123456789").strip() or "Scenario"
    name = next(name for number in count(len(listed) + 1) if (name := f"{stem} {number}") not in taken)
    return _with(study, (*listed, replace(new, name=name)), len(listed))


def added(study: Study) -> Study:
    """On the model in Fit and the programme where there are any, else on a typed law."""
    # An unconfirmed price level must not swap the study's claims for a made-up law.
    basis = replace(study.basis, price_level=study.basis.price_level or "indexed")
    model = attempt(loss_model, replace(study, basis=basis))
    if isinstance(model, Refusal):
        return _appended(study, Scenario(capital=20e6, severity="typed", arrivals=Poisson(20.0)))
    # Capital of about a year's claims gives a chance of ruin that a simulation can see.
    claim = model.severity.mean if math.isfinite(model.severity.mean) else float(model.severity.isf(0.1))
    capital = float(f"{claim * max(model.frequency.mean, 5.0) / 1.5:.1g}")
    cover = Scenario(capital=capital, cover_kind="programme" if study.programme.layers else "none")
    return _appended(study, cover)


def duplicated(study: Study) -> Study:
    return _appended(study, scenario(study))


def renamed(study: Study, name: str) -> Study:
    current, name = scenario(study), name.strip()
    if not name:
        raise Refusal("ruin.no_name", "The scenario needs a name: type one.", "name")
    if name != current.name and any(each.name == name for each in study.ruin.scenarios):
        raise Refusal("ruin.name_taken", f"Another scenario is called {name}: choose another name.", "name")
    return with_scenario(study, replace(current, name=name))


def removed(study: Study) -> Study:
    place, listed = chosen_place(study), study.ruin.scenarios
    return _with(study, (*listed[:place], *listed[place + 1 :]), max(min(place, len(listed) - 2), 0))
