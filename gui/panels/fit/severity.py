"""The evidence on the laws of claim size: the candidates above, and plots and tests beneath."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QMenu, QPushButton, QSizePolicy, QWidget

from engine.core.exhibits import Exhibit
from engine.core.notices import Refusal
from engine.fitting.candidates import CANDIDATES
from engine.study.setting import Setting
from engine.study.steps import fit, judging
from gui.panels.fit.candidates import Candidates
from gui.results import Compute, Result
from gui.session import Session
from gui.widgets.choice import Choice
from gui.widgets.text import button
from gui.workspace import column, split, tabs, tiles

_COMPARED = Setting[tuple[str, ...]]("model", "compared")
_REPLICATES = Setting[int]("model", "replicates")
_USUAL_REPLICATES = 999


class Pane(Result):
    """Takes the room that it is given, whatever it holds."""

    def __init__(self, session: Session, compute: Compute[Exhibit], title: str, compact: bool = True) -> None:
        super().__init__(session, compute, title, compact=compact, long=True)
        self._fill()

    def show_result(self, result: Exhibit | Refusal) -> None:
        super().show_result(result)
        self._fill()

    def _fill(self) -> None:
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.setMinimumSize(240, 150)


def table_pane(session: Session, compute: Compute[Exhibit], title: str) -> Pane:
    return Pane(session, compute, title, compact=False)


class _Compared(QPushButton):
    """The laws that are drawn and tested beside the chosen one."""

    def __init__(self, session: Session) -> None:
        super().__init__("Compare with")
        self._session = session
        self._menu = QMenu(self)
        self._menu.aboutToShow.connect(self._list)
        self.setMenu(self._menu)
        self.setToolTip("The laws that are drawn and tested beside the chosen one.")

    def _list(self) -> None:
        study = self._session.study
        self._menu.clear()
        for key in fit.candidate_keys(study):
            action = self._menu.addAction(CANDIDATES[key].title, partial(self._toggle, key))
            action.setCheckable(True)
            action.setChecked(key in judging.shown_keys(study))
            action.setEnabled(key != fit.chosen_key(study))

    def _toggle(self, key: str) -> None:
        keys = set(_COMPARED.get(self._session.study)) ^ {key}
        self._session.set("Compare", _COMPARED, tuple(each for each in CANDIDATES if each in keys))


def _offer(
    session: Session, view: Result, name: str, setting: Setting[object], choice: Choice[object]
) -> None:
    choice.setAccessibleName(name)
    choice.committed.connect(partial(session.set, name, setting))
    session.changed.connect(lambda: choice.set_value(setting.get(session.study)))
    choice.set_value(setting.get(session.study))
    view.add_to_header(choice)


def _statistics(session: Session) -> QWidget:
    view = table_pane(session, judging.comparison_table, "Fit statistics")
    choice = Choice[object]([("Rank by AIC", "aic"), ("Rank by BIC", "bic")])
    _offer(session, view, "Ranking", Setting("model", "criterion"), choice)
    return view


def _bootstrap(session: Session) -> QWidget:
    view = table_pane(session, judging.goodness_table, "Goodness of fit")
    run = button("Run the tests", lambda: session.set("Bootstrap", _REPLICATES, _USUAL_REPLICATES))
    run.setToolTip(
        "Simulates listings from each law shown, refits those that were fitted, and gives p-values."
    )
    view.add_to_header(run)
    sizes = [(f"{count:,} simulated listings", count) for count in (199, _USUAL_REPLICATES, 4999)]
    _offer(session, view, "Bootstrap", Setting("model", "replicates"), Choice[object]([("Off", 0), *sizes]))
    session.changed.connect(lambda: run.setVisible(not _REPLICATES.get(session.study)))
    run.setVisible(not _REPLICATES.get(session.study))
    return view


def typed_law_evidence(session: Session) -> QWidget:
    """A typed law against the listed claims."""

    def plots() -> QWidget:
        return tiles(
            Pane(session, judging.survival_plot, "Survival"), Pane(session, judging.qq_plot, "QQ plot")
        )

    return tabs(("Tail plots", plots), ("Tests", partial(_bootstrap, session)))


def severity_evidence(session: Session) -> QWidget:
    pane, table = partial(Pane, session), partial(table_pane, session)
    pages: dict[str, Callable[[], QWidget]] = {
        "Tail plots": lambda: tiles(
            pane(judging.survival_plot, "Survival"), pane(judging.qq_plot, "QQ plot")
        ),
        "Body plots": lambda: tiles(pane(judging.density_plot, "Density"), pane(judging.pp_plot, "PP plot")),
        "Statistics": partial(_statistics, session),
        "Tests": partial(_bootstrap, session),
        "Chi-square": partial(table, judging.chi_square_table, "Chi-square test"),
        "Likelihood ratios": partial(table, judging.likelihood_ratio_table, "Likelihood ratios"),
        "Kaplan-Meier": partial(table, judging.kaplan_meier_table, "Kaplan-Meier estimate"),
        "Composites": partial(pane, judging.composite_table, "Composites"),
        "Profile": partial(pane, judging.profile_plot, "Profile likelihood"),
    }
    only_for = {
        "Tests": ("above", "all"),
        "Kaplan-Meier": ("above", "all"),
        "Chi-square": ("bands",),
        "Composites": ("all",),
        "Profile": ("all",),
    }
    book = tabs(*pages.items())

    def follow() -> None:
        for place, title in enumerate(pages):
            wanted = title not in only_for or session.study.model.source in only_for[title]
            if book.isTabVisible(place) != wanted:
                book.setTabVisible(place, wanted)

    session.changed.connect(follow)
    follow()
    candidates = Candidates(session)
    candidates.add_to_header(_Compared(session))
    return column(split((candidates, 1), (book, 1), vertical=True))
