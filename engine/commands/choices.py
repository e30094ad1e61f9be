"""The flags that set a study's choices, each with the default that stands in for it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from engine.claims.basis import period_of
from engine.commands.flags import Flag, one_of
from engine.core.formats import counted, money
from engine.core.typed import read_amount, read_years, years_text
from engine.pricing.terms import read_layer
from engine.study.document import Study
from engine.study.setting import Setting
from engine.study.steps import data, tail
from engine.tails.families import TAIL_FAMILIES, tail_family
from engine.tails.ranked import ENOUGH_CLAIMS


@dataclass(frozen=True)
class StudyFlag:
    """`default` says what was taken where the flag is absent."""

    flag: Flag
    setting: Setting[Any]
    default: Callable[[Study], str] | None = None


def _default_years(study: Study) -> str:
    return f"Years: {years_text(period_of(data.listing(study).claims, study.basis))}, the listing's own"


def _default_reporting_threshold(study: Study) -> str:
    return f"Reporting threshold: {money(data.as_if(study).complete_above)}, the smallest claim rounded down"


def _default_threshold(study: Study) -> str:
    threshold = tail.threshold(study)
    above = counted(tail.ranked(study).count_above(threshold), "claim")
    rule = f"the top tenth, or {ENOUGH_CLAIMS} if that is more"
    return f"Threshold: {money(threshold)} with {above} above, aiming at {rule}"


STUDY_FLAGS = (
    StudyFlag(
        Flag(
            "--layer",
            "TERMS",
            'a layer, such as "5m xs 5m 2@100%"; repeat it for each',
            "layers",
            read_layer,
            repeated=True,
            required=True,
        ),
        Setting("programme", "layers"),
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
            "--tail",
            "|".join(TAIL_FAMILIES),
            "the law above the threshold",
            "family",
            one_of({key: key for key in TAIL_FAMILIES}),
        ),
        Setting("tail", "family"),
        lambda study: f"Tail: {tail_family(study.tail.family).title}",
    ),
)
