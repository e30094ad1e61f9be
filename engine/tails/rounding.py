"""A threshold picked with the mouse, made into one that a person would have typed."""

import math

from engine.tails.fit import FEWEST_CLAIMS
from engine.tails.ranked import Ranked


def rounded_threshold(ranked: Ranked, value: float, lowest: float) -> float:
    """`value` to three digits, no less than `lowest`, and low enough to leave claims for a fit.

    More digits are kept when the claims lie close together.
    """
    positive = ranked.count_above(0)
    if not positive:
        return lowest
    lowest = lowest if lowest > 0 else float(ranked.amounts[positive - 1])
    ceiling = float(ranked.amounts[min(FEWEST_CLAIMS, positive) - 1])
    if ceiling <= lowest:
        return lowest
    value = min(max(value, lowest), ceiling)
    decimals = 2 - math.floor(math.log10(min(value, 10 * (ceiling - lowest))))
    rounded = round(value, decimals)
    if rounded >= ceiling:
        rounded = round(rounded - 10.0**-decimals, decimals)
    return max(rounded, lowest)
