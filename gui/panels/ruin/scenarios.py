"""The list of scenarios, and what stands in while it is empty."""

from PySide6.QtWidgets import QWidget

from engine.study.setting import Setting
from engine.study.steps import ruin_scenarios as scenarios
from gui.named_list import NamedList
from gui.session import Session
from gui.widgets.empty_state import EmptyState

SCENARIOS = NamedList(
    "scenario",
    "scenarios",
    lambda study: [each.name for each in study.ruin.scenarios],
    scenarios.chosen_place,
    Setting[int]("ruin", "chosen"),
    scenarios.added,
    scenarios.duplicated,
    scenarios.removed,
)


def invitation(session: Session) -> QWidget:
    return EmptyState(
        "trending-down",
        "A scenario sets capital, premium, claims and cover, and gives the chance of ruin. "
        "It starts from the model in Fit or, with no claims, from a typed law.",
        [("Add a scenario", lambda: SCENARIOS.add(session))],
    )
