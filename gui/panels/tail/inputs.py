"""The threshold, the family, the chance and the confidence."""

from engine.core.formats import probability
from engine.core.typed import percent_text
from engine.study.setting import Setting
from engine.study.steps import severity
from engine.tails.families import TAIL_FAMILIES
from engine.tails.ranked import ENOUGH_CLAIMS
from engine.tails.typed import read_chance, read_level
from gui import reliability
from gui.panels.tail.selectors import suggestions
from gui.session import Session
from gui.threshold_form import THRESHOLD, ThresholdForm
from gui.widgets.text import button


class TailInputs(ThresholdForm):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.heading("Threshold")
        self.add_threshold()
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
        self.show_when(
            lambda study: not severity.follows_tail(study),
            self.note("For now, prices use the model chosen in Fit."),
        )
        self.add(reliability.TAIL.button(session))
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
