"""From the as-if claims to their block maxima, the laws fitted to those, and their exhibits."""

import numpy as np

from engine.claims.as_if import AsIf
from engine.claims.claims import Claims
from engine.core.exhibits import Plot, Table
from engine.core.formats import counted
from engine.core.notices import Notice, Refusal, attempt
from engine.core.progress import Progress, silent
from engine.study.cache import cached
from engine.study.document import Study
from engine.study.steps import data, tail
from engine.tails.blocks import plots, tables
from engine.tails.blocks.choices import BlockChoices
from engine.tails.blocks.maxima import Losses, Maxima, block_maxima


def _cut(claims: Claims, as_if: AsIf, choices: BlockChoices) -> Maxima:
    if censored := int(as_if.censored.sum()):
        raise Refusal(
            "blocks.censored",
            f"With {counted(censored, 'censored claim')} the largest claim of a block may not be known: "
            "rely on the fit above a threshold, or turn censoring off in Data, Claims.",
        )
    dates = claims.dates[as_if.positions] if len(claims.dates) else claims.dates
    skipped = np.setdiff1d(np.arange(as_if.period[0], as_if.period[-1]), as_if.period)
    return block_maxima(Losses(as_if.amounts, dates, as_if.years, tuple(skipped.tolist())), choices)


_maxima = cached(_cut, size=4)
_fits = cached(plots.block_fits, size=4)


def maxima(study: Study) -> Maxima:
    return _maxima(data.listing(study).claims, data.as_if(study), study.tail.blocks)


def fits(study: Study, progress: Progress = silent) -> plots.BlockFits:
    return _fits(maxima(study), study.tail.level, progress=progress)


def notices(study: Study) -> tuple[Notice, ...]:
    """No price rests on block maxima, so their warnings are the study's only once the user picks blocks."""
    return () if study.tail.blocks.block == "automatic" else maxima(study).notices


def qq_plot(study: Study, progress: Progress = silent) -> Plot:
    return plots.qq_plot(tail.evidence(study), fits(study, progress))


def return_level_plot(study: Study, progress: Progress = silent) -> Plot:
    return plots.return_level_plot(tail.evidence(study), fits(study, progress))


def parameter_table(study: Study, progress: Progress = silent) -> Table:
    return tables.parameter_table(tail.evidence(study), fits(study, progress))


def return_level_table(study: Study, progress: Progress = silent) -> Table:
    return tables.return_level_table(tail.evidence(study), fits(study, progress))


def quantile_table(study: Study, progress: Progress = silent) -> Table:
    return tables.quantile_table(tail.evidence(study), attempt(fits, study, progress))
