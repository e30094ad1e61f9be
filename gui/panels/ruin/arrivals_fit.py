"""The Arrivals tab: processes fitted to the claims' dates, any of which the scenario can take."""

from collections.abc import Hashable
from dataclasses import replace
from datetime import date

from PySide6.QtWidgets import QHBoxLayout, QWidget

from engine.claims.year_rows import read_as_at
from engine.core.exhibits import Exhibit
from engine.core.formats import Kind, text_of
from engine.core.notices import Refusal
from engine.core.typed import read_count
from engine.ruin import arrival_exhibits as exhibits
from engine.ruin.arrival_fits import FITTERS
from engine.ruin.arrivals import PROCESSES, Cox
from engine.ruin.scenario import Scenario
from engine.study.document import Study
from engine.study.setting import Setting
from engine.study.steps import ruin_arrivals, ruin_scenarios
from gui.form import Form
from gui.results import Compute, Result, Watcher
from gui.session import Session
from gui.widgets.text import button
from gui.workspace import column, tabs

_FORM_WIDTH = 240
_CHOICES = ("ruin", "from_claims")


def _add_adoption(form: Form, session: Session) -> None:
    """The fitted scenario is made ahead on a worker, so that the click is instant."""
    offered: list[Scenario] = []

    def take() -> None:
        if offered:
            session.edit("Use fitted arrivals", ruin_scenarios.with_scenario(session.study, offered[0]))

    use = form.add(button("Use in the scenario", take, accent=True))
    said = form.note("")

    def withdraw(study: Study) -> None:
        offered.clear()
        use.setEnabled(False)

    def show(answer: tuple[Study, Scenario] | Refusal) -> None:
        if isinstance(answer, Refusal):
            said.setText(answer.cause)
            return
        study, scenario = answer
        if study is not session.study or scenario.arrivals is None:
            return
        offered[:] = [scenario]
        taken = scenario == ruin_scenarios.scenario(study)
        use.setEnabled(not taken)
        said.setText(
            f"{scenario.name} {'has' if taken else 'would take'} this process, scaled to the "
            f"{text_of(scenario.arrivals.rate, Kind.NUMBER)} claims a year of the model in Fit."
        )

    form.follow(withdraw)
    Watcher(
        session,
        form,
        lambda study, progress: (study, ruin_arrivals.adopted(study, progress)),
        show,
        title="Fitting arrivals",
        long=True,
    )


def _form(session: Session) -> Form:
    form = Form(session)
    form.setFixedWidth(_FORM_WIDTH)
    for caption, name in (("First day observed", "start"), ("Last day observed", "end")):
        form.field(
            caption,
            Setting[date | None](*_CHOICES, name),
            read_as_at,
            date.isoformat,
            optional=True,
            placeholder="from the years used",
            help="Days with no claim count too, so give only days on which a claim would have been listed.",
        )
    form.field("Days a window", Setting[int](*_CHOICES, "window"), read_count, str)
    options = [(PROCESSES[key].title, key) for key in FITTERS]
    form.choice("Process to fit", Setting[str](*_CHOICES, "process"), options)
    form.show_when(
        lambda study: study.ruin.from_claims.process == Cox.key,
        form.field("Short window, days", Setting[int](*_CHOICES, "short_window"), read_count, str),
        form.field("Long window, days", Setting[int](*_CHOICES, "long_window"), read_count, str),
    )
    _add_adoption(form, session)
    return form


def _inputs(study: Study) -> Hashable:
    return study.listing, study.basis, study.tail, study.model, replace(study.ruin.from_claims, resamples=0)


def arrivals_tab(session: Session) -> QWidget:
    def result(step: Compute[Exhibit], title: str) -> Result:
        return Result(session, step, title, long=True, depends=_inputs)

    pages = tabs(
        (
            "Tests and intensity",
            lambda: column(
                result(ruin_arrivals.poisson_table, exhibits.TESTS_TITLE),
                (result(ruin_arrivals.intensity_plot, exhibits.INTENSITY_TITLE), 1),
            ),
        ),
        (
            "Fit and rate functions",
            lambda: column(
                result(ruin_arrivals.chosen_table, exhibits.FITS_TITLE),
                (result(ruin_arrivals.rate_functions_plot, exhibits.RATE_FUNCTIONS_TITLE), 1),
            ),
        ),
    )
    page = QWidget()
    row = QHBoxLayout(page)
    row.setContentsMargins(0, 0, 0, 0)
    row.addWidget(_form(session))
    row.addWidget(pages, 1)
    return page
