"""The annual loss of the chosen layer, of all claims, or of a table of policies."""

from collections.abc import Sequence

from engine.core.exhibits import Headline, Plot, Table
from engine.core.formats import short_money
from engine.core.notices import Notice, Refusal, attempt, info
from engine.core.progress import Progress, part, silent
from engine.pricing import annual_exhibits as exhibits
from engine.pricing.annual_choices import METHODS, POLICY_MODELS, Method, PolicyModel
from engine.pricing.annual_exhibits import AnnualResult
from engine.pricing.annual_law import GROUND_UP, before_terms
from engine.pricing.annual_methods import annual_figures
from engine.pricing.policies import policy_figures
from engine.pricing.price import check_modelled
from engine.study.cache import cached
from engine.study.document import Study
from engine.study.steps import data, price
from engine.study.steps.model import loss_model

_annual_figures = cached(annual_figures, size=32)
_policy_figures = cached(policy_figures, size=8)


def _of_policies(study: Study, model: PolicyModel, progress: Progress) -> AnnualResult:
    choices = study.annual
    figures = _policy_figures(
        choices.policies, model, choices.levels, choices.points, choices.step, progress=progress
    )
    subject = f"{sum(each.count for each in choices.policies):,} policies"
    return AnnualResult(subject, POLICY_MODELS[model], figures, choices.levels, choices.points)


def _of_model(study: Study, method: Method, progress: Progress) -> AnnualResult:
    choices, programme, model = study.annual, study.programme, loss_model(study, progress)
    notices = []
    if choices.subject == "ground_up":
        layer, subject = GROUND_UP, "All claims"
        if model.lowest:
            subject = f"Claims above {short_money(model.lowest)}"
            text = f"The model has no claims below {short_money(model.lowest)}, so the total leaves them out."
            notices.append(info("annual.large_only", text))
    else:
        layer = programme.at_todays_prices(price.chosen_layer(study))
        check_modelled(model, layer)
        subject = f"{programme.layer_names[price.chosen_place(study)]} at 100%"
        if choices.subject == "before_terms" and layer.has_annual_terms:
            layer, subject = before_terms(layer), f"{subject}, before annual terms"
    growth = programme.growth
    points = tuple(point / growth for point in choices.points)
    step = choices.step / growth if choices.step is not None and method in ("fft", "panjer") else None
    years, seed = (choices.years, study.seed) if method == "simulation" else (0, 0)
    figures = _annual_figures(
        model, layer, method, choices.levels, points, step, years, seed, progress=progress
    )
    return AnnualResult(
        subject,
        METHODS[method],
        figures,
        choices.levels,
        choices.points,
        growth,
        data.unit(study),
        tuple(notices),
    )


def result(study: Study, progress: Progress = silent) -> AnnualResult:
    if study.annual.subject == "policies":
        return _of_policies(study, study.annual.policy_model, progress)
    return _of_model(study, study.annual.method, progress)


def _by_method(
    study: Study, methods: Sequence[Method], progress: Progress
) -> dict[str, AnnualResult | Refusal]:
    """A table of policies has its own two models, whatever the `methods`."""
    if study.annual.subject == "policies":
        return {name: attempt(_of_policies, study, key, progress) for key, name in POLICY_MODELS.items()}
    return {
        METHODS[key]: attempt(_of_model, study, key, part(progress, n / len(methods), (n + 1) / len(methods)))
        for n, key in enumerate(methods)
    }


def headline(study: Study, progress: Progress = silent) -> Headline:
    return exhibits.headline(result(study, progress))


def risk_table(study: Study, progress: Progress = silent) -> Table:
    return exhibits.risk_table(result(study, progress))


def stop_loss_table(study: Study, progress: Progress = silent) -> Table:
    return exhibits.stop_loss_table(result(study, progress))


def comparison(study: Study, progress: Progress = silent) -> Table:
    results = _by_method(study, list(METHODS), progress)
    refusals = [each for each in results.values() if isinstance(each, Refusal)]
    if len(refusals) == len(results):
        raise refusals[0]
    return exhibits.comparison(results, study.annual.levels)


def distribution_plot(study: Study, progress: Progress = silent) -> Plot:
    return exhibits.distribution_plot(result(study, progress))


def exceedance_plot(study: Study, progress: Progress = silent) -> Plot:
    chosen = result(study, progress)
    others = _by_method(study, ("fft", "normal", "normal_power"), progress).values()
    drawn = [each for each in others if isinstance(each, AnnualResult) and each.method != chosen.method]
    return exhibits.exceedance_plot(chosen, drawn)


def notices(study: Study) -> tuple[Notice, ...]:
    return headline(study).notices if study.annual.reported else ()
