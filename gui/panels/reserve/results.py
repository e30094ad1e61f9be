"""The tabs of reserves, errors and plots."""

from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QWidget

from engine.core.exhibits import Headline, Plot, Table
from engine.core.notices import attempt
from engine.core.progress import Progress
from engine.reserving import exhibits, plots
from engine.study.document import Study
from engine.study.steps import reserving
from gui.results import Result, plainly
from gui.session import Session
from gui.workspace import column, split, tiles


def _headline(study: Study) -> Headline:
    return exhibits.reserve_headline(reserving.reserves(study), attempt(reserving.errors, study))


def _by_origin(study: Study) -> Table:
    table = exhibits.results_table(reserving.reserves(study), attempt(reserving.errors, study))
    # Cape Cod has a column even where it is not selected, and rests on these.
    on_exposure = (
        replace(each, level="info") for each in reserving.exposure_notices(study) if each not in table.notices
    )
    return replace(table, notices=(*table.notices, *on_exposure))


def _errors(study: Study) -> Table:
    return exhibits.errors_table(reserving.reserves(study), reserving.errors(study))


def _curves(study: Study) -> Plot:
    return plots.development_plot(reserving.reserves(study))


def _residuals(against: plots.Against, study: Study) -> Plot:
    return plots.residual_plot(reserving.triangle(study), study.reserving.development, against)


def _histogram(study: Study, progress: Progress) -> Plot:
    return plots.histogram_plot(reserving.bootstrap(study, progress))


def _percentiles(study: Study, progress: Progress) -> Table:
    reserving.triangle(study)  # with no triangle, one refusal and not a table of two
    return exhibits.percentiles_table(
        attempt(reserving.errors, study), attempt(reserving.bootstrap, study, progress)
    )


def _bootstrap(study: Study, progress: Progress) -> Table:
    return exhibits.bootstrap_table(reserving.triangle(study), reserving.bootstrap(study, progress))


def headline(session: Session) -> QWidget:
    """Its notices are folded: a bar that came and went would move the link ratios under the mouse."""
    return Result(session, plainly(_headline), "Reserve", compact=True, show_title=False)


def results_tab(session: Session) -> QWidget:
    return column((Result(session, plainly(_by_origin), "Results by origin"), 1))


def errors_tab(session: Session) -> QWidget:
    return column((Result(session, plainly(_errors), "Mack's errors"), 1))


def bootstrap_tab(session: Session) -> QWidget:
    percentiles = Result(session, _percentiles, "Percentiles of the reserve", compact=True, long=True)
    histogram = Result(session, _histogram, "Bootstrap", compact=True, long=True)
    by_origin = Result(session, _bootstrap, "Bootstrap by origin", long=True)
    return column((split((column(percentiles, (histogram, 1), margin=0), 1), (by_origin, 1)), 1))


def plots_tab(session: Session) -> QWidget:
    residuals = (
        Result(session, plainly(partial(_residuals, key)), f"Residuals by {name.lower()}", compact=True)
        for key, name in plots.AGAINST.items()
    )
    return column((tiles(Result(session, plainly(_curves), "Development", compact=True), *residuals), 1))
