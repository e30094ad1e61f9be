"""The tabs that every scenario has."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QWidget

from engine.core.exhibits import Exhibit
from engine.core.notices import Refusal
from engine.ruin.best_cover import Vary
from engine.study.steps import ruin, ruin_results
from engine.study.steps import ruin_details as details
from gui.panels.ruin.editor import loading_row
from gui.panels.ruin.scenarios import SCENARIOS, invitation
from gui.results import Compute, Result, Watcher, plainly
from gui.session import Session
from gui.widgets.text import label
from gui.workspace import column, split, tabs, tiles


def _card(session: Session, step: Compute[Exhibit], title: str) -> Result:
    return Result(session, step, title, compact=True, long=True)


def _of_scenarios(make: Callable[[Session], QWidget]) -> Callable[[Session], QWidget]:
    return lambda session: SCENARIOS.unless_empty(session, lambda: make(session), invitation(session))


@_of_scenarios
def comparison_tab(session: Session) -> QWidget:
    why = label(" ", "muted", wrap=True)

    def explain(text: str | Refusal) -> None:
        why.setText(" " if isinstance(text, Refusal) else text)

    Watcher(session, why, plainly(ruin.method_text), explain)
    headline = Result(session, ruin_results.headline, "Chance of ruin", show_title=False, long=True)
    plot = _card(session, ruin_results.comparison_plot, "Ruin against capital")
    table = Result(session, ruin_results.comparison_table, "Scenarios", long=True)
    return column(headline, why, (split((table, 6), (plot, 5)), 1))


@_of_scenarios
def finite_tab(session: Session) -> QWidget:
    def curves() -> QWidget:
        return tiles(
            _card(session, details.finite_capital_plot, "Ruin against capital"),
            _card(session, details.horizon_plot, "Ruin against horizon"),
            columns=1,
        )

    headline = Result(session, details.finite_headline, "Within a horizon", show_title=False, long=True)
    plots = tabs(
        ("Curves", curves),
        ("Paths", lambda: _card(session, details.fan_plot, "Surplus paths")),
        ("Claims", lambda: _card(session, details.totals_table, "Claims within the horizon")),
    )
    table = Result(session, details.finite_table, "Ruin within the horizon", long=True)
    return column(headline, (split((table, 8), (plots, 7)), 1))


@_of_scenarios
def no_horizon_tab(session: Session) -> QWidget:
    plot = _card(session, details.capital_plot, "Ruin against capital")
    capital = Result(session, details.capital_table, "Capital with no horizon", long=True)
    methods = Result(session, details.methods_table, "Ruin with no horizon", long=True)
    return column((split((split((plot, 4), (capital, 3)), 1), (methods, 1), vertical=True), 1))


@_of_scenarios
def reinsurance_tab(session: Session) -> QWidget:
    def best(vary: Vary) -> QWidget:
        plot = _card(session, partial(details.best_cover_plot, vary=vary), f"Ruin against {vary}")
        table = _card(session, partial(details.best_cover_table, vary=vary), f"Best {vary}")
        return column((plot, 1), table, margin=0)

    return column(
        loading_row(session),
        (tabs(("Retention", partial(best, "retention")), ("Share", partial(best, "share"))), 1),
    )
