"""From the as-if claims to each selector's threshold, and what it would do to the tail and the prices."""

from dataclasses import dataclass, replace

from engine.core.exhibits import Plot, Table
from engine.core.notices import Refusal, attempt
from engine.core.progress import Progress, part, silent
from engine.study.cache import cached
from engine.study.document import Study
from engine.study.steps import tail, tail_worth
from engine.tails.exhibits import selector_table as exhibits
from engine.tails.exhibits.selector_table import Candidate, Outcome
from engine.tails.families import tail_family
from engine.tails.risk import value_at_risk
from engine.tails.selectors.registry import SELECTORS, Selection, positive_claims, select

_IN_USE = "In use"
_select = cached(select, size=32)


@dataclass(frozen=True, eq=False)
class Comparison:
    """`offers` has, for each row of the table, the threshold to adopt or why not. None is neither."""

    study: Study
    table: Table
    plot: Plot | Refusal
    offers: tuple[float | Refusal | None, ...]


@dataclass(frozen=True)
class Suggestion:
    """The choice of the default selector of one tail family."""

    family: str
    title: str
    selection: Selection | Refusal


def claims_and_seed(study: Study) -> tuple[object, ...]:
    """All that the suggestions depend on."""
    return study.listing, study.basis, study.seed


def sources(study: Study) -> tuple[object, ...]:
    """All that the thresholds on offer depend on."""
    return *claims_and_seed(study), study.tail.selectors, study.tail.family


def selection(study: Study, key: str, progress: Progress = silent) -> Selection:
    typed = SELECTORS[key].typed(study.tail.selectors)
    return _select(tail.ranked(study), key, typed, study.seed, progress=progress)


def _at(study: Study, threshold: float) -> Study:
    return replace(study, tail=replace(study.tail, threshold=threshold))


def _outcome(study: Study, threshold: float, progress: Progress) -> Outcome:
    fit = tail.tail_fit(_at(study, threshold))
    progress(0.0)
    risk = attempt(value_at_risk, fit, study.tail.chance, study.tail.level)
    return Outcome(fit, risk, tail_worth.layer_losses(study, threshold, progress))


def _candidate(study: Study, key: str, progress: Progress, with_slow: bool) -> Candidate:
    selector, family = SELECTORS[key], study.tail.family
    row = Candidate(selector.title(selector.typed(study.tail.selectors)), summary=selector.summary)
    if selector.slow and not with_slow:
        return row
    found = attempt(selection, study, key, part(progress, 0.0, 0.8))
    if isinstance(found, Refusal):
        return replace(row, outcome=found)
    row = replace(row, threshold=found.threshold, notices=found.notices)
    if selector.only_for not in ("", family):
        cause = (
            f"This threshold suits only the {tail_family(selector.only_for).title} family, and would bias "
            f"a {tail_family(family).title} fit: change the family first, or take another selector."
        )
        return replace(row, outcome=Refusal("selector.other_family", cause, "family"))
    outcome = attempt(_outcome, study, found.threshold, part(progress, 0.8, 1.0))
    return replace(row, outcome=outcome, suggested=selector.default_for == family)


def comparison(study: Study, progress: Progress = silent, with_slow: bool = True) -> Comparison:
    """The threshold in use, then every selector's. Without the slow ones it is ready at once."""
    family, evidence = tail_family(study.tail.family), tail.evidence(study)
    positive_claims(evidence.ranked)  # refuses too few
    in_use = attempt(_outcome, study, evidence.threshold, part(progress, 0.0, 0.05))
    rows, done = [Candidate(_IN_USE, float(evidence.threshold), in_use)], 0.05
    weights = {key: 8 if selector.slow else 1 for key, selector in SELECTORS.items()}
    for key, weight in weights.items():
        start, done = done, done + 0.95 * weight / sum(weights.values())
        rows.append(_candidate(study, key, part(progress, start, min(done, 1.0)), with_slow))
    layers = study.programme.layer_names
    offers = (row.outcome if isinstance(row.outcome, Refusal) else row.threshold for row in rows[1:])
    return Comparison(
        study,
        exhibits.selector_table(evidence, rows, layers, family.title),
        attempt(exhibits.selector_plot, rows, layers),
        (None, *offers),
    )


def selector_table(study: Study, progress: Progress = silent) -> Table:
    return comparison(study, progress).table


def _suggested(study: Study, key: str, progress: Progress) -> Selection:
    found = selection(study, key, progress)
    tail.tail_fit(_at(study, found.threshold), SELECTORS[key].default_for)  # refuses an unusable one
    return found


def suggestions(study: Study, progress: Progress = silent) -> tuple[Suggestion, ...]:
    positive_claims(tail.ranked(study))  # refuses too few
    return tuple(
        Suggestion(
            selector.default_for,
            f"{selector.name}. {selector.summary}",
            attempt(_suggested, study, key, progress if selector.slow else silent),
        )
        for key, selector in SELECTORS.items()
        if selector.default_for
    )
