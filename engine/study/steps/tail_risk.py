"""From the study's tail to its stability and to what it says of large claims."""

from engine.core.exhibits import Plot, Table
from engine.core.notices import Notice
from engine.core.progress import Progress, silent
from engine.study.cache import cached
from engine.study.document import Study
from engine.study.steps import data, tail
from engine.tails.exhibits import risk_measures, stability_plots
from engine.tails.families import tail_family
from engine.tails.ranked import Ranked
from engine.tails.risk import extrapolation_notices
from engine.tails.stability import FitPath, path_thresholds


def _path_of(family: str, ranked: Ranked, lowest: float, progress: Progress) -> FitPath:
    return tail_family(family).path(ranked, path_thresholds(ranked, lowest), progress)


_path = cached(_path_of, size=4)


def fit_path(study: Study, family: str, progress: Progress = silent) -> FitPath:
    """It does not depend on the threshold chosen, so dragging that refits nothing here."""
    return _path(family, tail.ranked(study), data.as_if(study).complete_above, progress=progress)


def shape_plot(study: Study, progress: Progress = silent) -> Plot:
    return stability_plots.shape_plot(tail.evidence(study), fit_path(study, "gpd", progress))


def modified_scale_plot(study: Study, progress: Progress = silent) -> Plot:
    return stability_plots.modified_scale_plot(tail.evidence(study), fit_path(study, "gpd", progress))


def quantile_plot(study: Study, progress: Progress = silent) -> Plot:
    return stability_plots.quantile_plot(tail.evidence(study), fit_path(study, "gpd", progress))


def risk_table(study: Study) -> Table:
    years = data.as_if(study).years_observed
    return risk_measures.risk_table(tail.evidence(study), tail.tail_fit(study), years)


def return_level_plot(study: Study) -> Plot:
    tail_family(study.tail.family)  # refuses one that this version does not know
    years = data.as_if(study).years_observed
    return risk_measures.return_level_plot(tail.evidence(study), study.tail.family, years)


def risk_notices(study: Study) -> tuple[Notice, ...]:
    return extrapolation_notices(tail.tail_fit(study).total, study.tail.chance)
