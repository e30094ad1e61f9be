"""The flags that set a study's choices, each with the default that stands in for it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from engine.claims.basis import period_of, reporting_threshold_of, treaty_year_of
from engine.claims.years import checked_inflation
from engine.commands.flags import Flag, one_of
from engine.core.formats import counted, money
from engine.core.typed import read_amount, read_percent, read_year, read_years, years_text
from engine.fitting.candidates import CANDIDATES
from engine.fitting.choices import COUNT_CHOICES
from engine.pricing.settlement import checked_future_inflation
from engine.pricing.terms import read_layer, read_payment_pattern
from engine.study.document import Study
from engine.study.setting import Binding, Setting
from engine.study.steps import data, severity, tail
from engine.tails.families import tail_family
from engine.tails.ranked import ENOUGH_CLAIMS


@dataclass(frozen=True)
class StudyFlag:
    """`default` says what was taken where the flag is absent, or nothing if it plays no part."""

    flag: Flag
    setting: Binding[Any]
    default: Callable[[Study], str] | None = None


class _Inflation:
    """A rate is also the choice of price level."""

    def get(self, study: Study) -> float:
        return study.basis.inflation

    def put(self, study: Study, value: float) -> Study:
        return replace(study, basis=replace(study.basis, price_level="rate", inflation=value))


class _Law:
    """A splice or a composite describes the small claims too, so it is fitted to all of them."""

    def get(self, study: Study) -> str:
        return severity.chosen_key(study)

    def put(self, study: Study, value: str) -> Study:
        if value not in severity.candidate_keys(study):
            study = replace(study, model=replace(study.model, source="all"))
        return severity.choose(study, value)


_LAWS = severity.TAIL_CANDIDATES | {key: key for key in CANDIDATES}
_SOURCES = {key: key for key in ("above", "all")}
_COUNTS: dict[str, str] = {key: key for key in COUNT_CHOICES if key != "typed"}


def _default_treaty_year(study: Study) -> str:
    if study.basis.price_level != "rate":
        return ""
    return f"Treaty year: {treaty_year_of(data.listing(study).claims, study.basis)}, the year after the last"


def _default_years(study: Study) -> str:
    return f"Years: {years_text(period_of(data.listing(study).claims, study.basis))}, the listing's own"


def _default_reporting_threshold(study: Study) -> str:
    threshold = reporting_threshold_of(data.listing(study).claims, study.basis)
    return f"Reporting threshold: {money(threshold)}, the smallest claim rounded down"


def _default_threshold(study: Study) -> str:
    if not severity.uses_threshold(study):
        return ""
    threshold = tail.threshold(study)
    above = counted(tail.ranked(study).count_above(threshold), "claim")
    rule = f"the top tenth, or {ENOUGH_CLAIMS} if that is more"
    return f"Threshold: {money(threshold)} with {above} above, aiming at {rule}"


STUDY_FLAGS = (
    StudyFlag(
        Flag(
            "--layer",
            "TERMS",
            'a layer, such as "5m xs 5m 2@100%", then any of aad, aal, share, index and quote with its '
            "value; repeat it for each",
            "layers",
            read_layer,
            repeated=True,
            required=True,
        ),
        Setting("programme", "layers"),
    ),
    StudyFlag(
        Flag(
            "--payments",
            "PATTERN",
            'when claims are paid: "20% 30% 50%" from the treaty year on, or "7 years"',
            "payment_pattern",
            read_payment_pattern,
        ),
        Setting("programme", "payment_pattern"),
    ),
    StudyFlag(
        Flag(
            "--future-inflation",
            "RATE",
            "the yearly rise in prices until claims are paid",
            "future_inflation",
            lambda text: checked_future_inflation(read_percent(text)),
        ),
        Setting("programme", "future_inflation"),
    ),
    StudyFlag(
        Flag(
            "--inflation",
            "RATE",
            "index the claims at a yearly rate, such as 3%",
            "inflation",
            lambda text: checked_inflation(read_percent(text)),
        ),
        _Inflation(),
        lambda study: "Price level: the amounts are taken as already indexed",
    ),
    StudyFlag(
        Flag("--treaty-year", "YEAR", "the year that claims are indexed to", "treaty_year", read_year),
        Setting("basis", "treaty_year"),
        _default_treaty_year,
    ),
    StudyFlag(
        Flag("--years", "FIRST-LAST", "the years observed, such as 1988-2000", "years", read_years),
        Setting("basis", "years"),
        _default_years,
    ),
    StudyFlag(
        Flag(
            "--reporting-threshold",
            "AMOUNT",
            "the size from which every claim is listed",
            "reporting_threshold",
            read_amount,
        ),
        Setting("basis", "reporting_threshold"),
        _default_reporting_threshold,
    ),
    StudyFlag(
        Flag("--threshold", "AMOUNT", "where the fitted tail starts, such as 2.5m", "threshold", read_amount),
        Setting("tail", "threshold"),
        _default_threshold,
    ),
    StudyFlag(
        Flag(
            "--fit-to", "above|all", "fit the claims above the threshold, or all", "source", one_of(_SOURCES)
        ),
        Setting("model", "source"),
    ),
    StudyFlag(
        Flag("--tail", "LAW", f"the law of claim size: {', '.join(_LAWS)}", "family", one_of(_LAWS)),
        _Law(),
        lambda study: f"Tail: {tail_family(study.tail.family).title}",
    ),
    StudyFlag(
        Flag("--frequency", "|".join(_COUNTS), "the law of the yearly count", "frequency", one_of(_COUNTS)),
        Setting("model", "frequency"),
    ),
)
