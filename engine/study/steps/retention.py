"""From the as-if claims to the premiums per claim above a high retention."""

import math

from engine.core.exhibits import Plot, Table
from engine.core.formats import money
from engine.core.notices import Notice, Refusal
from engine.core.progress import Progress, silent
from engine.pricing.retention import exhibits
from engine.pricing.retention.top import checked_count
from engine.study.cache import cached
from engine.study.document import Study
from engine.study.steps import data, tail
from engine.study.steps.model import confirmed_as_if

_set_up = cached(exhibits.set_up, size=4)
_table = cached(exhibits.premium_table, size=4)


def _setup(study: Study) -> exhibits.Setup:
    complete_above = confirmed_as_if(study).complete_above
    ranked, choices = tail.ranked(study), study.high_retention
    if choices.count is None:
        retention = tail.threshold(study) if choices.retention is None else choices.retention
        count = ranked.count_above(retention)
    else:
        count = checked_count(ranked, choices.count)
        retention = ranked.threshold_for(count)
    if retention < complete_above:
        cause = (
            f"The retention of {money(retention)} is below the reporting threshold, under which claims were "
            f"not listed: raise it to {money(complete_above)} or more."
        )
        raise Refusal("retention.below_reporting", cause, "retention")
    return _set_up(ranked, count, retention)


def premium_table(study: Study, progress: Progress = silent) -> Table:
    return _table(_setup(study), study.high_retention.distortion, study.high_retention.level)


def distortion_plot(study: Study, progress: Progress = silent) -> Plot:
    choices = study.high_retention
    return exhibits.distortion_plot(
        _setup(study), choices.distortion, choices.level, data.unit(study), progress
    )


def count_plot(study: Study, progress: Progress = silent) -> Plot:
    choices = study.high_retention
    return exhibits.count_plot(_setup(study), choices.distortion, choices.level, data.unit(study), progress)


def variance_plot(study: Study, progress: Progress = silent) -> Plot:
    return exhibits.variance_plot(_setup(study), study.high_retention.distortion)


def net_plot(study: Study, progress: Progress = silent) -> Plot:
    choices = study.high_retention
    limit = math.inf if choices.limit is None else choices.limit
    return exhibits.net_plot(_setup(study), limit, choices.level, data.unit(study), progress)


def is_chosen(study: Study) -> bool:
    return study.high_retention.in_workbook


def notices(study: Study) -> tuple[Notice, ...]:
    """No layer's price rests on these premiums, so they warn only once they are to be reported."""
    return premium_table(study).notices if is_chosen(study) else ()
