"""The inputs of each step of the wizard."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QStackedWidget, QWidget

from engine.core.formats import plain
from engine.core.notices import Refusal, attempt
from engine.core.progress import Progress
from engine.core.typed import amount_text, read_amount
from engine.fitting import entry, review
from engine.fitting.candidates import CANDIDATES
from engine.fitting.choices import COUNT_CHOICES, SOURCES, CountChoice, Source, TypedLaw
from engine.fitting.fit import SeverityFit
from engine.study.document import Study
from engine.study.setting import Setting
from engine.study.steps import counts, fit, model
from gui.form import Form
from gui.law_form import add_floor, add_law
from gui.panels.fit.bands import BandsEditor
from gui.results import Watcher
from gui.session import Session
from gui.threshold_form import ThresholdForm
from gui.widgets.text import button
from gui.workspace import Later

_TYPED = Setting[TypedLaw]("model", "typed")
_ABOUT: dict[Source, str] = {
    "above": "A law is fitted to the claims above the threshold. Below it, the claims themselves are used.",
    "all": "One law for every claim above the reporting threshold. Splices and composites need this.",
    "bands": "Paste three columns: from, to and the number of claims, at the treaty year's prices.",
    "typed": "Nothing is fitted: you type the law, then the number of claims a year.",
}


def source_is(*sources: Source) -> Callable[[Study], bool]:
    return lambda study: study.model.source in sources


def by_source(session: Session, *pages: tuple[tuple[Source, ...], Callable[[], QWidget]]) -> QWidget:
    """Shows the page for the model's source. Each is made when first shown."""
    stack = QStackedWidget()
    places = {source: place for place, (sources, _) in enumerate(pages) for source in sources}
    for _, make in pages:
        stack.addWidget(Later(make))

    def follow() -> None:
        stack.setCurrentIndex(places[session.study.model.source])

    session.changed.connect(follow)
    follow()
    return stack


class _Source:
    def get(self, study: Study) -> Source:
        return study.model.source

    def put(self, study: Study, value: Source) -> Study:
        """Overrides belong to the fit that they were made for. The law stays if it is still on offer."""
        study = replace(study, model=replace(study.model, source=value, overrides=()))
        if study.model.family in fit.candidate_keys(study):
            return fit.choose(study, fit.chosen_key(study))
        return replace(study, model=replace(study.model, family=None))


class _Law:
    def get(self, study: Study) -> str:
        key = attempt(fit.chosen_key, study)
        return "" if isinstance(key, Refusal) else key

    def put(self, study: Study, value: str) -> Study:
        return fit.choose(study, value)


class _Shapes:
    _setting = Setting[tuple[int, ...]]("model", "options", "shapes")

    def get(self, study: Study) -> tuple[int, ...] | None:
        return self._setting.get(study) or None

    def put(self, study: Study, value: tuple[int, ...] | None) -> Study:
        return self._setting.put(study, value or ())


def threshold_form(session: Session) -> Form:
    form = ThresholdForm(session)
    form.choice("Model from", _Source(), [(title, source) for source, title in SOURCES.items()])
    about = form.note("")
    form.follow(lambda study: about.setText(_ABOUT[study.model.source]))
    form.show_when(source_is("above"), *form.add_threshold())
    form.show_when(source_is("typed"), add_floor(form, _TYPED))
    years = form.field(
        "Years covered",
        Setting[float | None]("model", "bands", "years"),
        entry.read_positive,
        plain,
        optional=True,
        help="The claims in the bands, over these years, give the number a year.",
    )
    bands = form.add(BandsEditor(session), "Bands")
    bands.view.setMinimumHeight(220)
    form.show_when(source_is("bands"), years, bands)
    return form


def _chosen_fit(study: Study, progress: Progress) -> SeverityFit:
    return fit.candidate_fit(study, fit.chosen_key(study), progress)


class _SeverityForm(Form):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._limit = ""
        self._law = self.choice("Law", _Law(), [])
        self.follow(self._offer_laws)
        self._verdict = self.note("")
        self._use_limit = self.add(button("", lambda: session.set("Law", _Law(), self._limit)))
        self._use_limit.hide()
        self._add_mixtures()
        self._add_joins()
        Watcher(session, self, _chosen_fit, self._judge, title="Fitting", long=True)

    def _offer_laws(self, study: Study) -> None:
        self._law.set_options([(CANDIDATES[key].title, key) for key in fit.candidate_keys(study)])
        self._law.set_value(_Law().get(study))

    def _judge(self, chosen: SeverityFit | Refusal) -> None:
        law = chosen if isinstance(chosen, Refusal) else attempt(lambda: chosen.law_above)
        self._verdict.setText(law.cause if isinstance(law, Refusal) else "Or click a row of the table.")
        limit = "" if isinstance(chosen, Refusal) else chosen.limit_model
        self._limit = limit if limit in fit.candidate_keys(self._session.study) else ""
        self._use_limit.setText(f"Use {CANDIDATES[limit].title}" if self._limit else "")
        self._use_limit.setVisible(bool(self._limit))

    def _add_mixtures(self) -> None:
        inputs = (
            self.heading("Mixtures"),
            self.field(
                "Exponential components",
                Setting[int]("model", "options", "components"),
                entry.read_components,
                str,
            ),
            self.field(
                "Erlang shapes",
                _Shapes(),
                entry.read_shapes,
                entry.shapes_text,
                optional=True,
                placeholder="searched for; or 1; 6; 16",
                help="For the Erlang mixture, and for a splice with an Erlang body.",
            ),
        )
        self.show_when(source_is("above", "all"), *inputs)

    def _add_joins(self) -> None:
        option = partial(Setting[object], "model", "options")
        bodies = (
            ("The claims themselves", "empirical"),
            ("Lognormal", "lognormal"),
            ("Erlang mixture", "erlang_mixture"),
        )
        tails = (("Generalised Pareto", "gpd"), ("Pareto", "pareto1"))
        inputs = (
            self.heading("Splice and composites"),
            self.field(
                "Splice at",
                option("splice_threshold"),
                read_amount,
                amount_text,
                optional=True,
                placeholder="the threshold of Tail",
            ),
            self.choice("Body of the splice", option("splice_body"), bodies),
            self.choice("Tail of the splice", option("splice_tail"), tails),
            self.field(
                "Composites join between",
                option("theta_range"),
                entry.read_range,
                entry.range_text,
                optional=True,
                placeholder="anywhere; or 1m to 2.5m",
                help="Where theta is sought: left empty, from the 10th smallest to the 10th largest claim.",
            ),
        )
        self.show_when(source_is("all"), *inputs)


def _typed_form(session: Session) -> Form:
    form = Form(session)
    add_law(form, "Law", _TYPED)
    return form


def severity_form(session: Session) -> QWidget:
    return by_source(
        session,
        (("above", "all", "bands"), partial(_SeverityForm, session)),
        (("typed",), partial(_typed_form, session)),
    )


def _count_text(study: Study, progress: Progress) -> str:
    return review.count_text(model.loss_model(study, progress))


def frequency_form(session: Session) -> Form:
    form = Form(session)
    law = form.choice(
        "Number of claims",
        Setting[CountChoice]("model", "frequency"),
        [(title, key) for key, title in COUNT_CHOICES.items()],
        "The first takes the negative binomial if its likelihood ratio against Poisson has p under 5%.",
    )
    form.show_when(source_is("above", "all", "bands"), law)
    count = partial(Setting[float | None], "model", "typed_count")
    mean = form.field(
        "Claims a year",
        count("mean"),
        entry.read_positive,
        plain,
        optional=True,
        help="The mean number of claims that the law describes: those above its threshold, if it has one.",
    )
    variance = form.field(
        "Variance of the number",
        count("variance"),
        entry.read_positive,
        plain,
        optional=True,
        placeholder="as the mean: Poisson",
        help="Above the mean the count is negative binomial, and below it binomial.",
    )
    form.show_when(counts.is_typed, mean, variance)
    reading = form.note("")
    Watcher(
        session, form, _count_text, lambda text: reading.setText(str(text)), reading.setDisabled, long=True
    )
    return form
