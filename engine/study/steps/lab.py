"""From the lab study in view to its findings. `engine.lab.exhibits` draws them, whole or partial."""

from collections.abc import Callable
from contextvars import ContextVar
from dataclasses import replace
from typing import Any

from engine.core.exhibits import Headline, Plot
from engine.core.formats import plain, text_of
from engine.core.notices import Notice, Refusal, attempt
from engine.core.progress import Progress, silent
from engine.distributions.registry import FAMILIES
from engine.distributions.severity import Severity
from engine.fitting.typed import value_text
from engine.lab import growing
from engine.lab.bootstrap import Resampled, resample
from engine.lab.exhibits import comparisons, one_sample, shape
from engine.lab.exhibits.findings import Findings, setting_text
from engine.lab.laws import severity_of
from engine.lab.plan import Case, cases_of, expected_seconds
from engine.lab.results import LabResult
from engine.lab.run import run_study
from engine.lab.study import LabLaw, LabStudy
from engine.lab.targets import SERIES, SETTINGS, TARGETS
from engine.study.document import Study
from engine.study.long_runs import Run
from engine.study.steps import model, tail
from engine.study.steps.lab_studies import experiment, views

SWEEP_PLOTS: dict[str, Callable[[Findings], Plot]] = {
    "Bias": comparisons.bias_plot,
    "RMSE": comparisons.rmse_plot,
    "Coverage": comparisons.coverage_plot,
    "Variance": comparisons.variance_plot,
}
SHAPE_PLOTS: dict[str, Callable[[shape.Shape], Plot]] = {
    "Histogram": shape.histogram,
    "Normal QQ": shape.qq_plot,
}

# Who watches is no input of a run, so it travels beside them.
_watcher: ContextVar[Callable[[LabResult], None] | None] = ContextVar("watcher", default=None)


def _watched(design: LabStudy, fitted: Severity | None, progress: Progress = silent) -> LabResult:
    return run_study(design, fitted, progress, _watcher.get())


def _fitted(study: Study, progress: Progress) -> Severity | None:
    is_fitted = experiment(study).design.law.source == "fitted"
    return model.loss_model(study, progress).severity if is_fitted else None


def law(study: Study, progress: Progress = silent) -> Severity:
    """The truth of the study in view."""
    return severity_of(experiment(study).design.law, _fitted(study, progress))


def run(study: Study, progress: Progress = silent) -> Run[LabResult]:
    """Its `seconds` is the expected time."""
    design = experiment(study).design
    return Run(_watched, (design, _fitted(study, progress)), expected_seconds(design))


def findings(
    study: Study, progress: Progress = silent, so_far: Callable[[Findings], None] | None = None
) -> Findings:
    """`so_far` is called on the worker with each partial result."""
    chosen = experiment(study)

    def of(result: LabResult) -> Findings:
        return Findings(chosen.design, result, chosen.row)

    token = _watcher.set(None if so_far is None else lambda result: so_far(of(result)))
    try:
        return of(run(study, progress).result(progress))
    finally:
        _watcher.reset(token)


def row_labels(study: Study) -> tuple[str, ...]:
    """The choices of `Experiment.row`, known before the study is run."""
    design = experiment(study).design
    return tuple(each.title + setting_text(design, each.value) for each in cases_of(design))


def _case(study: Study) -> Case:
    chosen = experiment(study)
    cases = cases_of(chosen.design)
    case = cases[min(max(chosen.row, 0), len(cases) - 1)]
    return replace(case, point=replace(case.point, estimators=(case.key,)))


def _growing_run(study: Study, progress: Progress = silent) -> Run[growing.Growth]:
    case = _case(study)
    return Run(growing.grow, (case, law(study, progress)), growing.seconds_to_grow(case))


def growing_plot(study: Study, progress: Progress = silent) -> Plot:
    """The estimate in view with its interval, along one growing sample."""
    return one_sample.growing_plot(_case(study), _growing_run(study, progress).result(progress))


def differences_plot(study: Study, progress: Progress = silent) -> Plot:
    return one_sample.differences_plot(_case(study), _growing_run(study, progress).result(progress))


def _claims_run(study: Study) -> Run[Resampled]:
    case = _case(study)
    if case.point.target == "adjustment":
        cause = "Resampling would break the order that the block estimator reads: see Ruin, Dependence."
        raise Refusal("lab.no_bootstrap", cause)
    claims = tail.ranked(study)
    case = Case(replace(case.point, law=LabLaw(), n=len(claims)), case.key)
    return Run(resample, (claims, case), expected_seconds(case.point))


def claims_headline(study: Study, progress: Progress = silent) -> Headline:
    """The estimate in view on the user's claims, and its bootstrap."""
    return one_sample.claims_headline(_case(study), _claims_run(study).result(progress))


def _claims_shape(study: Study, progress: Progress) -> shape.Shape:
    return one_sample.claims_shape(_case(study), _claims_run(study).result(progress))


def claims_histogram(study: Study, progress: Progress = silent) -> Plot:
    return shape.histogram(_claims_shape(study, progress))


def claims_qq_plot(study: Study, progress: Progress = silent) -> Plot:
    return shape.qq_plot(_claims_shape(study, progress))


def runs(study: Study) -> list[Run[Any]]:
    """Those of every lab study."""
    makers: tuple[Callable[[Study], Run[Any]], ...] = (run, _growing_run, _claims_run)
    found = (attempt(maker, view) for view in views(study) for maker in makers)
    return [each for each in found if not isinstance(each, Refusal)]


def named_notices(study: Study, result: LabResult) -> list[Notice]:
    """For a list that holds those of other studies too."""
    return [replace(each, text=f"Lab, {experiment(study).name}: {each.text}") for each in result.notices]


def notices(study: Study) -> list[Notice]:
    """The warnings of every lab study whose result is at hand."""
    found = []
    for view in views(study):
        made = attempt(run, view)
        if not isinstance(made, Refusal) and made.is_at_hand:
            result = attempt(made.result)
            found += [] if isinstance(result, Refusal) else named_notices(view, result)
    return [each for each in found if each.level == "warning"]


def _law_text(study: Study) -> str:
    chosen = experiment(study).design.law
    if chosen.source == "fitted":
        return f"The model in Fit: {model.loss_model(study).title}"
    law(study)  # refuses a typed law that is incomplete
    if chosen.source == "gev":
        return f"GEV: xi {plain(chosen.xi)}, location {plain(chosen.location)}, scale {plain(chosen.scale)}"
    family, values = FAMILIES[chosen.typed.family], {each.name: each.value for each in chosen.typed.values}
    figures = ", ".join(
        f"{each.name} {value_text(values[each.name], each.kind)}" for each in family.parameters
    )
    return f"{family.title}: {figures}" + (
        f", above {plain(chosen.typed.above)}" if chosen.typed.above else ""
    )


def _setting_reading(design: LabStudy, name: str) -> str:
    value = getattr(design, name)
    if name == design.sweep:
        return "; ".join(text_of(each, SETTINGS[name].kind) for each in sorted(set(design.values)))
    if name == "k" and design.selectors:
        return "Chosen on each sample"
    if name == "series":
        return SERIES[value]
    if isinstance(value, tuple):
        return ", ".join(map(plain, value)) or "none"
    return "unlimited" if value is None else text_of(value, SETTINGS[name].kind)


def description(study: Study) -> list[tuple[str, str]]:
    """Captions and texts that say what the study in view does."""
    design = experiment(study).design
    cases_of(design)  # refuses a target that this version does not know
    target = TARGETS[design.target]
    names = [name for name in ("n", *target.settings) if design.series in (SETTINGS[name].series or SERIES)]
    return [
        ("Law", _law_text(study)),
        ("Target", target.title),
        *((SETTINGS[name].label, _setting_reading(design, name)) for name in names),
        ("Samples", f"{design.samples:,}, from seed {design.seed}"),
    ]
