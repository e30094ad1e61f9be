"""The Dependence tab: a series by blocks, models of dependent periods, and claims tied to their waits."""

from dataclasses import replace
from typing import Any

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QHBoxLayout, QWidget

from engine.core.formats import counted, plain
from engine.core.notices import Refusal, attempt
from engine.core.typed import amount_text, percent_text, read_amount, read_count, read_number, read_percent
from engine.ruin.dependence import series_exhibits, walk_exhibits
from engine.ruin.dependence.periods import coefficients_text, read_coefficients
from engine.ruin.dependence.totals import read_series
from engine.study.setting import Setting
from engine.study.steps import ruin_dependence as steps
from engine.study.steps import ruin_lines
from gui.form import Form
from gui.panels.ruin.scenarios import SCENARIOS, invitation
from gui.results import Result
from gui.session import Session
from gui.widgets.text import button
from gui.workspace import column, tabs

_FORM_WIDTH = 240
_SOURCES = (
    ("The claims, by period", "claims"),
    ("Pasted totals of claims", "totals"),
    ("Pasted claims less premium", "results"),
)
_PERIODS = (("Day", "day"), ("Week", "week"), ("Month", "month"), ("Quarter", "quarter"), ("Year", "year"))


def setting(*path: str) -> Setting[Any]:
    return Setting("ruin", "dependence", *path)


def page(form: Form, section: str, table: QWidget, plot: QWidget) -> QWidget:
    form.check("Include in the workbook", setting(section, "in_workbook"))
    form.setFixedWidth(_FORM_WIDTH)
    whole = QWidget()
    row = QHBoxLayout(whole)
    row.setContentsMargins(0, 0, 0, 0)
    row.addWidget(form)
    row.addWidget(column(table, (plot, 1)), 1)
    return whole


def add_copula(form: Form, section: str, help: str) -> None:
    family = setting(section, "copula", "family")
    form.choice("Copula", family, (("Gaussian", "gaussian"), ("Student t", "t")))
    form.field("Correlation", setting(section, "copula", "correlation"), read_number, plain, help=help)
    degrees = form.field(
        "Degrees of freedom",
        setting(section, "copula", "degrees"),
        read_number,
        plain,
        help="The fewer, the more often extremes come together.",
    )
    form.show_when(lambda study: family.get(study) == "t", degrees)


def _paste(session: Session) -> None:
    values = attempt(read_series, QGuiApplication.clipboard().text())
    if isinstance(values, Refusal):
        session.tell(values)
    else:
        session.set("Paste series", setting("series"), replace(steps.choices(session.study), pasted=values))


def _series_page(session: Session) -> QWidget:
    form, chosen = Form(session), steps.choices
    form.choice("Series", setting("series", "source"), _SOURCES)
    period = form.choice("Period", setting("series", "period"), _PERIODS)
    paste = form.add(button("Paste series", lambda: _paste(session)))
    held = form.note("")
    form.follow(lambda study: held.setText(f"{counted(len(chosen(study).pasted), 'value')} pasted."))
    premium = form.field(
        "Premium a period",
        setting("series", "premium"),
        read_amount,
        amount_text,
        optional=True,
        placeholder="from the loading",
    )
    loading = form.field(
        "Loading on the mean total", setting("series", "loading"), read_percent, percent_text
    )
    form.field(
        "Periods in a block",
        setting("series", "block"),
        read_count,
        str,
        optional=True,
        placeholder="ln of the number of periods",
        help="A block should be long enough to hold the dependence. 1 treats periods as independent.",
    )
    form.show_when(lambda study: chosen(study).source == "claims", period)
    form.show_when(lambda study: chosen(study).source != "claims", paste, held)
    form.show_when(lambda study: chosen(study).source != "results", premium)
    form.show_when(lambda study: chosen(study).source != "results" and chosen(study).premium is None, loading)
    plots = tabs(
        ("Block length", lambda: Result(session, steps.block_plot, series_exhibits.BY_BLOCK, compact=True)),
        ("The series", lambda: Result(session, steps.series_plot, series_exhibits.SERIES, compact=True)),
    )
    table = Result(session, steps.estimate_table, series_exhibits.ESTIMATE, compact=True)
    return page(form, "series", table, plots)


def _models_page(session: Session) -> QWidget:
    form = Form(session)
    form.heading("ARMA results")
    for caption, name, what in (("AR coefficients", "ar", "results"), ("MA coefficients", "ma", "shocks")):
        help = f"The weights of earlier periods' {what}, latest first, like 0.5; -0.2. Type 0 for none."
        form.field(caption, setting("periods", name), read_coefficients, coefficients_text, help=help)
    form.heading("Dependent counts")
    form.field(
        "Chance that a claim recurs",
        setting("periods", "recurrence"),
        read_percent,
        percent_text,
        help="In the next period, with a new amount. Under AR(1) it may recur again; under MA(1) only once.",
    )
    table = Result(session, steps.models_table, series_exhibits.MODELS, compact=True)
    plot = Result(session, steps.strength_plot, series_exhibits.BY_STRENGTH, compact=True, long=True)
    return page(form, "periods", table, plot)


def _tied_page(session: Session) -> QWidget:
    form = Form(session)
    add_copula(form, "tied", "Below 0, large claims follow short waits, which is the dangerous side.")
    form.note("Capital, claims, horizon and paths are those of the scenario in view.")
    table = Result(session, ruin_lines.tied_table, walk_exhibits.TIED, compact=True, long=True)
    plot = Result(session, ruin_lines.tied_plot, walk_exhibits.TIED_PLOT, compact=True, long=True)
    return page(form, "tied", table, plot)


def _pages(session: Session) -> QWidget:
    return tabs(
        ("From a series", lambda: _series_page(session)),
        ("ARMA and counts", lambda: _models_page(session)),
        ("Sizes tied to waits", lambda: _tied_page(session)),
    )


def dependence_tab(session: Session) -> QWidget:
    return SCENARIOS.unless_empty(session, lambda: _pages(session), invitation(session))
