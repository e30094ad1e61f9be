"""The manual's page. Sections are measured one at a time, and the others keep their text."""

import re
import textwrap
from collections.abc import Mapping

from scripts.interval_coverage.experiment import Subject, Tally, measure

_OPENING = """\
# Coverage of the intervals

How often each interval holds the true figure, on samples drawn from a known model and passed through
Tailwright's own estimators. Real claims follow no such model, so expect less of them. For a portfolio like
yours, use the [Lab](../lab.md).

| Column | Meaning |
|---|---|
| Held | The share of intervals that held the truth, ± one standard error of this simulation |
| **Bold** | More than three errors short of the level: the interval promises more than it gives |
| Too low, too high | The share that lay wholly under the truth, or wholly over it |
| None | The share of samples with no interval, often the heaviest. The other shares leave them out |

`python -m scripts.interval_coverage` writes this page from fixed seeds. Name sections to measure only those,
and add `--scale 10` for ten times the samples. To add an interval, write a `Subject` and list it in
`scripts/interval_coverage/registry.py`.
"""
_HEADINGS = ("Setting", "Interval", "Level", "Held", "Too low", "Too high", "None", "Samples")


def _row(*cells: str) -> str:
    return f"| {' | '.join(cells)} |"


def _cells(tally: Tally) -> tuple[str, ...]:
    shares = ("no interval", "", "")
    if tally.given:
        held = f"{tally.coverage:.1%} ± {100 * tally.error:.1f}"
        low, high = (f"{count / tally.given:.1%}" for count in (tally.too_low, tally.too_high))
        shares = f"**{held}**" if tally.falls_short else held, low, high
    none = f"{1 - tally.given / tally.samples:.1%}"
    return tally.name, f"{tally.level:.0%}", *shares, none, f"{tally.samples:,}"


def section(key: str, subject: Subject, scale: float = 1.0) -> str:
    rows = [_row(*_HEADINGS), "|---" * len(_HEADINGS) + "|"]
    for experiment in subject.experiments:
        for place, tally in enumerate(measure(experiment, scale)):
            rows.append(_row("" if place else experiment.setting, *_cells(tally)))
    command = f"python -m scripts.interval_coverage {key}" + ("" if scale == 1 else f" --scale {scale:g}")
    parts = f"## {subject.title}", textwrap.fill(subject.note, 112), "\n".join(rows), f"`{command}`"
    return "\n\n".join(parts) + "\n"


def sections_of(page: str) -> dict[str, str]:
    """By title."""
    found = re.split(r"^(?=## )", page, flags=re.MULTILINE)[1:]
    return {each.splitlines()[0].removeprefix("## "): each.rstrip() + "\n" for each in found}


def page_of(subjects: Mapping[str, Subject], sections: Mapping[str, str]) -> str:
    return "\n".join(
        [_OPENING, *(sections[each.title] for each in subjects.values() if each.title in sections)]
    )
