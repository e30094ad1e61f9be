"""The Principles tab: every premium principle for one layer, with its parameters typed in the table."""

from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QVBoxLayout, QWidget

from engine.core.exhibits import Column
from engine.core.formats import Kind, money_decimals, text_of
from engine.core.notices import Refusal, attempt
from engine.pricing.principles import comparison as exhibits
from engine.pricing.principles.comparison import Comparison, Row
from engine.pricing.principles.registry import Principle
from engine.study.setting import Setting
from engine.study.steps import principles
from gui.panels.price.picker import LayerPicker
from gui.results import Watcher
from gui.session import Session
from gui.widgets.exhibit_view import ExhibitView
from gui.widgets.grid import Edit, Grid, GridColumn
from gui.widgets.text import label
from gui.workspace import column, split

_IN_WORKBOOK = Setting[bool]("principles", "in_workbook")
_COLUMNS = (
    GridColumn("Risk load", "check", help="Tick a row to load every layer of the programme by it."),
    GridColumn("Principle", "fixed"),
    GridColumn("a", help="The loading parameter. Click a cell to see its formula.", numeric=True),
    GridColumn("Level", help="The level of the quantile, like 99.5%.", numeric=True),
    GridColumn("z", help="From 0, the mean value principle, up to 1.", numeric=True),
    GridColumn("Per year", "fixed", help="On the annual loss, after annual terms.", numeric=True),
    GridColumn("Over the mean", "fixed", help="The year's premium above its expected loss.", numeric=True),
    GridColumn(
        "Per claim", "fixed", help="On any one claim of the model, before annual terms.", numeric=True
    ),
)
_SETTINGS = dict(enumerate(exhibits.SETTINGS, start=2))


def _texts(figures: Column) -> list[str]:
    cells = [figures.cell(row) for row in range(len(figures.values))]
    amounts = [cell for cell in cells if isinstance(cell, float) and figures.kind is Kind.MONEY]
    # The net premium comes first: a huge one further down must not take its decimals away.
    return [text_of(cell, figures.kind, money_decimals(amounts[:1] or [0.0])) for cell in cells]


def _hint(row: Row) -> str:
    rule = row.principle.rule
    unit = " Here a depends on the currency unit." if rule.unit else ""
    return f"{rule.title}: {rule.formula}.{unit} {row.reason}".strip()


class PrinciplesTab(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._rows: tuple[Row, ...] = ()
        self._grid = Grid(_COLUMNS)
        self._grid.view.setAccessibleName("Principles")
        self._headline = ExhibitView(title="Annual loss", compact=True, show_title=False)
        self._plot = ExhibitView(title="Premiums compared")
        self._in_workbook = QCheckBox("Show in the workbook")
        header = QWidget()
        line = QHBoxLayout(header)
        line.setContentsMargins(0, 0, 0, 0)
        line.addWidget(label("Premium principles for", "heading"))
        line.addWidget(LayerPicker(session))
        line.addStretch()
        line.addWidget(self._in_workbook)
        left = column(header, (self._grid, 1), label(exhibits.NOTE, "muted", wrap=True))
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(split((left, 3), (column(self._headline, (self._plot, 1)), 2)))
        self._grid.edited.connect(self._take)
        self._in_workbook.clicked.connect(self._include)
        session.changed.connect(self._follow)
        self._follow()
        self._watcher = Watcher(
            session, self, principles.comparison, self._show, self._dim, title="Premium principles"
        )

    def _follow(self) -> None:
        self._in_workbook.setChecked(_IN_WORKBOOK.get(self._session.study))

    def _include(self, ticked: bool) -> None:
        self._session.set("Show in the workbook", _IN_WORKBOOK, ticked)

    def _dim(self, stale: bool) -> None:
        self._headline.set_stale(stale)
        self._plot.set_stale(stale)

    def _show(self, found: Comparison | Refusal) -> None:
        self._headline.setVisible(not isinstance(found, Refusal))
        if isinstance(found, Refusal):
            self._rows = ()
            self._grid.set_rows([])
            self._plot.show_result(found)
            return
        self._rows = found.rows
        table = exhibits.comparison_table(found)
        texts = [_texts(table.column(each.heading)) for each in _COLUMNS[1:]]
        self._grid.set_rows(list(zip([row.in_use for row in found.rows], *texts, strict=True)))
        for place, row in enumerate(found.rows):
            for cell, values in enumerate(texts, start=1):
                if values[place]:  # An empty cell would show its hint in its place.
                    self._grid.set_hint(place, cell, _hint(row))
        self._headline.show_result(exhibits.comparison_headline(found))
        self._plot.show_result(attempt(exhibits.comparison_plot, found))

    def _take(self, edits: list[Edit]) -> None:
        study, action = self._session.study, "Edit a principle"
        for place, cell, value in edits:
            if place >= len(self._rows):
                continue
            principle = principles.current(study, self._rows[place].principle)
            if cell not in _SETTINGS:
                if value or self._rows[place].in_use:
                    study = principles.with_risk_load(study, principle if value else Principle())
                    action = "Choose the risk load"
            elif value or _SETTINGS[cell] in principle.rule.settings:
                typed = attempt(principles.retyped, principle, _SETTINGS[cell], str(value))
                if isinstance(typed, Refusal):
                    self._grid.reject(place, cell, str(value), typed)
                else:
                    study = principles.with_parameters(study, typed)
        if study == self._session.study and self._grid.valid:
            self._watcher.refresh()  # puts back a tick that changed nothing
        self._session.edit(action, study)
