"""The triangle with the claims behind its cells, and the link ratios with the factors beneath them."""

from collections.abc import Hashable
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QStackedWidget, QWidget

from engine.core.exhibits import Table
from engine.core.notices import Refusal, attempt
from engine.core.progress import Progress
from engine.reserving.development import Development
from engine.reserving.source import claims_behind
from engine.study.document import Study
from engine.study.steps import reserving
from gui.panels.reserve import matrices
from gui.panels.reserve.settings import DEVELOPMENT, read_factor
from gui.results import Result, Watcher, plainly
from gui.session import Session
from gui.widgets.empty_state import EmptyState
from gui.widgets.text import label, link, restyle
from gui.widgets.triangle_view import Look, Matrix, TriangleView
from gui.workspace import column, split

_HOW_TO_EXCLUDE = "Click a link ratio to exclude it. Orange lies above its column's average, and blue below."


def _source(study: Study) -> Hashable:
    return study.reserving.source


class _UnlessRefused(QStackedWidget):
    def __init__(self, content: QWidget) -> None:
        super().__init__()
        self._state = EmptyState("triangle-outline", "")
        self.addWidget(content)
        self.addWidget(self._state)

    def explain(self, result: object) -> None:
        self._state.sentence.setText(result.cause if isinstance(result, Refusal) else "")
        self.setCurrentIndex(isinstance(result, Refusal))


def _amounts(incremental: bool, study: Study, progress: Progress) -> Matrix:
    return matrices.amounts(reserving.triangle(study), incremental)


def _claims(row: int, age: int, study: Study, progress: Progress) -> Table:
    return claims_behind(study.reserving.source, row, age)


class TriangleTab(_UnlessRefused):
    def __init__(self, session: Session) -> None:
        view, key, increments = (
            TriangleView("Triangle"),
            label("", "muted", True),
            QCheckBox("Show increments"),
        )
        claims = Result(session, partial(_claims, 0, 0), "Claims", depends=_source)
        top = QWidget()
        line = QHBoxLayout(top)
        line.setContentsMargins(0, 0, 0, 0)
        line.addWidget(key, 1)
        line.addWidget(increments)
        super().__init__(column(top, (split((view, 3), (claims, 2), vertical=True), 1)))
        self._session, self._view, self._key, self._claims = session, view, key, claims
        claims.add_to_header(link("Close", claims.hide))
        claims.hide()
        self._watcher = Watcher(session, self, partial(_amounts, False), self._show, depends=_source)
        increments.toggled.connect(self._switch)
        view.opened.connect(self._open)

    def _switch(self, incremental: bool) -> None:
        self._watcher.refresh(partial(_amounts, incremental))

    def _show(self, matrix: Matrix | Refusal) -> None:
        self.explain(matrix)
        has_claims = self._session.study.reserving.source.valuations is not None
        drill = " Double-click a cell for its claims." if has_claims else ""
        self._key.setText(f"Origins down, ages across. Future cells are shaded, missing ones hatched.{drill}")
        if not has_claims:
            self._claims.hide()
        if isinstance(matrix, Matrix):
            self._view.show_matrix(matrix)

    def _open(self, row: int, age: int) -> None:
        self._claims.refresh(partial(_claims, row, age))
        self._claims.show()


def _factors(study: Study) -> matrices.Factors:
    return matrices.factors(reserving.triangle(study), DEVELOPMENT.get(study))


def _entered(development: Development, steps: int, first: int, texts: list[str | None]) -> Development:
    """An empty text restores the average, and None leaves a step alone. Several in the tail multiply."""
    if first + len(texts) > steps:
        development = replace(development, typed=development.typed[:steps], tail=1.0, exponential_tail=False)
    for step, text in enumerate(texts, first):
        if text is None:
            continue
        factor = read_factor(text) if text.strip() else None
        if step == steps == first + len(texts) - 1:
            development = replace(development, tail=factor or 1.0)
        else:
            development = development.with_factor(step, factor)
    return development


class FactorsTab(_UnlessRefused):
    def __init__(self, session: Session) -> None:
        ratios, factors = TriangleView("Link ratios"), TriangleView("Factors", fit_rows=True)
        message = label(_HOW_TO_EXCLUDE, "muted", wrap=True)
        factors.stand_under(ratios)
        super().__init__(column(message, (ratios, 1), factors))
        self._session, self._ratios, self._factors, self._message = session, ratios, factors, message
        self._choices: tuple[Development, ...] = ()
        ratios.pressed_cell.connect(self._toggle)
        factors.opened.connect(self._use_average)
        factors.typed.connect(self._type)
        Watcher(
            session,
            self,
            plainly(_factors),
            self._show,
            depends=lambda study: (_source(study), DEVELOPMENT.get(study)),
        )

    def _show(self, found: matrices.Factors | Refusal) -> None:
        self.explain(found)
        if isinstance(found, matrices.Factors):
            self._choices = found.choices
            self._ratios.show_matrix(found.ratios)
            self._factors.show_matrix(found.factors)
            self._say(found.problem)

    def _say(self, problem: str) -> None:
        self._message.setText(problem or _HOW_TO_EXCLUDE)
        restyle(self._message, "role", "error" if problem else "muted")

    def _toggle(self, row: int, step: int) -> None:
        look = self._ratios.matrix.entry(row, step).look
        if not look & (Look.FUTURE | Look.MISSING):
            text = "Restore a link ratio" if Look.STRUCK in look else "Exclude a link ratio"
            self._session.set(text, DEVELOPMENT, DEVELOPMENT.get(self._session.study).toggled(row, step))

    def _use_average(self, row: int, step: int) -> None:
        if row < len(self._choices):
            choice, current = self._choices[row], DEVELOPMENT.get(self._session.study)
            self._session.set(
                "Average", DEVELOPMENT, replace(current, average=choice.average, last=choice.last)
            )

    def _type(self, row: int, first: int, texts: list[str | None]) -> None:
        steps = len(self._factors.matrix.columns) - 1
        entered = attempt(_entered, DEVELOPMENT.get(self._session.study), steps, first, texts)
        if isinstance(entered, Refusal):
            self._say(entered.cause)
        else:
            self._session.set("Type a factor", DEVELOPMENT, entered)
