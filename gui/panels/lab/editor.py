"""The inputs of the lab study in view. The targets say which settings and estimators it offers."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from engine.core.formats import Kind, plain
from engine.core.typed import amount_text, percent_text, read_amount, read_count, read_number, read_percent
from engine.fitting.entry import read_floor, read_positive
from engine.lab import editing
from engine.lab.choices import Experiment
from engine.lab.study import LabStudy, Swept
from engine.lab.targets import SERIES, SETTINGS, TARGETS
from engine.ruin.dependence.periods import coefficients_text, read_coefficients
from engine.study.document import Study
from engine.study.setting import InView, Setting
from engine.study.steps import lab_studies
from engine.tails.selectors.choices import SelectorChoices
from engine.tails.selectors.registry import SELECTORS
from engine.tails.typed import read_chance, read_level
from gui.form import Form
from gui.law_form import add_floor, add_law
from gui.session import Session
from gui.widgets.choice import Choice
from gui.widgets.ticks import Ticks

_TYPING: dict[Kind, tuple[Callable[[str], Any], Callable[[Any], str]]] = {
    Kind.COUNT: (read_count, "{:,}".format),
    Kind.PROBABILITY: (read_chance, percent_text),
    Kind.PERCENT: (read_percent, percent_text),
    Kind.NUMBER: (read_positive, plain),
    Kind.MONEY: (read_floor, amount_text),
    Kind.TEXT: (read_coefficients, coefficients_text),
}
_FIRST_SELECTOR = "amse"


Input = partial(InView, Setting("lab", "experiments"), lab_studies.chosen_place, Experiment())
in_view: Callable[[Study], Experiment] = Input().get


_DESIGN = Input("design")
_of = partial(Input, "design")


@dataclass(frozen=True)
class _Linked:
    """A choice that changes others with it."""

    read: Callable[[LabStudy], Any]
    change: Callable[[LabStudy, Any], LabStudy]

    def get(self, study: Study) -> Any:
        return self.read(in_view(study).design)

    def put(self, study: Study, value: Any) -> Study:
        return _DESIGN.put(study, self.change(in_view(study).design, value))


def _when(holds: Callable[..., object], *arguments: str) -> Callable[[Study], bool]:
    return lambda study: bool(holds(in_view(study).design, *arguments))


def _takes_k(design: LabStudy) -> bool:
    return design.target in TARGETS and "k" in TARGETS[design.target].settings


def _add_target(form: Form) -> None:
    target = _Linked(lambda design: design.target, editing.with_target)
    form.choice("What is estimated", target, [(each.title, key) for key, each in TARGETS.items()])
    for key, each in TARGETS.items():
        ticks = Ticks([(estimator.title, name) for name, estimator in each.estimators.items()])
        form.bind(ticks, "Estimators", _of("estimators"), "They all see the same samples.")
        form.show_when(_when(lambda design, shown: design.target == shown, key), ticks)


def _add_law(form: Form) -> None:
    def from_source(design: LabStudy, source: str) -> bool:
        return design.law.source == source

    form.heading("The truth")
    sources = (("A typed law", "typed"), ("A GEV law", "gev"), ("My fitted model", "fitted"))
    form.choice("Samples come from", _of("law", "source"), sources, "The fitted model is the one in Fit.")
    typed = _of("law", "typed")
    form.show_when(_when(from_source, "typed"), add_law(form, "Law", typed), add_floor(form, typed))
    form.show_when(
        _when(from_source, "gev"),
        form.field("GEV shape xi", _of("law", "xi"), read_number, plain),
        form.field("GEV location", _of("law", "location"), read_amount, amount_text),
        form.field("GEV scale", _of("law", "scale"), read_positive, amount_text),
    )


def _add_sweep(form: Form, session: Session) -> None:
    def offer(study: Study) -> None:
        design = in_view(study).design
        names = TARGETS[design.target].sweeps if design.target in TARGETS else ()
        sweep.set_options([("Nothing", None), *((SETTINGS[name].label, name) for name in names)])
        sweep.set_value(design.sweep)

    def read(text: str) -> tuple[float, ...]:
        return editing.read_values(in_view(session.study).design.sweep, text)

    sweep = Choice[Swept | None]()
    swept = _Linked(lambda design: design.sweep, editing.with_sweep)
    form.bind(sweep, "Sweep", swept, "The study is repeated at each value of this setting.")
    form.follow(offer)
    values = form.field("Swept values", _of("values"), read, editing.values_text, help="Such as 25; 50; 100.")
    form.show_when(_when(lambda design: design.sweep), values)


def _add_selectors(form: Form) -> None:
    by_selectors = _Linked(
        lambda design: bool(design.selectors),
        lambda design, on: editing.with_selectors(design, (_FIRST_SELECTOR,) if on else ()),
    )
    help = "Each ticked selector picks the threshold on every sample, as it would on your claims."
    form.show_when(_when(_takes_k), form.check("Let selectors choose k", by_selectors, help))
    ticks = Ticks([(each.title(each.typed(SelectorChoices())), key) for key, each in SELECTORS.items()])
    form.bind(ticks, "Selectors", _Linked(lambda design: design.selectors, editing.with_selectors), help)
    form.show_when(_when(lambda design: design.selectors), ticks)


def _add_settings(form: Form) -> None:
    for name, setting in SETTINGS.items():
        if name == "series":
            options = [(title, key) for key, title in SERIES.items()]
            choice = form.choice(setting.label, _of(name), options, setting.help)
            form.show_when(_when(editing.is_typed, name), choice)
            continue
        unlimited = "unlimited" if name == "limit" else ""
        field = form.field(
            setting.label,
            _of(name),
            *_TYPING[setting.kind],
            optional=bool(unlimited),
            placeholder=unlimited,
            help=setting.help,
        )
        form.show_when(_when(editing.is_typed, name), field)
        if name == "k":
            _add_selectors(form)


def study_form(session: Session) -> Form:
    form = Form(session)
    form.field("Name", Input("name"), lambda text: lab_studies.checked_name(session.study, text), str)
    _add_target(form)
    form.heading("Settings")
    _add_sweep(form, session)
    _add_settings(form)
    _add_law(form)
    form.heading("Simulation")
    help = "Four times as many halve the simulation error. They do not make one estimate any better."
    form.field("Samples", _of("samples"), *_TYPING[Kind.COUNT], help=help)
    form.field("Confidence of intervals", _of("level"), read_level, percent_text)
    form.field("Seed", _of("seed"), read_count, str, help="The same seed gives the same figures.")
    for choice in form.findChildren(Choice):
        choice.setSizeAdjustPolicy(Choice.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    return form
