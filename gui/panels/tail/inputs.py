"""The threshold, typed as an amount or as a number of claims; the family; the chance and the confidence."""

from engine.core.formats import counted, money, probability
from engine.core.notices import Refusal
from engine.core.progress import Progress
from engine.core.typed import amount_text, percent_text, read_amount, read_count
from engine.study.document import Study
from engine.study.setting import Setting
from engine.study.steps import tail
from engine.tails.families import TAIL_FAMILIES
from engine.tails.ranked import ENOUGH_CLAIMS, Ranked, default_threshold
from engine.tails.typed import read_chance, read_level
from gui.form import Form
from gui.panels.tail.selectors import suggestions
from gui.results import Watcher
from gui.session import Session
from gui.widgets.field import Field
from gui.widgets.text import button

THRESHOLD = Setting[float | None]("tail", "threshold")


def _claims_and_threshold(study: Study, progress: Progress) -> tuple[Ranked, float]:
    return tail.ranked(study), tail.threshold(study)


class TailInputs(Form):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._ranked: Ranked | None = None
        self.heading("Threshold")
        self.note("Type it, drag its line, or click a plot and use the arrow keys.")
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
        self.add(suggestions(session))
        self.use_default = self.add(
            button("Use the default", lambda: session.set("Default threshold", THRESHOLD, None)),
            help=f"Leaves the top tenth of the claims, or {ENOUGH_CLAIMS} if that is more.",
        )
        self.follow(lambda study: self.use_default.setEnabled(study.tail.threshold is not None))
        self.heading("Fit")
        self.family = self.choice(
            "Family used for prices",
            Setting[str]("tail", "family"),
            [(family.title, key) for key, family in TAIL_FAMILIES.items()],
            "The Pareto has one parameter, so it is steadier, but it needs a straight log-log plot. "
            "The generalised Pareto can bend, at the cost of a wider interval.",
        )
        self.field(
            "Chance of the extreme claim",
            Setting[float]("tail", "chance"),
            read_chance,
            percent_text,
            lambda chance: f"{probability(chance)} of claims exceed it",
            help="VaR and the extreme quantiles are the amount that one claim exceeds with this chance. "
            "Type 0.5% or 1 in 200. It is a chance for each claim, not for each year.",
        )
        self.field(
            "Confidence of bands",
            Setting[float]("tail", "level"),
            read_level,
            percent_text,
            help="For the bands and intervals of this workspace and of the Tail sheet.",
        )
        self._watcher = Watcher(session, self, _claims_and_threshold, self._show)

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
