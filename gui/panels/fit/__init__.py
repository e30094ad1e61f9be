"""The Fit workspace: a wizard that works on a draft of the study, with the evidence for each step."""

from functools import partial

from PySide6.QtWidgets import QWidget

from engine.core.progress import Progress
from engine.study.document import Study
from engine.study.setting import Setting
from engine.study.steps import counts, fit, judging, model, price, tail
from engine.study.steps.diagnostics import diagnostic
from gui.draft import Draft
from gui.form import Form
from gui.panels.fit import forms
from gui.panels.fit.overrides import Overrides
from gui.panels.fit.severity import Pane, severity_evidence, table_pane, typed_law_evidence
from gui.panels.fit.wizard import Step, Wizard
from gui.results import Result, plainly
from gui.session import Session
from gui.threshold_marker import LinkedThreshold
from gui.widgets.text import button
from gui.workspace import Dock, Later, Layout, column, tiles

_HELD: tuple[Setting[object], ...] = (
    Setting("tail", "threshold"),
    Setting("tail", "family"),
    Setting("model"),
)
_THRESHOLD_PLOTS = ("mean_excess", "hill", "survival", "layer_losses")


def _checked(study: Study, progress: Progress) -> str:
    return model.loss_model(study, progress).title


def _prices(session: Session) -> Result:
    return Result(session, price.price_table, "Layer prices", compact=True, long=True)


def _threshold_plots(session: Session) -> QWidget:
    panes = [Pane(session, each.step, each.title) for each in map(diagnostic, _THRESHOLD_PLOTS)]
    page = column(Result(session, plainly(tail.headline), compact=True), (tiles(*panes), 1))
    LinkedThreshold(session, page, [*panes])
    return page


def _typed_evidence(session: Session) -> QWidget:
    parameters = Result(session, fit.parameter_table, "Parameters", compact=True, long=True)
    return column(parameters, _prices(session), (QWidget(), 1))


def _typed_severity_evidence(session: Session) -> QWidget:
    against_claims = Later(partial(typed_law_evidence, session))
    page = column(_prices(session), (against_claims, 100), (QWidget(), 1))

    def follow() -> None:
        against_claims.setVisible(session.study.listing is not None)

    session.changed.connect(follow)
    follow()
    return page


def _threshold_evidence(session: Session) -> QWidget:
    def whole_range() -> QWidget:
        plots = (
            Pane(session, judging.survival_plot, "Survival"),
            Pane(session, judging.density_plot, "Density"),
        )
        return column(tiles(*plots))

    return forms.by_source(
        session,
        (("above",), partial(_threshold_plots, session)),
        (("all", "bands"), whole_range),
        (("typed",), partial(_typed_evidence, session)),
    )


def _severity_evidence(session: Session) -> QWidget:
    return forms.by_source(
        session,
        (("above", "all", "bands"), partial(severity_evidence, session)),
        (("typed",), partial(_typed_severity_evidence, session)),
    )


def _frequency_evidence(session: Session) -> QWidget:
    def by_year() -> QWidget:
        plot = Pane(session, plainly(counts.year_plot), "Counts over time")
        table = table_pane(session, plainly(counts.year_table), "Counts by year")
        return column(
            Result(session, plainly(counts.headline), compact=True),
            Result(session, plainly(counts.laws_table), "Laws of the count", compact=True),
            (tiles(plot, table), 1),
        )

    return forms.by_source(
        session, (("above", "all"), by_year), (("bands", "typed"), partial(_typed_evidence, session))
    )


def _review_form(session: Session) -> Form:
    form = Form(session)
    form.heading("Before you finish")
    form.note("Check the fitted counts against those observed, and the price of each layer.")
    overriding = form.note("To use a market value for a parameter, type it under Override, with a reason.")
    form.show_when(forms.source_is("above", "all", "bands"), overriding)
    form.note("Finish puts the model into the study as one step, which Undo takes back.")
    confirm = form.add(button("Confirm the price level in Data", lambda: session.request("show", "data")))
    form.show_when(lambda study: study.model.needs_claims and study.basis.price_level is None, confirm)
    return form


def _review_evidence(session: Session) -> QWidget:
    page = Form(session)
    page.add(Result(session, fit.headline, long=True))
    page.add(Result(session, fit.parameter_table, "Parameters", compact=True, long=True))
    page.show_when(forms.source_is("above", "all", "bands"), page.add(Overrides(session)))
    compared = page.add(
        Result(session, fit.review_table, "Observed and fitted counts", compact=True, long=True)
    )
    page.show_when(lambda study: study.listing is not None or study.model.source == "bands", compared)
    page.add(_prices(session))
    return page


def build(session: Session) -> Layout:
    draft = Draft(session, _HELD, fit.draft)
    pages = (
        ("Threshold", forms.threshold_form, _threshold_evidence),
        ("Severity", forms.severity_form, _severity_evidence),
        ("Frequency", forms.frequency_form, _frequency_evidence),
        ("Review", _review_form, _review_evidence),
    )
    steps = [Step(title, partial(form, draft), partial(evidence, draft)) for title, form, evidence in pages]
    wizard = Wizard(draft, steps, _checked)
    return Layout(wizard.evidence, (Dock("wizard", "Fit wizard", wizard, size=310),))
