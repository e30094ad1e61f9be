"""What makes a plot of the claims misleading, said on the plot itself."""

import numpy as np

from engine.core.formats import counted, money, parameter
from engine.core.notices import Notice, Refusal, warning
from engine.tails.exhibits.evidence import Evidence
from engine.tails.ranked import ENOUGH_CLAIMS, Ranked

_FEWEST_AT_A_CAP = 3
_INSPECTED_FOR_TIES = 500
_UNUSABLE_THRESHOLDS = ("tail.above_all_claims", "tail.below_reporting_threshold")


def one_amount() -> Refusal:
    return Refusal("tail.one_amount", "All claims have the same amount: check the amount column.")


def refuse_one_amount(ranked: Ranked) -> None:
    if ranked.largest == ranked.amounts[-1]:
        raise one_amount()


def refuse_nothing_positive(ranked: Ranked) -> None:
    if ranked.largest <= 0:
        raise Refusal("tail.nothing_positive", "No claim is above 0: check the amount column.")


def count_in_tail(evidence: Evidence) -> int:
    """The claims above the threshold, unless it lies above them all or where claims were not listed."""
    for fit in evidence.fits.values():
        if isinstance(fit, Refusal) and fit.code in _UNUSABLE_THRESHOLDS:
            raise Refusal(fit.code, fit.cause, fit.field)
    return evidence.ranked.count_above(evidence.threshold)


def sample_cautions(ranked: Ranked) -> tuple[Notice, ...]:
    """Few claims, a cap that nobody flagged, and heavy ties."""
    top = ranked.amounts[:_INSPECTED_FOR_TIES]
    if top[0] == ranked.amounts[-1]:
        return (warning("tail.one_amount", one_amount().cause),)
    notices = []
    if len(ranked) < ENOUGH_CLAIMS:
        text = f"With only {counted(len(ranked), 'claim')} any pattern may be chance: use a longer period."
        notices.append(warning("tail.small_sample", text))
    at_largest = ranked.count_above(float(np.nextafter(ranked.largest, -np.inf)))
    if at_largest >= _FEWEST_AT_A_CAP and not ranked.censored[0]:
        text = (
            f"The {at_largest:,} largest claims all equal {money(ranked.largest)}, which looks like a policy "
            "limit and makes the tail too light: censor them at that limit in Data, Claims."
        )
        notices.append(warning("tail.capped", text))
    below = top[at_largest:]
    if 2 * (amounts := len(np.unique(below))) < len(below):
        text = (
            f"{counted(len(below), 'large claim')} share only {counted(amounts, 'amount')}, so estimates "
            "jump at each: read the trend, and set the threshold between two amounts."
        )
        notices.append(warning("tail.heavy_ties", text))
    return tuple(notices)


def infinite_mean_caution(evidence: Evidence, consequence: str) -> tuple[Notice, ...]:
    """The first family that has a fit decides: the generalised Pareto, unless it is refused."""
    xi = next((fit.xi for _, fit in evidence.fitted()), 0.0)
    if xi < 1:
        return ()
    text = f"With a fitted xi of {parameter(xi)} the mean claim is infinite, so {consequence}."
    return (warning("tail.no_mean", text),)


def censored_caution(ranked: Ranked) -> tuple[Notice, ...]:
    if not (count := int(np.count_nonzero(ranked.censored))):
        return ()
    text = (
        f"This takes {counted(count, 'censored claim')} at the amount known, so the tail looks too light: "
        "judge the fit on the log-log plot."
    )
    return (warning("tail.censored_as_known", text),)
