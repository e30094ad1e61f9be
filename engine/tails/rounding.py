"""A threshold picked with the mouse or the arrow keys, made into one that a fit can use."""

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


def _threshold_under(ranked: Ranked, count: int, lowest: float) -> float:
    """The highest threshold that leaves at least `count` claims, or else `lowest`."""
    last = ranked.amounts[min(count, len(ranked)) - 1]
    reaching = ranked.count_above(math.nextafter(last, -math.inf))
    return max(float(ranked.amounts[reaching]), lowest) if reaching < len(ranked) else lowest


def counted_threshold(ranked: Ranked, count: int, lowest: float) -> float:
    """The claim after the `count` largest, no less than `lowest`, and low enough for a fit."""
    wanted = float(ranked.amounts[min(max(count, 0), len(ranked) - 1)])
    return max(min(wanted, _threshold_under(ranked, FEWEST_CLAIMS, lowest)), lowest)


def stepped_threshold(ranked: Ranked, threshold: float, more: int, lowest: float) -> float:
    """Takes `more` claims into the tail, or out of it if negative. Tied claims go together."""
    count = ranked.count_above(threshold)
    if more < 0:
        return max(counted_threshold(ranked, count + more, lowest), threshold)
    wanted = _threshold_under(ranked, max(count + more, FEWEST_CLAIMS), lowest)
    return max(min(wanted, threshold), lowest)
