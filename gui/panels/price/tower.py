"""The Tower tab: layers are typed at the top, their prices follow beneath, and their details beside."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtWidgets import QWidget

from engine.core.formats import plain
from engine.core.typed import amount_text, percent_text, read_amount, read_number, read_percent
from engine.pricing.principles.registry import RULES
from engine.pricing.terms import payment_pattern_text, payment_reading, read_payment_pattern
from engine.study.document import Study
from engine.study.setting import Binding, Setting
from engine.study.steps import alternatives, price
from gui.form import Form
from gui.panels.price.layers import LayerEditor
from gui.panels.price.plots import YearlyPlot
from gui.panels.price.prices import Prices
from gui.panels.price.selection import SelectionEditor
from gui.results import Result, plainly
from gui.session import Session
from gui.workspace import column, split, tabs, tiles


class _LoadingKey:
    def get(self, study: Study) -> str:
        return study.programme.costs.loading.key

    def put(self, study: Study, value: str) -> Study:
        return price.with_loading(study, value)


class _Name:
    def get(self, study: Study) -> str:
        return study.programme.name

    def put(self, study: Study, value: str) -> Study:
        return alternatives.renamed(study, value)


class _Terms(Form):
    def term(
        self,
        caption: str,
        setting: Binding[Any],
        read: Callable[[str], Any],
        write: Callable[[Any], str],
        **options: Any,
    ) -> QWidget:
        """A value that the programme would refuse stays in its field, with the cause."""

        def checked(text: str) -> Any:
            value = read(text)
            setting.put(self._session.study, value)
            return value

        return self.field(caption, setting, checked, write, **options)


def _of(*path: str) -> Setting[Any]:
    return Setting("programme", *path)


def _uses(name: str, study: Study) -> bool:
    return name in study.programme.costs.loading.rule.settings


def _risk_load(session: Session) -> Form:
    form = _Terms(session)
    options = [("None" if key == "net" else rule.title, key) for key, rule in RULES.items()]
    form.choice(
        "Risk load", _LoadingKey(), options, "A premium principle, applied to each layer's annual loss."
    )
    for name, caption, read, write in (
        ("a", "Parameter a", read_number, plain),
        ("level", "Level", read_percent, percent_text),
        ("z", "Share z", read_number, plain),
    ):
        field = form.term(caption, _of("costs", "loading", name), read, write)
        form.show_when(partial(_uses, name), field)
    formula = form.note("")
    form.follow(lambda study: formula.setText(price.loading_reading(study)))
    form.setMinimumWidth(190)
    return form


def _costs(session: Session) -> Form:
    form = _Terms(session)
    for caption, name in (("Expenses", "expenses"), ("Brokerage", "brokerage")):
        help = "A share of the up-front premium that the cedant pays."
        form.term(caption, _of("costs", name), read_percent, percent_text, help=help)
    form.term(
        "Subject premium",
        _of("subject_premium"),
        read_amount,
        amount_text,
        optional=True,
        placeholder="none",
        help="The cedant's premium income in the treaty year, for the rate on it.",
    )
    form.setMinimumWidth(160)
    return form


def _premium(session: Session) -> QWidget:
    bridge = Result(session, price.bridge_table, "From loss to premium", compact=True)
    return column(bridge, (tiles(_risk_load(session), _costs(session)), 1), margin=4)


def _risk(session: Session) -> QWidget:
    form = Form(session)
    form.choice(
        "Intervals of a Pareto or GPD tail",
        Setting[str]("interval_method"),
        (("Profile likelihood", "profile"), ("Bootstrap", "bootstrap")),
        "Profile likelihood holds the true loss more often. Other fitted laws use the delta method.",
    )
    return column(Result(session, price.risk_table, "Risk by the model", compact=True), (form, 1), margin=4)


def _payments(session: Session) -> QWidget:
    form = _Terms(session)
    form.note(
        "Claims go on rising with prices until they are paid. A layer's index clause raises its attachment "
        "and limit with them."
    )
    form.term(
        "Payment pattern",
        _of("payment_pattern"),
        read_payment_pattern,
        payment_pattern_text,
        explain=payment_reading,
        help="Each year's share from the treaty year on, such as 20% 30% 50%; or 7 years, for one payment.",
    )
    form.term("Future inflation a year", _of("future_inflation"), read_percent, percent_text)
    terms = Result(session, plainly(price.settlement_table), "Terms at settlement", compact=True)
    return column(terms, (form, 1), margin=4)


def _alternatives(session: Session) -> QWidget:
    form = _Terms(session)
    form.term("Name of the programme in use", _Name(), str.strip, str)
    form.setFixedHeight(72)
    comparison = Result(session, alternatives.comparison, "Programmes compared", compact=True)
    return column(comparison, form, (QWidget(), 1), margin=0)


def tower_tab(session: Session) -> QWidget:
    editor, prices = LayerEditor(session), Prices(session)
    editor.untaken_changed.connect(prices.show_untaken)
    tower = Result(session, plainly(price.tower_plot), "Claims and the tower", compact=True)
    on_line = Result(session, price.on_line_plot, "Loss on line", compact=True)
    results = tabs(
        ("Prices", column(prices, (on_line, 1), margin=0)), ("Compare", partial(_alternatives, session))
    )
    editor.untaken_changed.connect(lambda notices: results.setCurrentIndex(0) if notices else None)
    editor.programmes.duplicated.connect(partial(results.setCurrentIndex, 1))
    pages = (("Premium", _premium), ("Risk", _risk), ("Selected", SelectionEditor), ("Payments", _payments))
    details = tabs(
        ("Experience", tiles(tower, YearlyPlot(session), columns=1)),
        *((title, partial(make, session)) for title, make in pages),
    )
    return split((column(editor, (results, 1)), 5), (column(details, margin=4), 3))
