"""What the price rests on: other reasonable choices, and what changed since last year."""

from collections.abc import Hashable

from PySide6.QtWidgets import QWidget

from engine.core.exhibits import Exhibit
from engine.core.typed import percent_text, read_count, read_percent
from engine.pricing.sensitivity import MEASURES, Measure, checked_step, checked_young_years
from engine.study.document import Study
from engine.study.setting import Setting
from engine.study.steps import sensitivity
from engine.study.variants import essentials
from gui.form import Form
from gui.panels.price.picker import LayerPicker
from gui.results import Compute, Result
from gui.session import Session
from gui.workspace import column, split, tabs


def _inputs(session: Session) -> Form:
    form = Form(session)
    measures = [(title, key) for key, title in MEASURES.items()]
    form.choice("Figure", Setting[Measure]("sensitivity", "measure"), measures)
    form.add(LayerPicker(session), "Layer plotted")
    form.heading("Choices tried")
    form.field(
        "Step in inflation",
        Setting[float]("sensitivity", "inflation_step"),
        lambda text: checked_step(read_percent(text)),
        percent_text,
        help="Added to and taken from each year's rate of past inflation.",
    )
    form.field(
        "Young years left out",
        Setting[int]("sensitivity", "young_years"),
        lambda text: checked_young_years(read_count(text)),
        str,
        help="The latest years used, whose claims are the least developed.",
    )
    form.note("The threshold is moved to half and to twice as many claims, as far as the listing allows.")
    return form


def _depends(study: Study) -> Hashable:
    return essentials(study), study.sensitivity, study.previous, study.chosen_layer


def _page(session: Session, *results: tuple[Compute[Exhibit], str]) -> QWidget:
    table, plot = (
        Result(session, step, title, compact=True, long=True, depends=_depends) for step, title in results
    )
    return column((split((table, 4), (plot, 3), vertical=True), 1), margin=4)


def sensitivity_tab(session: Session) -> QWidget:
    choices = (sensitivity.sensitivity_table, "Sensitivity by layer"), (sensitivity.tornado_plot, "Tornado")
    renewal = (sensitivity.bridge_table, "Renewal bridge"), (sensitivity.bridge_plot, "Since last year")
    pages = tabs(
        ("Other choices", lambda: _page(session, *choices)),
        ("Since last year", lambda: _page(session, *renewal)),
    )
    return split((_inputs(session), 1), (pages, 5))
