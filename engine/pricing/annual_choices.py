"""What the analyst asks of the annual loss, and how those choices are typed."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

from engine.core.notices import Refusal, attempt
from engine.core.typed import amount_text, percent_text, read_amount, read_count, read_number, read_percent
from engine.pricing.annual_law import check_asked

Subject = Literal["layer", "before_terms", "ground_up", "policies"]
Method = Literal["fft", "panjer", "simulation", "normal", "normal_power"]
PolicyModel = Literal["individual", "collective"]

METHODS: dict[Method, str] = {
    "fft": "FFT",
    "panjer": "Panjer",
    "simulation": "Simulation",
    "normal": "Normal",
    "normal_power": "Normal power",
}
POLICY_MODELS: dict[PolicyModel, str] = {"individual": "Individual", "collective": "Collective"}
_MOST_ASKED = 12


@dataclass(frozen=True)
class PolicyGroup:
    """`count` independent policies, each of which pays `amount` in a year with `probability`."""

    count: int
    probability: float
    amount: float

    def __post_init__(self) -> None:
        if not (self.count >= 0 and float(self.count).is_integer()):
            raise Refusal("policies.count", "The number of policies must be whole, and 0 or more.", "count")
        if not 0 <= self.probability <= 1:
            cause = "The chance of a claim must be from 0% to 100%: type it like 3% or 0.03."
            raise Refusal("policies.probability", cause, "probability")
        if not 0 <= self.amount < math.inf:
            raise Refusal("policies.amount", "The amount paid must be 0 or more.", "amount")


@dataclass(frozen=True)
class AnnualChoices:
    """With no `step` the grid is refined until it settles."""

    subject: Subject = "layer"
    method: Method = "fft"
    policy_model: PolicyModel = "individual"
    levels: tuple[float, ...] = (0.9, 0.99, 0.995)
    points: tuple[float, ...] = ()
    step: float | None = None
    years: int = 100_000
    policies: tuple[PolicyGroup, ...] = ()
    in_workbook: bool | None = None

    @property
    def reported(self) -> bool:
        """Until the analyst says, the workbook has the annual loss once any choice here has been made."""
        return self != AnnualChoices() if self.in_workbook is None else self.in_workbook


def _read_list(text: str, read: Callable[[str], float]) -> tuple[float, ...]:
    parts = [part for part in re.split(r";|,\s|(?<=[%a-z]),|(?<=[%a-z])\s+(?=\d)", text) if part.strip()]
    if len(parts) > _MOST_ASKED:
        raise Refusal("annual.too_many", f"Type at most {_MOST_ASKED} figures.")
    return tuple(sorted({read(part) for part in parts}))


def read_levels(text: str) -> tuple[float, ...]:
    """90%; 99%; 99.5%"""
    levels = _read_list(text, read_percent)
    if not levels:
        raise Refusal("annual.level", "Type at least one level, like 99%; 99.5%.", "levels")
    check_asked(levels, ())
    return levels


def levels_text(levels: tuple[float, ...]) -> str:
    return "; ".join(map(percent_text, levels))


def read_points(text: str) -> tuple[float, ...]:
    """5m; 10m"""
    points = _read_list(text, read_amount)
    check_asked((), points)
    return points


def points_text(points: tuple[float, ...]) -> str:
    return "; ".join(map(amount_text, points))


def _read_chance(text: str) -> float:
    """A bare figure is a probability, as a spreadsheet copies it."""
    return read_percent(text) if "%" in text else read_number(text)


def policy_rows(policies: Sequence[PolicyGroup]) -> list[list[str]]:
    return [[str(each.count), percent_text(each.probability), amount_text(each.amount)] for each in policies]


def read_policies(
    rows: Sequence[Sequence[str]],
) -> tuple[tuple[PolicyGroup, ...], dict[tuple[int, int], Refusal]]:
    """The groups, and the refusal of each bad cell. While a cell is bad there are no groups.

    A first row without a digit holds headings, and is passed over.
    """
    groups = []
    refused: dict[tuple[int, int], Refusal] = {}
    for row, texts in enumerate(rows):
        if not any(text.strip() for text in texts) or (row == 0 and not re.search(r"\d", "".join(texts))):
            continue
        count, chance, amount = cells = (
            attempt(read_count, texts[0]),
            attempt(_read_chance, texts[1]),
            attempt(read_amount, texts[2]),
        )
        if isinstance(count, Refusal) or isinstance(chance, Refusal) or isinstance(amount, Refusal):
            refused |= {(row, cell): each for cell, each in enumerate(cells) if isinstance(each, Refusal)}
        elif isinstance(group := attempt(PolicyGroup, count, chance, amount), Refusal):
            refused[row, ("count", "probability", "amount").index(group.field)] = group
        else:
            groups.append(group)
    return () if refused else tuple(groups), refused
