"""A law typed by hand: its family, and a field for each of its parameters."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QVBoxLayout, QWidget

from engine.distributions.registry import FAMILIES
from engine.fitting.choices import TypedLaw, Value
from engine.fitting.entry import Numbers, read_value, value_text
from gui.widgets.choice import Choice
from gui.widgets.field import Field
from gui.widgets.text import empty_layout, label


class LawEditor(QWidget):
    """`committed` carries the whole law after each change by the user."""

    committed = Signal(object)

    def __init__(self, name: str) -> None:
        super().__init__()
        self._law: TypedLaw | None = None
        self._fields: dict[str, Field[Numbers]] = {}
        self._family = Choice([(family.title, key) for key, family in FAMILIES.items()])
        self._family.setAccessibleName(name)
        self._family.committed.connect(self._choose_family)
        self._parameters = QVBoxLayout()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(3)
        layout.addWidget(self._family)
        layout.addLayout(self._parameters)
        self.setFocusProxy(self._family)

    def set_value(self, law: TypedLaw) -> None:
        if self._law is None or law.family != self._law.family:
            self._family.set_value(law.family)
            self._offer_parameters(law.family)
        self._law = law
        values = {each.name: each.value for each in law.values}
        for name, field in self._fields.items():
            field.set_value(values.get(name))

    def _offer_parameters(self, key: str) -> None:
        for old in self._fields.values():
            old.blockSignals(True)  # it would commit to the new family as it loses the focus
        self._fields = {}
        empty_layout(self._parameters)
        if key not in FAMILIES:
            return
        previous: QWidget = self._family
        for each in FAMILIES[key].parameters:
            field = self._fields[each.name] = Field[Numbers](
                partial(read_value, each, FAMILIES[key].title),
                partial(value_text, each.kind),
                optional=True,
                placeholder="one for each component: 0.8; 0.2" if each.per_component else "",
            )
            caption = label(each.label[0].upper() + each.label[1:], wrap=True)
            caption.setContentsMargins(0, 5, 0, 0)
            field.editor.setAccessibleName(caption.text())
            field.committed.connect(partial(self._set_parameter, each.name))
            self._parameters.addWidget(caption)
            self._parameters.addWidget(field)
            QWidget.setTabOrder(previous, field.editor)
            previous = field.editor

    def _choose_family(self, key: str) -> None:
        # Parameters of one name mean different things in different families, so none is carried over.
        self.committed.emit(replace(self._law or TypedLaw(), family=key, values=()))

    def _set_parameter(self, name: str, value: Numbers | None) -> None:
        law = self._law or TypedLaw()
        values = [each for each in law.values if each.name != name]
        if value is not None:
            values.append(Value(name, value))
        self.committed.emit(replace(law, values=tuple(sorted(values, key=lambda each: each.name))))
