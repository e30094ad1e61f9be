"""The list of lab studies: choosing, adding and removing, and those that judge the user's own figures."""

from dataclasses import replace

from engine.core.formats import short_money
from engine.core.notices import Refusal
from engine.lab.choices import Experiment, LabChoices
from engine.lab.presets import PRESETS
from engine.lab.study import LabLaw, LabStudy
from engine.pricing.terms import layer_text
from engine.study.document import Study
from engine.study.steps import data, model, price, ruin, ruin_arrivals, ruin_scenarios, tail


def chosen_place(study: Study) -> int:
    if not study.lab.experiments:
        raise Refusal("lab.no_studies", "There is no lab study yet: add one, or take a preset.")
    return min(max(study.lab.chosen, 0), len(study.lab.experiments) - 1)


def experiment(study: Study) -> Experiment:
    return study.lab.experiments[chosen_place(study)]


def chosen(study: Study, place: int) -> Study:
    return replace(study, lab=replace(study.lab, chosen=place))


def views(study: Study) -> list[Study]:
    """The study with each experiment in view, in turn."""
    return [chosen(study, place) for place in range(len(study.lab.experiments))]


def added(study: Study, new: Experiment | None = None) -> Study:
    """With one more in view, under a name of its own. Pass the one in view to copy it."""
    new, listed = new or Experiment(), study.lab.experiments
    name, number = new.name, 1
    while any(each.name == name for each in listed):
        number += 1
        name = f"{new.name} {number}"
    return replace(study, lab=LabChoices((*listed, replace(new, name=name)), len(listed)))


def checked_name(study: Study, text: str) -> str:
    """A new name for the one in view."""
    name = text.strip()
    if not name:
        raise Refusal("lab.no_name", "The lab study needs a name: type one.")
    if any(each.name == name for each in study.lab.experiments) and name != experiment(study).name:
        raise Refusal("lab.name_taken", f"Another lab study is called {name}: choose another name.")
    return name


def removed(study: Study) -> Study:
    place, listed = chosen_place(study), study.lab.experiments
    return replace(study, lab=LabChoices((*listed[:place], *listed[place + 1 :]), max(place - 1, 0)))


def _opened(study: Study, wanted: Experiment) -> Study:
    """An equal study is brought into view, not added twice."""
    for place, each in enumerate(study.lab.experiments):
        if each.design == wanted.design:
            return chosen(study, place)
    return added(study, wanted)


def with_preset(study: Study, key: str) -> Study:
    """With the preset's studies, and the first of them in view."""
    for each in PRESETS[key].experiments:
        study = _opened(study, each)
    return _opened(study, PRESETS[key].experiments[0])


def _like_mine(study: Study) -> LabStudy:
    """As many claims as the user has, and as many above the threshold, drawn from her model."""
    if study.listing is None:
        cause = "The model rests on no listing, so there is no sample to judge: set up a study in Lab."
        raise Refusal("lab.no_claims", cause)
    model.loss_model(study)
    claims = tail.ranked(study)
    count = min(claims.count_above(tail.threshold(study)), len(claims) - 1)
    return LabStudy(
        LabLaw("fitted"), n=len(data.as_if(study).amounts), k=count, seed=study.seed, level=study.tail.level
    )


def _mine_first(study: Study, gpd: str, pareto: str) -> tuple[str, str]:
    return (gpd, pareto) if study.tail.family == "gpd" else (pareto, gpd)


def judging_tail(study: Study) -> Study:
    """With the study of the tail fit in view."""
    design = replace(_like_mine(study), estimators=_mine_first(study, "gpd_ml", "hill"))
    return _opened(study, Experiment("My tail fit", design))


def judging_layer(study: Study) -> Study:
    """With the study of the chosen layer's mean loss per claim in view."""
    layer = study.programme.at_todays_prices(price.chosen_layer(study))
    design = replace(
        _like_mine(study),
        target="layer",
        estimators=(*_mine_first(study, "gpd", "pareto"), "burning_cost"),
        retention=layer.retention,
        limit=None if layer.unlimited else layer.limit,
    )
    return _opened(study, Experiment(f"My layer {layer_text(price.chosen_layer(study))}", design))


def judging_ruin(study: Study) -> Study:
    """With the study of ruin at the capital and gross premium of the scenario in view."""
    scenario = ruin_scenarios.scenario(study)
    ruin_arrivals.require_listed_claims(study, scenario)
    design = replace(
        _like_mine(study),
        target="ruin",
        estimators=("pot", "empirical"),
        capital=scenario.capital,
        rho=ruin.risk_model(study).premium_per_claim,
    )
    return _opened(study, Experiment(f"My ruin estimate at {short_money(scenario.capital)}", design))
