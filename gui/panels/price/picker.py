"""The choice of one layer, shared by every result that is about one."""

from engine.study.setting import Setting
from engine.study.steps import price
from gui.session import Session
from gui.widgets.choice import Choice


class LayerPicker(Choice[int]):
    """Sets `study.chosen_layer`; steps read it with `price.chosen_layer(study)`."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.setAccessibleName("Layer")
        self.committed.connect(self._choose)
        session.changed.connect(self._offer_layers)
        self._offer_layers()

    def _choose(self, place: int) -> None:
        self._session.set("Choose a layer", Setting[int]("chosen_layer"), place)

    def _offer_layers(self) -> None:
        study = self._session.study
        names = study.programme.layer_names
        self.set_options([(name, place) for place, name in enumerate(names)] or [("No layers yet", 0)])
        self.set_value(price.chosen_place(study) if names else 0)
        self.setEnabled(bool(names))
