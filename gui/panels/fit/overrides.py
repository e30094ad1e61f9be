"""A value in place of a fitted parameter, with the reason for it."""

from engine.core.notices import Refusal, attempt
from engine.distributions.family import Parameter
from engine.fitting import typed
from engine.fitting.entry import Numbers, read_value, value_text
from engine.study.steps import fit
from gui.results import Watcher
from gui.session import Session
from gui.widgets.grid import Edit, Grid, GridColumn

_VALUE, _REASON = 2, 3
_COLUMNS = (
    GridColumn("Parameter", "fixed"),
    GridColumn("Fitted", "fixed", numeric=True),
    GridColumn("Override", help="Used in place of the fitted value. Delete it to go back.", numeric=True),
    GridColumn("Reason", help="An override needs one. It goes into the workbook."),
)


class Overrides(Grid):
    def __init__(self, session: Session) -> None:
        super().__init__(_COLUMNS, fit_rows=True)
        self._session = session
        self._fitted: tuple[tuple[Parameter, Numbers], ...] = ()
        # A reason may be typed before its value.
        self._early_reasons: dict[str, str] = {}
        self.view.setAccessibleName("Overrides")
        self.edited.connect(self._take)
        Watcher(
            session,
            self,
            fit.overridable,
            self._offer,
            self.setDisabled,
            title="Fitting",
            long=True,
            depends=fit.without_overrides,  # an override changes no fitted value
        )
        session.changed.connect(self._show)

    def _offer(self, fitted: tuple[tuple[Parameter, Numbers], ...] | Refusal) -> None:
        fitted = () if isinstance(fitted, Refusal) else fitted
        if fitted != self._fitted:
            self._fitted, self._early_reasons = fitted, {}
            self.set_rejections({})
        self.view.setVisible(bool(fitted))
        self._show()

    def _show(self) -> None:
        made = {each.name: each for each in self._session.study.model.overrides}
        self.set_rows(
            [
                (
                    each.label,
                    typed.value_text(value, each.kind),
                    value_text(each.kind, made[each.name].value) if each.name in made else "",
                    made[each.name].reason if each.name in made else self._early_reasons.get(each.name, ""),
                )
                for each, value in self._fitted
            ]
        )
        for row, (each, _) in enumerate(self._fitted):
            if each.name not in made:
                self.set_hint(row, _VALUE, "as fitted")
            elif not made[each.name].reason:
                self.set_hint(row, _REASON, "a reason is needed")

    def _take(self, edits: list[Edit]) -> None:
        for row, cell, text in edits:
            if row < len(self._fitted):
                self._enter(row, cell, str(text).strip())
        self._show()

    def _enter(self, row: int, cell: int, text: str) -> None:
        study, parameter = self._session.study, self._fitted[row][0]
        made = next((each for each in study.model.overrides if each.name == parameter.name), None)
        value, early = made.value if made else None, self._early_reasons.pop(parameter.name, "")
        reason = text if cell == _REASON else made.reason if made else early
        if cell == _VALUE:
            reading = attempt(read_value, parameter, "Override", text) if text else None
            if isinstance(reading, Refusal):
                self._early_reasons[parameter.name] = early
                self.reject(row, cell, text, reading)
                return
            value = reading
        elif value is None:
            self._early_reasons[parameter.name] = reason
        self._session.edit("Override", fit.with_override(study, parameter.name, value, reason))
