"""A law typed by hand: its family, and a field for each of its parameters."""

from dataclasses import dataclass, replace
from functools import partial

from PySide6.QtWidgets import QWidget

from engine.core.formats import money
from engine.core.typed import amount_text
from engine.distributions.registry import FAMILIES
from engine.fitting.choices import TypedLaw, Value
from engine.fitting.entry import Numbers, read_floor, read_value, value_text
from engine.study.document import Study
from engine.study.setting import Setting
from gui.form import Form
from gui.session import Session

_TYPED = Setting[TypedLaw]("model", "typed")


class _Family:
    """Parameters of one name mean different things in different families, so none is carried over."""

    def get(self, study: Study) -> str:
        return _TYPED.get(study).family

    def put(self, study: Study, value: str) -> Study:
        return _TYPED.put(study, replace(_TYPED.get(study), family=value, values=()))


class _Above:
    def get(self, study: Study) -> float | None:
        return _TYPED.get(study).above or None

    def put(self, study: Study, value: float | None) -> Study:
        return _TYPED.put(study, replace(_TYPED.get(study), above=value or 0.0))


@dataclass(frozen=True)
class _Parameter:
    family: str
    name: str

    def get(self, study: Study) -> Numbers | None:
        typed = _TYPED.get(study)
        values = typed.values if typed.family == self.family else ()
        return next((each.value for each in values if each.name == self.name), None)

    def put(self, study: Study, value: Numbers | None) -> Study:
        typed = _TYPED.get(study)
        values = [each for each in typed.values if each.name != self.name]
        if value is not None:
            values.append(Value(self.name, value))
        return _TYPED.put(study, replace(typed, values=tuple(sorted(values, key=lambda each: each.name))))


def add_typed_floor(form: Form) -> QWidget:
    return form.field(
        "Claims above",
        _Above(),
        read_floor,
        amount_text,
        lambda amount: f"The law and the count are of claims above {money(amount)}",
        optional=True,
        placeholder="from the ground up",
        help="The law is cut off below this amount, and the yearly count is of the claims above it.",
    )


class TypedForm(Form):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._offered: set[str] = set()
        self.choice("Law", _Family(), [(family.title, key) for key, family in FAMILIES.items()])
        self.follow(self._offer_parameters)

    def _offer_parameters(self, study: Study) -> None:
        key = _TYPED.get(study).family
        if key in self._offered or key not in FAMILIES:
            return
        self._offered.add(key)
        family = FAMILIES[key]
        for each in family.parameters:
            field = self.field(
                each.label[0].upper() + each.label[1:],
                _Parameter(key, each.name),
                partial(read_value, each, family.title),
                partial(value_text, each.kind),
                optional=True,
                placeholder="one for each component: 0.8; 0.2" if each.per_component else "",
            )
            self.show_when(lambda study: _TYPED.get(study).family == key, field)
