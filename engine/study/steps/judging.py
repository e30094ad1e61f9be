"""How well the candidates fit: statistics, tests, and plots of the chosen law beside those compared."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from engine.core.exhibits import Plot, Table
from engine.core.formats import money
from engine.core.notices import Refusal, attempt
from engine.core.progress import Progress, part, silent
from engine.fitting.candidates import CANDIDATES
from engine.fitting.exhibits import composites, judging_plots, judging_tables
from engine.fitting.exhibits.judging_plots import Overlay
from engine.fitting.fit import SeverityFit
from engine.fitting.judging.bootstrap import Goodness, goodness_of_fit, goodness_of_law
from engine.fitting.model import conditioned
from engine.fitting.sample import Bands, Data, Sample
from engine.fitting.typed import overridden
from engine.study.cache import cached
from engine.study.document import Study
from engine.study.steps import data, model, severity

_goodness = cached(goodness_of_fit, size=32)
_goodness_of_law = cached(goodness_of_law, size=8)


def shown_keys(study: Study) -> tuple[str, ...]:
    """The chosen candidate, then those compared with it."""
    offered = severity.candidate_keys(study)
    return tuple(
        dict.fromkeys((severity.chosen_key(study), *(k for k in study.model.compared if k in offered)))
    )


def fits(study: Study, keys: Sequence[str], progress: Progress = silent) -> list[SeverityFit]:
    """Those of the keys that could be fitted."""
    severity.fitted_data(study)  # one refusal for all
    stages = (part(progress, n / len(keys), (n + 1) / len(keys)) for n in range(len(keys)))
    found = [attempt(severity.candidate_fit, study, *pair) for pair in zip(keys, stages, strict=True)]
    return [each for each in found if isinstance(each, SeverityFit)]


def _judged(study: Study) -> Data:
    """A typed law is judged on the listed claims that it describes."""
    if study.model.source != "typed":
        return severity.fitted_data(study)
    if study.listing is None:
        raise Refusal("review.no_claims", "There are no claims to compare the model with.")
    typed, as_if = model.loss_model(study), data.as_if(study)
    start = max(typed.lowest, typed.severity.support[0])
    if not as_if.amounts.max(initial=0.0) > start:
        cause = f"No claim is above {money(start)}, where the typed law starts, so none can test it."
        raise Refusal("review.no_claims", cause)
    if not typed.severity.sf(max(start, as_if.complete_above)) > 0:
        cause = "The typed law gives no chance to any listed claim: check the unit of its amounts."
        raise Refusal("review.beyond_law", cause)
    return severity.claims_above(study, start if start > as_if.complete_above else None)


def _overlays(study: Study, progress: Progress) -> list[Overlay]:
    if study.model.source == "typed":
        return [Overlay(model.model_title(study), model.loss_model(study).severity)]
    shown = fits(study, shown_keys(study), progress)
    drawn = list(judging_plots.overlays(shown))
    chosen = next((each for each in shown if each.key == severity.chosen_key(study)), None)
    if chosen and chosen.law and study.model.overrides:
        law = conditioned(overridden(chosen.law, study.model.overrides)[0], chosen.lower)
        drawn.append(Overlay("As overridden", law, len(drawn)))
    return drawn


def _overlaid(draw: Callable[[Data, Sequence[Overlay], str], Plot]) -> Callable[[Study, Progress], Plot]:
    return lambda study, progress: draw(_judged(study), _overlays(study, progress), data.unit(study))


survival_plot = _overlaid(judging_plots.survival_plot)
qq_plot = _overlaid(judging_plots.qq_plot)
pp_plot = _overlaid(judging_plots.pp_plot)
density_plot = _overlaid(judging_plots.density_plot)


def comparison_table(study: Study, progress: Progress = silent) -> Table:
    found = fits(study, severity.candidate_keys(study), progress)
    return judging_tables.comparison_table(severity.fitted_data(study), found, study.model.criterion)


def likelihood_ratio_table(study: Study, progress: Progress = silent) -> Table:
    return judging_tables.likelihood_ratio_table(fits(study, severity.candidate_keys(study), progress))


def goodness_table(study: Study, progress: Progress = silent) -> Table:
    """Bootstrap p-values of the laws shown, once `ModelChoices.replicates` asks for them. Long."""
    replicates = study.model.replicates
    if not replicates:
        raise Refusal("fit.not_tested", "The bootstrap has not been asked for.", "replicates")
    sample, keys = _judged(study), shown_keys(study)
    if study.model.source == "typed":
        law = model.loss_model(study).severity
        test = _goodness_of_law(sample, law, replicates, study.seed, progress=progress)
        table = judging_tables.goodness_table({model.model_title(study): test})
        caution = "Nothing is refitted: if the law was taken from these claims, the p-values are too high."
        return replace(table, note=f"{table.note} {caution}")

    def tested(key: str, stage: Progress) -> Goodness:
        fit = severity.candidate_fit(study, key, part(stage, 0.0, 0.0))
        return _goodness(
            sample, fit, severity.options_for(study, key), replicates, study.seed, progress=stage
        )

    return judging_tables.goodness_table(
        {
            severity.candidate_title(key): attempt(
                tested, key, part(progress, n / len(keys), (n + 1) / len(keys))
            )
            for n, key in enumerate(keys)
        }
    )


def chi_square_table(study: Study, progress: Progress = silent) -> Table:
    bands = severity.fitted_data(study)
    if not isinstance(bands, Bands):
        raise Refusal("fit.not_grouped", "The chi-square test is for bands: read the distances instead.")
    return judging_tables.chi_square_table(
        bands, severity.candidate_fit(study, shown_keys(study)[0], progress)
    )


def kaplan_meier_table(study: Study, progress: Progress = silent) -> Table:
    sample = severity.fitted_data(study)
    if not isinstance(sample, Sample):
        raise Refusal("fit.grouped", "The Kaplan-Meier estimate needs individual claims, not bands.")
    return judging_tables.kaplan_meier_table(sample)


def _composites(study: Study, progress: Progress) -> list[SeverityFit]:
    keys = [key for key in severity.candidate_keys(study) if CANDIDATES[key].group == "composite"]
    return fits(study, keys, progress)


def composite_table(study: Study, progress: Progress = silent) -> Table:
    return composites.composite_table(_composites(study, progress))


def profile_plot(study: Study, progress: Progress = silent) -> Plot:
    return composites.profile_plot(_composites(study, progress), data.unit(study))
