"""What a sheet is, and the few things that several sheets ask of a study."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from engine.claims.claims import UNDATED
from engine.core.exhibits import Exhibit
from engine.core.formats import Missing
from engine.core.notices import Refusal, attempt
from engine.core.progress import Progress, part
from engine.report.page import Page
from engine.study.document import Study
from engine.study.setting import Setting
from engine.study.steps import data

Step = Callable[[Study, Progress], Exhibit]
Writer = Callable[[Page, Study], None]

NOT_PRICED = Missing("not priced")
UNLIMITED = "unlimited"
"""Stands in a limit's cell. MIN passes over a word in a referenced cell, so formulas need no special case."""


@dataclass(frozen=True)
class Sheet:
    """`applies` must be quick. If `write` raises a `Refusal`, the sheet ends with its cause.

    A `required` sheet cannot be left out. One without `checks` is not consulted for a preview of Audit.
    `opt_in` is the setting that `applies` waits for, where a sheet is written only if asked for.
    """

    name: str
    content: str
    write: Writer
    applies: Callable[[Study], bool] = lambda study: True
    required: bool = False
    checks: bool = True
    opt_in: Setting[bool] | None = None


def showing(steps: Sequence[Step]) -> Writer:
    """The writer of a sheet, or part of one, that only lists exhibits."""

    def write(page: Page, study: Study) -> None:
        stages = (part(page.progress, n / len(steps), (n + 1) / len(steps)) for n in range(len(steps)))
        page.exhibits([attempt(step, study, stage) for step, stage in zip(steps, stages, strict=True)])

    return write


def has_as_if(study: Study) -> bool:
    return not isinstance(attempt(data.as_if, study), Refusal)


def has_layers(study: Study) -> bool:
    """Layers, and claims to run through them."""
    return bool(study.programme.layers) and has_as_if(study)


def has_model(study: Study) -> bool:
    return has_as_if(study) or not study.model.needs_claims


def has_prices(study: Study) -> bool:
    return bool(study.programme.layers) and has_model(study)


def limit_cell(amount: float) -> float | str:
    return UNLIMITED if math.isinf(amount) else amount


def year_cell(year: int) -> int | str:
    return "No year" if year == UNDATED else year
