"""Loss by year, for the layer that the user picks."""

from engine.core.exhibits import Plot
from engine.study.steps import price
from gui.results import Compute, Result
from gui.session import Session
from gui.widgets.choice import Choice


def _plot_of(index: int) -> Compute[Plot]:
    return lambda study, progress: price.yearly_plot(study, index, progress)


class YearlyPlot(Result):
    def __init__(self, session: Session) -> None:
        super().__init__(session, _plot_of(0), "Loss by year", compact=True)
        self._session = session
        self._index = 0
        self.layer = Choice[int]()
        self.layer.setAccessibleName("Layer plotted")
        self.layer.committed.connect(self._choose)
        self.add_to_header(self.layer)
        session.changed.connect(self._offer_layers)
        self._offer_layers()

    def _choose(self, index: int) -> None:
        self._index = index
        self.refresh(_plot_of(index))

    def _offer_layers(self) -> None:
        names = self._session.study.programme.layer_names
        self.layer.set_options([(name, index) for index, name in enumerate(names)])
        self.layer.set_value(min(self._index, len(names) - 1))
        self.layer.setVisible(bool(names))
