"""The list of lab studies, the presets that add to it, and what stands in while it is empty."""

from functools import partial

from PySide6.QtWidgets import QMenu, QPushButton, QWidget

from engine.lab.presets import PRESETS
from engine.study.setting import Setting
from engine.study.steps import lab_studies
from gui.named_list import NamedList
from gui.session import Session
from gui.widgets.empty_state import EmptyState
from gui.widgets.text import plain_tooltip

STUDIES = NamedList(
    "lab study",
    "lab studies",
    lambda study: [each.name for each in study.lab.experiments],
    lab_studies.chosen_place,
    Setting[int]("lab", "chosen"),
    lab_studies.added,
    lambda study: lab_studies.added(study, lab_studies.experiment(study)),
    lab_studies.removed,
)


def _take_preset(session: Session, key: str) -> None:
    session.edit("Add a preset", lab_studies.with_preset(session.study, key))


def presets_button(session: Session) -> QPushButton:
    presets = QPushButton("Add a preset")
    menu = QMenu(presets)
    menu.setToolTipsVisible(True)
    for key, preset in PRESETS.items():
        menu.addAction(preset.title, partial(_take_preset, session, key)).setToolTip(
            plain_tooltip(preset.help)
        )
    presets.setMenu(menu)
    return presets


def invitation(session: Session) -> QWidget:
    state = EmptyState(
        "flask-outline",
        "A lab study draws many samples from a known law, estimates on each, and shows how far the "
        "estimates fall from the truth. Set one up, or start from a preset.",
        [
            ("Add a lab study", partial(STUDIES.add, session)),
            *((preset.title, partial(_take_preset, session, key)) for key, preset in PRESETS.items()),
        ],
    )
    for link, preset in zip(state.buttons[1:], PRESETS.values(), strict=True):
        link.setToolTip(plain_tooltip(preset.help))
    return state
