"""Claims that are paid over years of inflation, and the index clause that shares that inflation out."""

import math
from dataclasses import dataclass
from typing import Literal

from engine.core.notices import Refusal

ClauseKind = Literal["full", "franchise", "severe"]

LONGEST_PATTERN = 100


@dataclass(frozen=True)
class IndexClause:
    """The index counts as 1 until it passes 1 + `margin`; a severe clause counts only the rise beyond."""

    kind: ClauseKind = "full"
    margin: float = 0.0

    def __post_init__(self) -> None:
        if not 0 <= self.margin < math.inf or (self.kind == "full") != (self.margin == 0):
            raise Refusal(
                "layer.index_clause",
                "A franchise or severe clause needs a margin above 0%, and a full one has none: "
                "type full, franchise 10% or severe 10%.",
                "index_clause",
            )

    def counted(self, index: float) -> float:
        if self.kind == "full":
            return index
        if index <= (1 + self.margin) * (1 + 1e-12):
            return 1.0
        return index if self.kind == "franchise" else index / (1 + self.margin)


def checked_future_inflation(inflation: float) -> float:
    if not -0.5 <= inflation <= 1:
        raise Refusal(
            "price.future_inflation", "Future inflation must be from -50% to 100% a year.", "future_inflation"
        )
    return inflation


def check_pattern(pattern: tuple[float, ...]) -> None:
    if len(pattern) > LONGEST_PATTERN:
        cause = f"The payment pattern runs for over {LONGEST_PATTERN} years: shorten it."
    elif not all(share >= 0 for share in pattern):
        cause = "A year's share of the payments cannot be negative: type 0 for none."
    elif pattern and abs(sum(pattern) - 1) > 1e-6:
        cause = f"The payments add up to {100 * sum(pattern):.6g}%: give each year's share, to 100% in all."
    else:
        return
    raise Refusal("price.payment_pattern", cause, "payment_pattern")


def settlement_factor(pattern: tuple[float, ...], inflation: float, clause: IndexClause) -> float:
    """1 / sum(w_t / J_t), for the share w_t paid after t years and the index J_t as the clause counts it."""
    if not pattern:
        return 1.0
    deflated = sum(share / clause.counted((1 + inflation) ** year) for year, share in enumerate(pattern))
    return sum(pattern) / deflated
