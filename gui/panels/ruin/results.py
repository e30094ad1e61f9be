"""The tabs that every scenario has."""

from collections.abc import Callable

from PySide6.QtWidgets import QWidget

from engine.core.exhibits import Exhibit
from engine.core.notices import Refusal
from engine.study.steps import ruin, ruin_results
from gui.panels.ruin.scenarios import given_a_scenario, invitation
from gui.results import Compute, Result, Watcher, plainly
from gui.session import Session
from gui.widgets.text import label
from gui.workspace import column, split, tabs, tiles


def _card(session: Session, step: Compute[Exhibit], title: str) -> Result:
    return Result(session, step, title, compact=True, long=True)


def _of_scenarios(make: Callable[[Session], QWidget]) -> Callable[[Session], QWidget]:
    return lambda session: given_a_scenario(session, lambda: make(session), invitation(session))


@_of_scenarios
def comparison_tab(session: Session) -> QWidget:
    why = label(" ", "muted", wrap=True)

    def explain(text: str | Refusal) -> None:
        why.setText(" " if isinstance(text, Refusal) else text)

    Watcher(session, why, plainly(ruin.method_text), explain)
    headline = Result(session, ruin_results.headline, "Chance of ruin", show_title=False, long=True)
    plot = _card(session, ruin_results.comparison_plot, "Ruin against capital")
    table = _card(session, ruin_results.comparison_table, "Scenarios compared")
    return column(headline, why, (plot, 1), table)
