"""The model that prices are made from: how many claims a year, and how large."""

import math
from dataclasses import dataclass

from engine.core.arrays import FloatArray
from engine.core.formats import money, short_money
from engine.core.notices import Notice, Refusal
from engine.distributions.frequency import Frequency
from engine.distributions.pot import Pot
from engine.distributions.severity import Severity
from engine.tails.families import TAIL_FAMILIES
from engine.tails.fit import TailFit


@dataclass(frozen=True, eq=False)
class LossModel:
    """`frequency` counts claims of every size of `severity`. No retention under `lowest` can be priced."""

    severity: Severity
    frequency: Frequency
    lowest: float = 0.0
    title: str = ""
    tail: TailFit | None = None
    notices: tuple[Notice, ...] = ()


def pot_model(
    amounts: FloatArray, years_observed: float, tail_fit: TailFit, lowest: float = 0.0
) -> LossModel:
    """Peaks over threshold: the claims themselves up to the threshold, the fitted tail above, Poisson counts.

    `lowest` is the amount above which the listing is complete.
    """
    if not 0 < years_observed < math.inf:
        raise Refusal("model.years", "The period observed must be above 0 years: set the years.", "years")
    if tail_fit.threshold < lowest:
        raise Refusal(
            "model.below_reporting",
            f"The threshold is below the reporting threshold of {money(lowest)}, so claims are missing "
            "from the fit: raise it to at least that amount.",
            "threshold",
        )
    return LossModel(
        severity=Pot(amounts, tail_fit.threshold, tail_fit.model),
        frequency=Frequency(len(amounts) / years_observed),
        lowest=lowest,
        title=f"{TAIL_FAMILIES[tail_fit.family].title} above {short_money(tail_fit.threshold)}",
        tail=tail_fit,
        notices=tail_fit.notices,
    )
