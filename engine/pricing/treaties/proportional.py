"""Treaties that cede a share of each risk."""

import math
import re
from dataclasses import dataclass
from typing import Self

import numpy as np

from engine.core.arrays import FloatArray
from engine.core.formats import counted, plain, short_money
from engine.core.notices import Refusal
from engine.core.typed import percent_text, read_amount, read_number, read_percent, tidy
from engine.pricing.treaties.losses import Losses
from engine.pricing.treaties.treaty import Cession, Treaty


@dataclass(frozen=True)
class QuotaShare(Treaty):
    """`limit` is the most ceded of one claim."""

    share: float
    limit: float = math.inf

    key = "quota_share"
    title = "Quota share"
    example = "20%"
    help = "The share ceded, and perhaps the most ceded of one claim: 20%, or 20% limit 5m."

    def __post_init__(self) -> None:
        if not 0 <= self.share <= 1:
            raise Refusal("treaty.share", "The share ceded must be from 0% to 100%.", "share")
        if not self.limit > 0:
            raise Refusal("treaty.limit", "The treaty limit must be above 0: type an amount.", "limit")

    @classmethod
    def read(cls, terms: str) -> Self:
        share, *limit = re.split(r",? ?(?:limit|up to) ?", tidy(terms), maxsplit=1)
        return cls(read_percent(share), *map(read_amount, limit))

    @property
    def reading(self) -> str:
        limit = f", at most {short_money(self.limit, 6)}" if self.limit < math.inf else ""
        return f"{percent_text(self.share)} of each claim{limit}"

    def _part(self, amounts: FloatArray) -> FloatArray:
        return np.minimum(self.share * amounts, self.limit)

    def cede(self, losses: Losses) -> Cession:
        return Cession(self._part(losses.amounts))

    def kept_of_sums_insured(self, sums_insured: FloatArray) -> FloatArray:
        return sums_insured - self._part(sums_insured)

    def tail_indices(self, index: float) -> tuple[float, float]:
        if self.share == 0 or self.limit < math.inf:
            return math.inf, index
        return index, index if self.share < 1 else math.inf


@dataclass(frozen=True)
class Surplus(Treaty):
    """The cedant keeps a `line` of each sum insured, and cedes up to `lines` times as much."""

    line: float
    lines: float

    key = "surplus"
    title = "Surplus"
    example = "4 lines of {amount}"
    help = "The number of lines and the line kept: 4 lines of 1m. Every claim needs a sum insured."
    needs_sums_insured = True

    def __post_init__(self) -> None:
        if not 0 < self.line < math.inf:
            raise Refusal("treaty.line", "The line must be above 0: type it like 4 lines of 1m.", "line")
        if not self.lines >= 0:
            raise Refusal("treaty.lines", "The number of lines cannot be negative.", "lines")

    @classmethod
    def read(cls, terms: str) -> Self:
        parts = re.split(r" ?(?:lines?(?: of)?|x|×) ?", tidy(terms))
        if len(parts) != 2 or not all(parts):
            raise Refusal("treaty.terms", "A surplus needs its lines and line: type it like 4 lines of 1m.")
        return cls(read_amount(parts[1]), read_number(parts[0]))

    @property
    def reading(self) -> str:
        line, top = (short_money(each, 6) for each in (self.line, self.line * (1 + self.lines)))
        return f"{plain(self.lines)} × {line}: shares sums insured from {line} to {top}"

    def _surplus(self, sums_insured: FloatArray) -> FloatArray:
        return np.clip(sums_insured - self.line, 0.0, self.lines * self.line)

    def cede(self, losses: Losses) -> Cession:
        sums = losses.sums_insured
        if sums is None:
            raise Refusal(
                "treaty.no_sums_insured",
                "A surplus needs each claim's sum insured: import that column, or remove the treaty.",
            )
        if lacking := int(np.count_nonzero(~(np.isfinite(sums) & (sums >= 0)))):
            raise Refusal(
                "treaty.no_sums_insured",
                f"A surplus needs each claim's sum insured, and there is none for "
                f"{counted(lacking, 'claim')}: complete the listing, or exclude those claims.",
            )
        return Cession(losses.amounts * (self._surplus(sums) / np.maximum(sums, self.line)))

    def kept_of_sums_insured(self, sums_insured: FloatArray) -> FloatArray:
        return sums_insured - self._surplus(sums_insured)

    def tail_indices(self, index: float) -> tuple[float, float]:
        # No claim exceeds its sum insured, so no more than the treaty's capacity is ceded of one.
        return (math.inf, index) if self.lines < math.inf else (index, math.inf)
