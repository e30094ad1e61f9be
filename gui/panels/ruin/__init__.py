"""The Ruin workspace: the scenario in view is edited on the left, and each tab answers one question of it."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QWidget

from gui.named_list import NamedListBar
from gui.panels.ruin.arrivals_fit import arrivals_tab
from gui.panels.ruin.dependence import dependence_tab
from gui.panels.ruin.editor import scenario_form
from gui.panels.ruin.from_claims import from_claims_tab
from gui.panels.ruin.lines import lines_tab
from gui.panels.ruin.results import comparison_tab, finite_tab, no_horizon_tab, reinsurance_tab
from gui.panels.ruin.scenarios import SCENARIOS
from gui.session import Session
from gui.workspace import Dock, Layout, column, tabs

TABS: tuple[tuple[str, Callable[[Session], QWidget]], ...] = (
    ("Comparison", comparison_tab),
    ("Finite horizon", finite_tab),
    ("No horizon", no_horizon_tab),
    ("Reinsurance", reinsurance_tab),
    ("From claims", from_claims_tab),
    ("Arrivals", arrivals_tab),
    ("Dependence", dependence_tab),
    ("Several lines", lines_tab),
)


def build(session: Session) -> Layout:
    editor = SCENARIOS.unless_empty(session, partial(scenario_form, session), QWidget())
    return Layout(
        tabs(*((title, partial(make, session)) for title, make in TABS)),
        (
            Dock(
                "scenarios",
                "Scenarios",
                column(NamedListBar(session, SCENARIOS), (editor, 1), margin=0),
                size=260,
            ),
        ),
    )
