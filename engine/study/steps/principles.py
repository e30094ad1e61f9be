"""From the study's model and chosen layer to the comparison of premium principles."""

from dataclasses import replace

from engine.core.notices import Refusal
from engine.core.progress import Progress, part, silent
from engine.core.typed import read_amount, read_number, read_percent
from engine.fitting.model import LossModel
from engine.pricing.layer import Layer
from engine.pricing.price import check_priceable
from engine.pricing.principles.claim import ClaimRisk
from engine.pricing.principles.comparison import Comparison, compare
from engine.pricing.principles.registry import Parameter, Principle
from engine.pricing.principles.year import YearRisk
from engine.study.cache import cached
from engine.study.document import Study
from engine.study.setting import Setting
from engine.study.steps import data, price
from engine.study.steps.model import loss_model

_LOADING = Setting[Principle]("programme", "costs", "loading")


def _worked_risks(model: LossModel, layer: Layer, progress: Progress = silent) -> tuple[YearRisk, ClaimRisk]:
    try:
        check_priceable(model, layer)
    except Refusal as refusal:
        if refusal.code != "price.infinite_mean":  # A quantile exists all the same.
            raise
    return YearRisk.worked_out(model, layer, progress), ClaimRisk(
        model.severity, layer.retention, layer.limit
    )


_risks = cached(_worked_risks, size=2)
_compare = cached(compare, size=2)


def comparison(study: Study, progress: Progress = silent) -> Comparison:
    programme, place = study.programme, price.chosen_place(study)
    model = loss_model(study, part(progress, 0.0, 0.2))
    layer = programme.at_todays_prices(programme.layers[place])
    year, claim = _risks(model, layer, progress=part(progress, 0.2, 0.6))
    growth = programme.growth
    edited, loading = study.principles.edited, programme.costs.loading
    rows = _compare(year, claim, edited, loading, growth, progress=part(progress, 0.6, 1.0))
    return Comparison(
        programme.layer_names[place], data.unit(study), growth * year.mean, growth * year.sd, rows
    )


def retyped(principle: Principle, setting: Parameter, text: str) -> Principle:
    if setting not in principle.rule.settings:
        raise Refusal("principle.setting", f"{principle.rule.title} has no {setting}: leave the cell empty.")
    if setting == "level":
        return replace(principle, level=read_percent(text))
    if setting == "z":
        return replace(principle, z=read_number(text))
    return replace(principle, a=(read_amount if principle.rule.unit > 0 else read_number)(text))


def current(study: Study, shown: Principle) -> Principle:
    """The parameters of a row as the study has them, which may be newer than those `shown`."""
    known = {each.key: each for each in (*study.principles.edited, study.programme.costs.loading)}
    return known.get(shown.key, shown)


def with_parameters(study: Study, principle: Principle) -> Study:
    """The risk load follows, if it is by that principle."""
    others = (each for each in study.principles.edited if each.key != principle.key)
    study = replace(
        study, principles=replace(study.principles, edited=(*others, principle), in_workbook=True)
    )
    if study.programme.costs.loading.key == principle.key:
        return _LOADING.put(study, principle)
    return study


def with_risk_load(study: Study, principle: Principle) -> Study:
    """The row that was in use keeps its parameters."""
    if study.programme.costs.loading.rule.settings:
        study = with_parameters(study, study.programme.costs.loading)
    return replace(_LOADING.put(study, principle), principles=replace(study.principles, in_workbook=True))
