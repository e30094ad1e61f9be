"""Each choice made in reading a file, with its reason and a list that changes it."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QGridLayout, QSizePolicy, QVBoxLayout, QWidget

from engine.claims.importer import Preview
from engine.claims.listing import Decision, ImportChoices
from engine.core.formats import plain
from engine.core.notices import Refusal
from engine.core.typed import read_number
from gui.widgets.choice import Choice
from gui.widgets.field import Field
from gui.widgets.text import label, link, plain_tooltip

Options = list[tuple[str, Any]]

_ACROSS = 4
_CAPTIONS = {
    "sheet": "Sheet",
    "amount": "Amount",
    "unit": "Unit",
    "currency": "Currency",
    "decimal": "Decimal mark",
    "day_first": "Order in dates",
    "swap_dates": "Day and month in date cells",
    "repeats": "Rows of one claim",
}
_ALWAYS = ("sheet", "amount", "unit", "currency")
_FIXED: dict[str, Options] = {
    "unit": [("Whole units", 1.0), ("Thousands", 1e3), ("Millions", 1e6), ("Billions", 1e9)],
    "decimal": [("Point: 1,200.50", "."), ("Comma: 1.200,50", ",")],
    "day_first": [("Day first", True), ("Month first", False)],
    "swap_dates": [("Exchanged", True), ("Kept", False)],
    "repeats": [("Add them up", "sum"), ("Keep the last", "last"), ("Keep them separate", "separate")],
}
_COMMON_CURRENCIES = ("EUR", "USD", "GBP", "CHF", "AUD", "CAD", "DKK", "JPY", "NOK", "SEK")


def _options(name: str, sheet: Preview) -> Options:
    if name == "sheet":
        return [(each, each) for each in sheet.sheet_names]
    if name == "currency":
        return [(code, code) for code in dict.fromkeys((*sheet.currencies, *_COMMON_CURRENCIES))]
    if name == "amount":
        sums = [(*sheet.added, each) for each in sheet.numeric if each not in sheet.added]
        picks = dict.fromkeys([*((each,) for each in sheet.numeric), sheet.added, *sums])
        return [(" + ".join(pick), pick) for pick in picks if pick]
    return _FIXED[name]


def _read_rate(text: str) -> float:
    if (rate := read_number(text)) <= 0:
        raise Refusal("import.rate", "A rate must be above 0: type it like 1.15.")
    return rate


class _Cell(QWidget):
    def __init__(self, caption: str, control: QWidget) -> None:
        super().__init__()
        self.reason = label("", "muted", wrap=True)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        lines = QVBoxLayout(self)
        lines.setContentsMargins(0, 0, 0, 0)
        lines.setSpacing(2)
        for widget in (label(caption, "heading"), control, self.reason):
            lines.addWidget(widget)
        lines.addStretch()


class ChoicesView(QWidget):
    """Choices that this file never called for stay behind a link."""

    chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self._choices = ImportChoices()
        self._relevant: set[str] = set(_ALWAYS)
        self._show_all = False
        self._boxes = {name: Choice[Any]() for name in _CAPTIONS}
        self._cells = {name: _Cell(_CAPTIONS[name], box) for name, box in self._boxes.items()}
        for cell in self._cells.values():
            cell.setParent(self)  # one that is never laid out would outlive the window
        self._rates: dict[tuple[str, str], tuple[Field[float], _Cell]] = {}
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setHorizontalSpacing(12)
        for across in range(_ACROSS):
            self._grid.setColumnStretch(across, 1)
        for name, box in self._boxes.items():
            box.setAccessibleName(_CAPTIONS[name])
            box.committed.connect(partial(self._choose, name))
        self._more = link("More", self._toggle)
        self._more.setToolTip("Show or hide the choices that this file did not call for")
        self._arrange()

    def show_choices(self, sheet: Preview, choices: ImportChoices, decisions: Sequence[Decision]) -> None:
        self._choices, self._relevant = choices, set(_ALWAYS)
        for name, box in self._boxes.items():
            made = next((decision for decision in decisions if decision.choice == name), None)
            value = getattr(choices, name)
            automatic = value in (None, ())
            found = f"{made.value} (automatic)" if made and automatic else "Automatic"
            options = [(found, () if name == "amount" else None), *_options(name, sheet)]
            if value not in [each for _, each in options]:
                options.append((made.value if made else str(value), value))
            box.set_options(options)
            box.set_value(value)
            box.setToolTip(plain_tooltip(box.currentText()))
            reason = made.reason if made else "" if automatic else "your choice"
            reason = reason or ("not called for" if decisions else "not settled yet")
            self._cells[name].reason.setText(reason[:1].upper() + reason[1:])
            if made or not automatic:
                self._relevant.add(name)
        self._show_rates(sheet, choices)
        self._arrange()

    def _show_rates(self, sheet: Preview, choices: ImportChoices) -> None:
        wanted = [(code, choices.currency or "") for code in sheet.currencies if code != choices.currency]
        for pair in self._rates.keys() - wanted:
            _, cell = self._rates.pop(pair)
            cell.hide()
            cell.deleteLater()
        for code, into in wanted:
            if (code, into) not in self._rates:
                field = Field(_read_rate, plain, optional=True, placeholder="No rate")
                field.editor.setAccessibleName(f"1 {code} in {into}")
                field.committed.connect(partial(self._set_rate, code))
                self._rates[code, into] = field, _Cell(f"1 {code} in {into}", field)
            field, cell = self._rates[code, into]
            field.set_value(dict(choices.rates).get(code))
            cell.reason.setText("Your rate" if field.value else f"Rows in {code} are set aside")

    def _arrange(self) -> None:
        while self._grid.takeAt(0) is not None:
            pass
        shown = [cell for name, cell in self._cells.items() if self._show_all or name in self._relevant]
        shown += [cell for _, cell in self._rates.values()]
        for cell in self._cells.values():
            if cell not in shown:
                cell.hide()
        for place, cell in enumerate(shown):
            self._grid.addWidget(cell, *divmod(place, _ACROSS))
            cell.show()
        self._grid.addWidget(self._more, 0, _ACROSS, Qt.AlignmentFlag.AlignVCenter)

    def _toggle(self) -> None:
        self._show_all = not self._show_all
        self._more.setText("Fewer" if self._show_all else "More")
        self._arrange()

    def _choose(self, name: str, value: Any) -> None:
        # Answers about one sheet say nothing of another, nor rates into one currency of another.
        kept = ImportChoices() if name == "sheet" else self._choices
        self.chosen.emit(replace(replace(kept, rates=()) if name == "currency" else kept, **{name: value}))

    def _set_rate(self, code: str, rate: float | None) -> None:
        others = tuple(pair for pair in self._choices.rates if pair[0] != code)
        self.chosen.emit(replace(self._choices, rates=others if rate is None else (*others, (code, rate))))
