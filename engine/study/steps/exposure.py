"""From the study's risk profile to each layer's exposure cost, and its blend with the burning cost."""

import math
from collections.abc import Iterator
from dataclasses import replace

from engine.core.exhibits import Plot, Table
from engine.core.formats import Missing, money, percent, plain, short_money
from engine.core.notices import Notice, Refusal, attempt, distinct, warning
from engine.core.progress import Progress, part, silent
from engine.core.typed import percent_text
from engine.pricing.exposure import exhibits
from engine.pricing.exposure.exhibits import Rating
from engine.pricing.exposure.rating import Profile, blend, credibility, exposure_cost
from engine.pricing.layer import Selection
from engine.study.cache import cached
from engine.study.document import Study
from engine.study.setting import Setting
from engine.study.steps import data, price
from engine.study.steps.model import confirmed_as_if, loss_model

_REASON = "Exposure rating: "

_cost = cached(exposure_cost, size=32)


def profile(study: Study) -> Profile:
    choices = study.exposure
    return Profile(choices.bands, choices.loss_ratio, choices.curve)


def rating(study: Study, place: int, progress: Progress = silent) -> Rating:
    programme, risks, k = study.programme, profile(study), study.exposure.k
    layer, name = programme.layers[place], programme.layer_names[place]
    today = programme.at_todays_prices(layer)
    cost = programme.growth * _cost(risks, today, progress=progress)
    model = attempt(loss_model, study, progress)
    priced = model if isinstance(model, Refusal) else attempt(price.programme_price, model, layer, programme)
    model_loss = Missing("not priced") if isinstance(priced, Refusal) else priced.expected_loss
    as_if = attempt(confirmed_as_if, study)
    burning = (
        as_if
        if isinstance(as_if, Refusal)
        else attempt(price.programme_burning_cost, as_if, layer, programme)
    )
    if isinstance(as_if, Refusal) or isinstance(burning, Refusal):
        lacking = Missing("no record")
        return Rating(name, cost, lacking, model_loss, lacking, lacking, lacking)
    if study.exposure.claims_from == "profile":
        expected = risks.claims_reaching(today) * as_if.years_observed
    elif isinstance(priced, Refusal):
        lacking = Missing("no model")
        return Rating(name, cost, burning.cost, model_loss, lacking, lacking, lacking)
    else:
        expected = priced.frequency * as_if.years_observed
    if k is None or expected + k == 0:
        lacking = Missing("needs k")
        return Rating(name, cost, burning.cost, model_loss, expected, lacking, lacking)
    weight = credibility(expected, k)
    return Rating(name, cost, burning.cost, model_loss, expected, weight, blend(weight, burning.cost, cost))


def ratings(study: Study, progress: Progress = silent) -> list[Rating]:
    profile(study)  # these two refuse where there are no bands, or no layers
    price.chosen_place(study)
    count = len(study.programme.layers)
    return [rating(study, n, part(progress, n / count, (n + 1) / count)) for n in range(count)]


def selection(study: Study, progress: Progress = silent) -> Selection:
    """For the chosen layer: the blend, or the exposure cost where there is none."""
    found, choices = rating(study, price.chosen_place(study), progress), study.exposure
    shape = f"b = {plain(choices.b)}, g = {plain(choices.g)}"
    shape = f"c = {plain(choices.c)}" if choices.family == "swiss_re" else shape
    reason = f"{_REASON}{shape}, loss ratio {percent_text(choices.loss_ratio)}"
    if isinstance(found.blend, Missing) or isinstance(found.credibility, Missing):
        return Selection(reason, amount=found.exposure)
    return Selection(f"{reason}, blended with {percent(found.credibility)} burning cost", amount=found.blend)


def with_selection(study: Study, selected: Selection) -> Study:
    return Setting[Selection]("programme", "layers", price.chosen_place(study), "selection").put(
        study, selected
    )


def _notices(study: Study, found: list[Rating]) -> Iterator[Notice]:
    largest = float(profile(study).sums_insured.max())
    for layer, each in zip(study.programme.layers, found, strict=True):
        if study.programme.at_todays_prices(layer).top > largest:
            text = (
                f"{each.name} ends above the largest sum insured ({short_money(largest)}), so exposure "
                "rating gives that part away: check that the profile is complete."
            )
            yield warning("exposure.above_profile", text, each.name)
        now, selected = each.exposure if isinstance(each.blend, Missing) else each.blend, layer.selection
        if not (selected and selected.reason.startswith(_REASON) and selected.amount is not None):
            continue
        if not math.isclose(selected.amount, now, rel_tol=1e-4):
            text = (
                f"The selected loss of {each.name} came from an exposure rating that now gives {money(now)}: "
                "select it again in Exposure, or change the reason."
            )
            yield warning("exposure.stale_selection", text, each.name)


def notices(study: Study) -> tuple[Notice, ...]:
    return distinct(_notices(study, ratings(study)))


def rating_table(study: Study, progress: Progress = silent) -> Table:
    found = ratings(study, progress)
    return replace(exhibits.rating_table(found, data.unit(study)), notices=distinct(_notices(study, found)))


def band_table(study: Study, place: int | None = None) -> Table:
    """For the layer at that place, or else the chosen one."""
    risks, programme = profile(study), study.programme
    place = price.chosen_place(study) if place is None else place
    today = programme.at_todays_prices(programme.layers[place])
    return exhibits.band_table(risks, today, programme.growth, programme.layer_names[place], data.unit(study))


def curve_plot(study: Study) -> Plot:
    return exhibits.curve_plot(study.exposure.curve)
