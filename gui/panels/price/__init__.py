"""The Price workspace: layers are typed at the top, and their prices follow beneath."""

from engine.core.typed import percent_text, read_percent
from engine.study.setting import Setting
from engine.study.steps import price
from gui.form import Form
from gui.panels.price.layers import LayerEditor
from gui.panels.price.plots import YearlyPlot
from gui.panels.price.prices import Prices
from gui.results import Result, plainly
from gui.session import Session
from gui.workspace import Dock, Layout, column, tiles


def _costs(session: Session) -> Form:
    form = Form(session)
    form.heading("Brokerage and expenses")
    form.note(
        "Each is a share of the premium that the cedant pays. With both at 0, the price is the pure premium."
    )
    for caption, name in (("Brokerage", "brokerage"), ("Expenses", "expenses")):
        form.field(caption, Setting[float]("programme", "costs", name), read_percent, percent_text)
    return form


def build(session: Session) -> Layout:
    tower = Result(session, plainly(price.tower_plot), "Claims and the tower", compact=True)
    plots = column((tiles(tower, YearlyPlot(session)), 1), margin=4)
    details = Result(session, price.detail_table, "Layer details", compact=True)
    premium = column(details, (_costs(session), 1), margin=4)
    return Layout(
        column(LayerEditor(session), Prices(session)),
        (
            Dock("plots", "Experience", plots, "bottom", 285),
            Dock("details", "Details", premium, "right", 500),
        ),
    )
