"""The Tower tab: layers are typed at the top, and their prices follow beneath."""

from PySide6.QtWidgets import QWidget

from engine.core.typed import percent_text, read_percent
from engine.study.setting import Setting
from engine.study.steps import price
from gui.form import Form
from gui.panels.price.layers import LayerEditor
from gui.panels.price.plots import YearlyPlot
from gui.panels.price.prices import Prices
from gui.results import Result, plainly
from gui.session import Session
from gui.workspace import column, split, tiles


def _costs(session: Session) -> Form:
    form = Form(session)
    for caption, name in (("Brokerage", "brokerage"), ("Expenses", "expenses")):
        form.field(caption, Setting[float]("programme", "costs", name), read_percent, percent_text)
    return form


def tower_tab(session: Session) -> QWidget:
    tower = Result(session, plainly(price.tower_plot), "Claims and the tower", compact=True)
    details = Result(session, price.detail_table, "Layer details", compact=True)
    left = column(LayerEditor(session), Prices(session), (tiles(tower, YearlyPlot(session)), 1))
    return split((left, 8), (column(details, (_costs(session), 1)), 5))
