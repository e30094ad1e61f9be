"""Ruin: the scenarios side by side, then each in detail."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from engine.core.notices import attempt
from engine.core.progress import part
from engine.report.page import Page
from engine.report.sheets.sheet import Sheet, Step
from engine.study.document import Study


@dataclass(frozen=True)
class Block:
    """An exhibit that is written only where it `applies`."""

    step: Step
    applies: Callable[[Study], bool] = lambda study: True


# Written for each scenario, with that one in view.
_OF_A_SCENARIO: tuple[Block, ...] = (
    # scenario blocks
)

# Written once, after the scenarios.
_OF_THE_STUDY: tuple[Block, ...] = (
    # study blocks
)


def _write_blocks(page: Page, study: Study, blocks: tuple[Block, ...]) -> None:
    waiting = part(page.progress, 0.0, 0.0)
    page.exhibits([attempt(each.step, study, waiting) for each in blocks if each.applies(study)])


def _write(page: Page, study: Study) -> None:
    page.note("All figures are values.")
    for place, scenario in enumerate(study.ruin.scenarios):
        page.progress(place / len(study.ruin.scenarios))
        page.heading(scenario.name)
        _write_blocks(page, replace(study, ruin=replace(study.ruin, chosen=place)), _OF_A_SCENARIO)
    _write_blocks(page, study, _OF_THE_STUDY)


SHEET = Sheet(
    "Ruin",
    "Chance of ruin and capital for each scenario, gross and net",
    _write,
    lambda study: bool(study.ruin.scenarios),
    checks=False,
)
