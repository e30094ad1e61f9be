"""Every notice of a study in one list, for the status bar, the workbook and the commands."""

from collections.abc import Callable, Iterable

from engine.core.acceptance import marked
from engine.core.notices import Notice, Refusal, attempt
from engine.study.document import Study
from engine.study.steps import (
    annual,
    counts,
    data,
    exposure,
    fit,
    lab,
    model,
    price,
    reserving,
    reserving_pricing,
    retention,
    ruin_dependence,
    ruin_lines,
    ruin_results,
    steadiness,
    tail,
    tail_blocks,
    tail_risk,
    term_checks,
    treaties,
)

_SOURCES: tuple[Callable[[Study], Iterable[Notice]], ...] = (
    lambda study: data.listing(study).notices,
    data.data_warnings,
    lambda study: data.as_if(study).notices,
    lambda study: tail.tail_fit(study).notices if model.is_plain_tail(study) else (),
    tail_blocks.notices,
    tail_risk.risk_notices,
    lambda study: model.loss_model(study).notices,
    counts.notices,
    annual.notices,
    lambda study: () if model.is_plain_tail(study) else fit.review_table(study).notices,
    lambda study: price.price_table(study, with_intervals=False).notices,
    term_checks.notices,
    steadiness.notices,
    retention.notices,
    treaties.notices,
    exposure.notices,
    ruin_results.notices,
    ruin_dependence.notices,
    ruin_lines.notices,
    reserving.notices,
    reserving_pricing.notices,
    lab.notices,
)


def all_notices(study: Study) -> tuple[Notice, ...]:
    found = [attempt(source, study) for source in _SOURCES]
    notices = (notice for each in found if not isinstance(each, Refusal) for notice in each)
    return marked(notices, study.accepted)
