"""A risk profile as it is pasted."""

import re
from collections.abc import Sequence

from engine.core.notices import Refusal, attempt
from engine.core.typed import read_amount, tidy
from engine.pricing.exposure.rating import RiskBand


def _read_sum_insured(text: str) -> float:
    """A band's mean, or its two ends, which give their midpoint."""
    ends = re.split(r"(?<=[^e]) ?(?:-|to) ?", tidy(text))
    if len(ends) != 2:
        return read_amount(text)
    low, high = map(read_amount, ends)
    if not 0 <= low <= high or (0 < low < 1000 and ends[0][-1].isdigit() and ends[1][-1].isalpha()):
        raise Refusal("exposure.band", "Type both ends of the band in full, the lower first: 1m - 2m.")
    return (low + high) / 2


def is_band(texts: Sequence[str]) -> bool:
    """Not so a blank row, the headings or the total that came along with a pasted table."""
    return any(re.search(r"\d", text) for text in texts) and not re.match("total|sum|prem", tidy(texts[0]))


def read_band(texts: Sequence[str]) -> RiskBand | dict[int, Refusal]:
    """From the sum insured and the premium; or why each cell cannot be read."""
    size, premium = attempt(_read_sum_insured, texts[0]), attempt(read_amount, texts[1])
    if isinstance(size, Refusal) or isinstance(premium, Refusal):
        return {cell: each for cell, each in enumerate((size, premium)) if isinstance(each, Refusal)}
    band = attempt(RiskBand, size, premium)
    return {int(band.field == "premium"): band} if isinstance(band, Refusal) else band
