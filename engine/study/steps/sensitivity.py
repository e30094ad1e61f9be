"""What the price rests on: the study repriced under other choices, and step by step since last year."""

from dataclasses import replace

from engine.core.exhibits import Plot, Table
from engine.core.notices import Notice, Refusal, attempt, info
from engine.core.progress import Progress, part, silent
from engine.pricing import renewal_bridge
from engine.pricing import sensitivity as exhibits
from engine.pricing.renewal_bridge import LayerBridge, matched
from engine.pricing.sensitivity import Measure, Priced, Scenario, Sensitivity
from engine.study import variants
from engine.study.cache import aside, cached
from engine.study.document import Study
from engine.study.renewal_path import renewal_path
from engine.study.steps import data, price, steadiness
from engine.study.steps.model import loss_model, model_title

_WITH_OLD_LAYERS = 5
"""Of the studies on the renewal path."""


def _figures(study: Study | Refusal, size: int, measure: Measure, progress: Progress) -> tuple[Priced, ...]:
    progress(0.0)
    results = study if isinstance(study, Refusal) else attempt(price.layer_results, study, progress)
    if isinstance(results, Refusal):
        return (results,) * size
    return tuple(
        p if isinstance(p, Refusal) else p.commercial_premium if measure == "premium" else p.expected_loss
        for p in (each.price for each in results)
    )


def _repriced(study: Study, choices: exhibits.SensitivityChoices, progress: Progress = silent) -> Sensitivity:
    loss_model(study, part(progress, 0.0, 0.1))  # one refusal for all
    tried = [
        variants.Variant("As chosen", model_title(study), study),
        *variants.thresholds(study),
        *variants.other_tails(study),
    ]
    rows = []
    with aside():
        tried += variants.inflation(study, exhibits.checked_step(choices.inflation_step))
    tried += variants.largest_claim(study)
    tried.append(variants.without_young_years(study, exhibits.checked_young_years(choices.young_years)))
    for n, each in enumerate(tried):
        stage = part(progress, 0.1 + 0.9 * n / len(tried), 0.1 + 0.9 * (n + 1) / len(tried))
        with aside():
            figures = _figures(each.study, len(study.programme.layers), choices.measure, stage)
        rows.append(Scenario(each.name, each.detail, figures))
    return Sensitivity(choices.measure, study.programme.layer_names, rows[0], tuple(rows[1:]))


def _bridged(
    last: Study, study: Study, measure: Measure, progress: Progress = silent
) -> tuple[LayerBridge, ...]:
    old, new, levels = last.programme, study.programme, []
    with aside():
        path = renewal_path(last, study)
        for n, each in enumerate(path):
            stage = part(progress, n / len(path), (n + 1) / len(path))
            # Last year's threshold may lie under this year's indexed reporting threshold.
            priced = variants.above_reporting(each) if 0 < n < _WITH_OLD_LAYERS - 1 else each
            levels.append(_figures(priced, len(each.programme.layers), measure, stage))

    def bridge(name: str, note: str, was: int | None, now: int | None) -> LayerBridge:
        places = (was if n < _WITH_OLD_LAYERS else now for n in range(len(levels)))
        figures = (0.0 if at is None else level[at] for at, level in zip(places, levels, strict=True))
        return LayerBridge(name, note, tuple(figures))

    continues, bridges = matched(old.layers, new.layers), []
    for at, name in enumerate(new.layer_names):
        if (was := continues.get(at)) is None:
            note = "is new, so its price enters at Terms"
        else:
            note = "" if old.layer_names[was] == name else f"continues last year's {old.layer_names[was]}"
        bridges.append(bridge(name, note, was, at))
    for was, name in enumerate(old.layer_names):
        if was not in continues.values():
            bridges.append(bridge(f"{name} (dropped)", "leaves at Terms", was, None))
    return tuple(bridges)


_sensitivity = cached(_repriced, size=4)
_bridges = cached(_bridged, size=4)


def sensitivity(study: Study, progress: Progress = silent) -> Sensitivity:
    price.chosen_place(study)  # refuses a study without layers
    if not study.model.needs_claims:
        raise Refusal(
            "sensitivity.no_claims",
            "The model is not fitted to a listing, so there is no threshold, claim or year to vary: "
            "change its parameters in Fit to see their effect.",
        )
    return _sensitivity(variants.essentials(study), study.sensitivity, progress=progress)


def _typed_losses(study: Study) -> list[Notice]:
    text = "has a typed selected loss, which no refit moves: show the model loss to see the effects."
    return [
        info("sensitivity.typed_loss", f"{name} {text}", name)
        for name, layer in zip(study.programme.layer_names, study.programme.layers, strict=True)
        if study.sensitivity.measure == "premium" and layer.selection and layer.selection.amount is not None
    ]


def sensitivity_table(study: Study, progress: Progress = silent) -> Table:
    found = sensitivity(study, part(progress, 0.0, 0.8))
    notices = (*steadiness.notices(study, part(progress, 0.8, 1.0)), *_typed_losses(study))
    return exhibits.sensitivity_table(found, data.unit(study), notices)


def tornado_plot(study: Study, progress: Progress = silent) -> Plot:
    return exhibits.tornado_plot(sensitivity(study, progress), price.chosen_place(study))


def bridges(study: Study, progress: Progress = silent) -> tuple[LayerBridge, ...]:
    """This year's layers in their order, then those dropped since last year."""
    if study.previous is None:
        raise Refusal(
            "bridge.no_renewal",
            "This study renews none: open last year's study and choose Renew in the File menu.",
        )
    price.chosen_place(study)  # refuses a study without layers
    loss_model(study, part(progress, 0.0, 0.1))
    if (before := data.unit(study.previous)) and (now := data.unit(study)) and before != now:
        cause = f"Last year's amounts are in {before} and this year's in {now}: import both in one currency."
        raise Refusal("bridge.currency", cause)
    last, this = variants.essentials(study.previous), variants.essentials(study)
    return _bridges(last, this, study.sensitivity.measure, progress=part(progress, 0.1, 1.0))


def bridge_table(study: Study, progress: Progress = silent) -> Table:
    table = renewal_bridge.bridge_table(bridges(study, progress), study.sensitivity.measure, data.unit(study))
    return replace(table, notices=(*table.notices, *_typed_losses(study)))


def bridge_plot(study: Study, progress: Progress = silent) -> Plot:
    bridge = bridges(study, progress)[price.chosen_place(study)]
    return renewal_bridge.bridge_plot(bridge, study.sensitivity.measure)
