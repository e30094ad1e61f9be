"""The Several lines tab: the study's scenarios as lines of one company, hit by common shocks."""

from PySide6.QtWidgets import QWidget

from engine.core.formats import plain
from engine.core.typed import read_count, read_number
from engine.ruin.dependence import walk_exhibits
from engine.study.document import Study
from engine.study.steps import ruin_lines
from gui.form import Form
from gui.panels.ruin.dependence import add_copula, page, setting
from gui.panels.ruin.scenarios import SCENARIOS, invitation
from gui.results import Result
from gui.session import Session
from gui.widgets.grid import Edit, Grid, GridColumn


def _add_lines(form: Form, session: Session) -> None:
    grid = Grid((GridColumn("Use", "check"), GridColumn("Scenario", "fixed")), fit_rows=True)
    grid.view.setAccessibleName("Lines")
    left_out = setting("lines", "left_out")

    def show(study: Study) -> None:
        grid.set_rows([(each.name not in left_out.get(study), each.name) for each in study.ruin.scenarios])

    def ticked(edits: list[Edit]) -> None:
        study = session.study
        ticks = {row: bool(value) for row, _, value in edits}
        names = tuple(
            each.name
            for row, each in enumerate(study.ruin.scenarios)
            if not ticks.get(row, each.name not in left_out.get(study))
        )
        session.set("Lines", left_out, names)
        show(session.study)

    grid.edited.connect(ticked)
    form.add(grid)
    form.follow(show)


def _page(session: Session) -> QWidget:
    form = Form(session)
    _add_lines(form, session)
    form.field(
        "Common shocks a year",
        setting("lines", "shock_rate"),
        read_number,
        plain,
        help="A shock gives every line a claim. These are part of each scenario's claims a year, not extra.",
    )
    add_copula(form, "lines", "Between the amounts that one shock costs any two lines.")
    form.field("Years for all lines", setting("lines", "horizon"), read_number, plain)
    form.field("Paths for all lines", setting("lines", "paths"), read_count, "{:,}".format)
    table = Result(session, ruin_lines.lines_table, walk_exhibits.LINES, compact=True, long=True)
    plot = Result(session, ruin_lines.lines_plot, walk_exhibits.LINES_PLOT, compact=True, long=True)
    return page(form, "lines", table, plot)


def lines_tab(session: Session) -> QWidget:
    return SCENARIOS.unless_empty(session, lambda: _page(session), invitation(session))
