"""The inputs of the scenario in view."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from PySide6.QtWidgets import QHBoxLayout, QWidget

from engine.core.formats import money, plain
from engine.core.notices import Refusal, attempt
from engine.core.typed import (
    amount_text,
    percent_text,
    read_amount,
    read_count,
    read_number,
    read_percent,
)
from engine.fitting.entry import read_floor, read_positive
from engine.ruin.arrivals import PROCESSES, Arrivals, Renewal
from engine.ruin.model import Cover
from engine.ruin.scenario import COVER_KINDS, SEVERITY_SOURCES, Scenario
from engine.ruin.waits import WAIT_FAMILIES
from engine.study.document import Study
from engine.study.setting import InView, Setting
from engine.study.steps import alternatives, ruin
from engine.study.steps import ruin_scenarios as scenarios
from engine.study.steps.model import loss_model
from gui.form import Form
from gui.law_form import add_floor, add_law
from gui.results import Watcher, plainly
from gui.session import Session
from gui.widgets.choice import Choice
from gui.widgets.field import Field
from gui.widgets.text import label

_RATE_WITHOUT_A_MODEL = 20.0


_Input = partial(InView, Setting("ruin", "scenarios"), scenarios.chosen_place, Scenario())
_in_view: Callable[[Study], Scenario] = _Input().get


_ARRIVALS = _Input("arrivals")


class _Name:
    def get(self, study: Study) -> str:
        return _in_view(study).name

    def put(self, study: Study, value: str) -> Study:
        return scenarios.renamed(study, value)


@dataclass(frozen=True)
class _ProcessParameter:
    key: str
    name: str

    def get(self, study: Study) -> float | None:
        return getattr(_in_view(study).arrivals, self.name) if _process_key(study) == self.key else None

    def put(self, study: Study, value: float) -> Study:
        if _process_key(study) != self.key:
            return study
        return _ARRIVALS.put(study, _ARRIVALS.get(study).with_value(self.name, value))

    def read(self, text: str) -> float:
        value = read_number(text)
        PROCESSES[self.key].at_rate(1.0).with_value(self.name, value)  # refuses what the process cannot take
        return value


class _WaitFamily:
    def get(self, study: Study) -> str | None:
        arrivals = _in_view(study).arrivals
        return arrivals.wait.key if isinstance(arrivals, Renewal) else None

    def put(self, study: Study, value: str | None) -> Study:
        now: Renewal = _ARRIVALS.get(study)
        return _ARRIVALS.put(study, Renewal.of(now.rate, now.variation, value or ""))


def _process_key(study: Study) -> str | None:
    arrivals = _in_view(study).arrivals
    return arrivals.key if arrivals else None


def _with_process(key: str | None, study: Study) -> Study:
    """Another process, with as many claims a year as before."""
    if key is None:
        return _ARRIVALS.put(study, None)
    before: Arrivals | None = _ARRIVALS.get(study)
    if before:
        rate = before.rate
    else:
        model = attempt(loss_model, study)
        rate = _RATE_WITHOUT_A_MODEL if isinstance(model, Refusal) else model.frequency.mean
    return _ARRIVALS.put(study, PROCESSES[key].at_rate(rate))


def _read_target(text: str) -> float:
    if not 0 < (chance := read_percent(text)) < 1:
        raise Refusal("ruin.target", "Type a chance above 0% and below 100%, such as 0.5%.")
    return chance


def _read_paths(text: str) -> int:
    if (paths := read_count(text)) < 1:
        raise Refusal("ruin.paths", "Type a number of paths above 0, such as 100,000.")
    return paths


def _read_cover(name: str, read: Callable[[str], float], text: str) -> float:
    value = read(text)
    replace(Cover(), **{name: value})  # refuses what a cover cannot be
    return value


def _add_reading(form: Form, session: Session, step: Callable[[Study], str]) -> None:
    reading = form.note("")

    def show(text: str | Refusal) -> None:
        reading.setText("" if isinstance(text, Refusal) else text)

    Watcher(session, form, plainly(step), show)


def _add_money(form: Form, session: Session) -> None:
    form.field("Capital", _Input("capital"), read_floor, amount_text)
    form.field(
        "Horizon in years",
        _Input("horizon"),
        read_positive,
        plain,
        optional=True,
        placeholder="no horizon",
        help="Empty it for the chance of ruin at any time in the future.",
    )
    form.field(
        "Premium a year",
        _Input("premium"),
        read_floor,
        amount_text,
        optional=True,
        placeholder="from the loading",
        help="Gross of reinsurance. Empty it to type a loading.",
    )
    loading = form.field(
        "Loading",
        _Input("loading"),
        read_percent,
        percent_text,
        help="The margin on the expected modelled claims that is left after other claims and expenses.",
    )
    form.show_when(lambda study: _in_view(study).premium is None, loading)
    form.field(
        "Other claims and expenses a year",
        _Input("other_costs"),
        read_floor,
        amount_text,
        help="Taken off the premium. If the model holds large claims only, include the small ones here.",
    )
    _add_reading(form, session, ruin.premium_text)


def _add_claims(form: Form, session: Session) -> None:
    form.heading("Claims")
    form.choice("Claim sizes", _Input("severity"), [(title, key) for key, title in SEVERITY_SOURCES.items()])
    law = add_law(form, "Law", _Input("typed")), add_floor(form, _Input("typed"))
    form.show_when(lambda study: _in_view(study).severity == "typed", *law)
    process = Choice[str | None](
        [("The count in Fit", None), *((each.title, key) for key, each in PROCESSES.items())]
    )
    process.committed.connect(lambda key: session.edit_later("Arrivals", partial(_with_process, key)))
    form.add(process, "Arrivals")
    form.follow(lambda study: process.set_value(_process_key(study)))
    _add_reading(form, session, ruin.arrivals_text)
    for key, kind in PROCESSES.items():
        for each in kind.parameters:
            parameter = _ProcessParameter(key, each.name)
            field = form.field(
                each.label, parameter, parameter.read, partial(plain, digits=6), help=kind.help
            )
            form.show_when(partial(_process_is, key), field)
    waits = form.choice("Law of waits", _WaitFamily(), [(title, key) for key, title in WAIT_FAMILIES.items()])
    form.show_when(partial(_process_is, Renewal.key), waits)


def _process_is(key: str, study: Study) -> bool:
    return _process_key(study) == key


def _add_cover(form: Form) -> None:
    def term(caption: str, name: str, if_empty: str = "", help: str = "") -> QWidget:
        read, write = (read_amount, amount_text) if if_empty else (read_percent, percent_text)
        return form.field(
            caption,
            _Input("cover", name),
            partial(_read_cover, name, read),
            write,
            optional=bool(if_empty),
            placeholder=if_empty,
            help=help,
        )

    def offer_programmes(study: Study) -> None:
        named = _in_view(study).programme
        names = [each.name for each in alternatives.programmes(study)]
        gone = [(f"{named} (deleted)", named)] if named is not None and named not in names else []
        programme.set_options([("The one in use in Price", None), *((name, name) for name in names), *gone])
        programme.set_value(named)

    form.heading("Reinsurance")
    form.choice("Cover", _Input("cover_kind"), [(title, key) for key, title in COVER_KINDS.items()])
    simple = (
        term("Retention", "retention", "no layer", "The layer pays each claim's excess over this."),
        term("Limit", "limit", "unlimited"),
        term("Share kept", "share", help="Of what is left after the layer. The rest goes to a quota share."),
        term("Reinsurer's loading", "loading", help="On the expected recoveries."),
    )
    form.show_when(lambda study: _in_view(study).cover_kind == "simple", *simple)
    programme: Choice[str | None] = form.choice("Programme", _Input("programme"), [])
    programme.setSizeAdjustPolicy(Choice.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    form.follow(offer_programmes)
    form.show_when(lambda study: _in_view(study).cover_kind == "programme", programme)


def loading_row(session: Session) -> QWidget:
    """The reinsurer's loading on its own: the search for the best cover needs it, whatever the cover."""
    caption, setting = "Reinsurer's loading", _Input("cover", "loading")
    field = Field(partial(_read_cover, "loading", read_percent), percent_text)
    field.editor.setAccessibleName(caption)
    field.setFixedWidth(140)
    field.committed.connect(lambda value: session.set(caption, setting, value))

    def follow() -> None:
        field.set_value(setting.get(session.study))

    session.changed.connect(follow)
    follow()
    note = "With no horizon: one unlimited layer, or a quota share, in place of the scenario's cover."
    row = QWidget()
    layout = QHBoxLayout(row)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.addWidget(label(caption))
    layout.addWidget(field)
    layout.addWidget(label(note, "muted", wrap=True), 1)
    return row


def scenario_form(session: Session) -> Form:
    def read_name(text: str) -> str:
        return scenarios.scenario(scenarios.renamed(session.study, text)).name

    form = Form(session)
    form.field("Name", _Name(), read_name, str)
    _add_money(form, session)
    _add_claims(form, session)
    _add_cover(form)
    form.heading("Method")
    form.field(
        "Target chance of ruin",
        _Input("target"),
        _read_target,
        percent_text,
        lambda chance: f"Capital is found for 1 in {money(1 / chance)}",
    )
    form.field("Paths to simulate", _Input("paths"), _read_paths, "{:,}".format)
    return form
