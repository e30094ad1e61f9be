"""The rows of a form that type a law, wherever in the study it is kept."""

from dataclasses import dataclass, replace

from PySide6.QtWidgets import QWidget

from engine.core.formats import money
from engine.core.typed import amount_text
from engine.fitting.choices import TypedLaw
from engine.fitting.entry import read_floor
from engine.study.document import Study
from engine.study.setting import Binding
from gui.form import Form
from gui.widgets.law import LawEditor


@dataclass(frozen=True)
class _Above:
    law: Binding[TypedLaw]

    def get(self, study: Study) -> float | None:
        return self.law.get(study).above or None

    def put(self, study: Study, value: float | None) -> Study:
        return self.law.put(study, replace(self.law.get(study), above=value or 0.0))


def add_law(form: Form, caption: str, law: Binding[TypedLaw]) -> QWidget:
    return form.bind(LawEditor(caption), caption, law)


def add_floor(form: Form, law: Binding[TypedLaw]) -> QWidget:
    return form.field(
        "Claims above",
        _Above(law),
        read_floor,
        amount_text,
        lambda amount: f"The law and the count are of claims above {money(amount)}",
        optional=True,
        placeholder="from the ground up",
        help="The law is cut off below this amount, and the yearly count is of the claims above it.",
    )
