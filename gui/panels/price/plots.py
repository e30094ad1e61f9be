"""Loss by year, for the layer that the user picks."""

from engine.core.exhibits import Plot
from engine.core.progress import Progress
from engine.study.document import Study
from engine.study.steps import price
from gui.panels.price.picker import LayerPicker
from gui.results import Result
from gui.session import Session


def _plot(study: Study, progress: Progress) -> Plot:
    return price.yearly_plot(study, price.chosen_place(study), progress)


class YearlyPlot(Result):
    def __init__(self, session: Session) -> None:
        super().__init__(session, _plot, "Loss by year", compact=True)
        self.layer = LayerPicker(session)
        self.layer.setAccessibleName("Layer plotted")
        self.add_to_header(self.layer)
