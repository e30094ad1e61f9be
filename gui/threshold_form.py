"""The study's one threshold, typed as an amount or as a number of claims."""

from PySide6.QtWidgets import QWidget

from engine.core.formats import counted, money
from engine.core.notices import Refusal
from engine.core.progress import Progress
from engine.core.typed import amount_text, read_amount, read_count
from engine.study.document import Study
from engine.study.setting import Setting
from engine.study.steps import tail
from engine.tails.ranked import Ranked, default_threshold
from gui.form import Form
from gui.results import Watcher
from gui.session import Session
from gui.widgets.field import Field

THRESHOLD = Setting[float | None]("tail", "threshold")


def _claims_and_threshold(study: Study, progress: Progress) -> tuple[Ranked, float]:
    return tail.ranked(study), tail.threshold(study)


class ThresholdForm(Form):
    """Holds no input until `add_threshold` is called."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._ranked: Ranked | None = None

    def add_threshold(self) -> tuple[QWidget, ...]:
        note = self.note("Type it, drag its line, or click a plot and use the arrow keys.")
        self.amount = self.field(
            "Amount",
            THRESHOLD,
            read_amount,
            amount_text,
            lambda amount: f"Claims above {money(amount)} are fitted",
            optional=True,
            help="The claims strictly above this amount are fitted. Leave it empty for the default.",
        )
        self.count = self.add(
            Field(self._read_count, str, self._explain_count, optional=True),
            "Number of claims above it",
            "Sets the threshold to the next claim down. Fewer lie above it if claims tie there.",
        )
        self.count.editor.setAccessibleName("Number of claims above it")
        self.count.committed.connect(self._set_count)
        self._watcher = Watcher(self._session, self, _claims_and_threshold, self._show)
        return note, self.amount, self.count

    def _show(self, result: tuple[Ranked, float] | Refusal) -> None:
        self.count.setEnabled(not isinstance(result, Refusal))
        if isinstance(result, Refusal):
            self._ranked = None
            self.amount.set_placeholder("default")
            self.count.set_value(None)
            return
        self._ranked, threshold = result
        self.amount.set_placeholder(f"{money(default_threshold(self._ranked))} (default)")
        self.count.set_value(self._ranked.count_above(threshold))

    def _read_count(self, text: str) -> int:
        count = read_count(text)
        if self._ranked is not None:
            self._ranked.threshold_for(count)  # refuses a count that no threshold gives
        return count

    def _explain_count(self, count: int) -> str:
        return "" if self._ranked is None else f"of {counted(len(self._ranked), 'claim')}"

    def _set_count(self, count: int | None) -> None:
        if self._ranked is not None:
            threshold = None if count is None else self._ranked.threshold_for(count)
            self._session.set("Threshold", THRESHOLD, threshold)
        # Tied claims may leave the study as it was, with another count than the one typed.
        self._watcher.refresh()
