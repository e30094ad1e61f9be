"""The Annual loss tab: the distribution of a year's loss, by any method."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QWidget

from engine.core.exhibits import Exhibit
from engine.core.progress import Progress
from engine.core.typed import amount_text, read_amount, read_count
from engine.pricing import annual_choices as typed
from engine.pricing.annual_choices import METHODS, POLICY_MODELS, PolicyGroup
from engine.study.document import Study
from engine.study.setting import Setting
from engine.study.steps import annual
from gui.form import Form
from gui.panels.price.picker import LayerPicker
from gui.results import Result
from gui.session import Session
from gui.widgets.grid import GridColumn
from gui.widgets.text_grid import TextGrid
from gui.workspace import column, split, tabs, tiles

_POLICIES = Setting[tuple[PolicyGroup, ...]]("annual", "policies")
_COLUMNS = (
    GridColumn("Policies", help="How many policies are alike.", numeric=True),
    GridColumn("Chance", help="Of a claim on one policy in a year: 3% or 0.03.", numeric=True),
    GridColumn("Amount", help="What a claim pays.", numeric=True),
)
_SUBJECTS = (
    ("A layer", "layer"),
    ("A layer, before annual terms", "before_terms"),
    ("All claims, ground up", "ground_up"),
    ("A table of policies", "policies"),
)


class _PolicyEditor(TextGrid):
    """While a cell is wrong, the study has no policies."""

    def __init__(self, session: Session) -> None:
        super().__init__(_COLUMNS, lambda texts: typed.read_policies(texts)[1])
        self._session = session
        self._shown = _POLICIES.get(session.study)
        self.view.setAccessibleName("Policies")
        self.setMinimumHeight(190)
        self.typed.connect(self._keep)
        session.changed.connect(self._follow)
        self.set_texts(typed.policy_rows(self._shown))

    def _follow(self) -> None:
        if (policies := _POLICIES.get(self._session.study)) != self._shown:
            self._shown = policies
            self.set_texts(typed.policy_rows(policies))

    def _keep(self) -> None:
        self._shown = typed.read_policies(self.texts)[0]
        self._session.set("Policies", _POLICIES, self._shown)


class _Reported:
    def get(self, study: Study) -> bool:
        return study.annual.reported

    def put(self, study: Study, value: bool) -> Study:
        return replace(study, annual=replace(study.annual, in_workbook=value))


def _form(session: Session) -> Form:
    def of_policies(study: Study) -> bool:
        return study.annual.subject == "policies"

    form = Form(session)
    form.choice("Annual loss of", Setting[str]("annual", "subject"), _SUBJECTS)
    layer = form.add(LayerPicker(session), "Layer")
    policies = form.add(_PolicyEditor(session), "Type or paste the policies")
    model = form.choice(
        "Model",
        Setting[str]("annual", "policy_model"),
        [(name, key) for key, name in POLICY_MODELS.items()],
        "In the individual model a policy claims at most once. The collective model makes the count Poisson, "
        "which keeps the mean and errs on the safe side.",
    )
    method = form.choice("Method", Setting[str]("annual", "method"), [(n, key) for key, n in METHODS.items()])
    form.field("Levels", Setting("annual", "levels"), typed.read_levels, typed.levels_text)
    form.field(
        "Stop loss above",
        Setting("annual", "points"),
        typed.read_points,
        typed.points_text,
        placeholder="amounts, like 5m; 10m",
    )
    step = form.field(
        "Grid step",
        Setting("annual", "step"),
        read_amount,
        amount_text,
        optional=True,
        placeholder="automatic",
        help="Left empty, the grid is refined until the figures settle.",
    )
    years = form.field("Years to simulate", Setting("annual", "years"), read_count, "{:,}".format)
    form.check("Show in the workbook", _Reported())
    form.show_when(lambda study: study.annual.subject in ("layer", "before_terms"), layer)
    form.show_when(of_policies, policies, model)
    form.show_when(lambda study: not of_policies(study), method)
    form.show_when(lambda study: of_policies(study) or study.annual.method in ("fft", "panjer"), step)
    form.show_when(lambda study: not of_policies(study) and study.annual.method == "simulation", years)
    form.setMinimumWidth(300)
    return form


def annual_tab(session: Session) -> QWidget:
    def table(step: Callable[[Study, Progress], Exhibit], title: str) -> tuple[str, Callable[[], QWidget]]:
        return title, partial(Result, session, step, title, show_title=False, long=True)

    plots = tiles(
        Result(session, annual.distribution_plot, "Distribution of the annual loss", compact=True, long=True),
        Result(session, annual.exceedance_plot, "Chance of a larger annual loss", compact=True, long=True),
    )
    tables = tabs(
        table(annual.risk_table, "VaR and TVaR"),
        table(annual.comparison, "Methods compared"),
        table(annual.stop_loss_table, "Stop loss"),
    )
    headline = Result(session, annual.headline, "Annual loss", show_title=False, long=True)
    return split(
        (_form(session), 1), (column(headline, (split((plots, 5), (tables, 4), vertical=True), 1)), 4)
    )
