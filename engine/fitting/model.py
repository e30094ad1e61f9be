"""The model that prices are made from: how many claims a year, and how large."""

import math
from dataclasses import dataclass

from engine.core.arrays import FloatArray
from engine.core.formats import money, short_money
from engine.core.notices import Notice, Refusal
from engine.distributions.frequency import Frequency
from engine.distributions.pot import Pot
from engine.distributions.severity import Severity
from engine.fitting.fit import SeverityFit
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
    fit: SeverityFit | None = None
    """The fit whose `law_above` is the severity, or the tail of a `Pot`. None where `tail` is the fit."""
    rate_error: float = 0.0
    """The standard error of the mean number of claims above `start`, over that mean; 0 if it was typed."""
    unfitted: str = ""
    """Why the severity has no parameter error: it was typed or overridden. Then there is no fit or tail."""
    law: Severity | None = None
    """The parametric law as used, overrides included, before it is conditioned on `start`."""
    start: float = 0.0
    """The law describes the claims above this amount."""
    lowest_is_reporting: bool = True
    """Whether `lowest` is the reporting threshold, and not just where the model starts."""

    @property
    def count_above_start(self) -> Frequency:
        if isinstance(self.severity, Pot) and self.severity.threshold == self.start:
            return self.frequency.thinned(self.severity.tail_share)
        return self.frequency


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
        rate_error=1 / math.sqrt(tail_fit.count),
        law=tail_fit.model,
        start=tail_fit.threshold,
    )


def conditioned(law: Severity, start: float) -> Severity:
    """The law of the claims above `start`."""
    return law.above(start) if start > law.support[0] else law


def count_law_name(frequency: Frequency) -> str:
    if frequency.contagion == 0:
        return "Poisson"
    return "Negative binomial" if frequency.contagion > 0 else "Binomial"
