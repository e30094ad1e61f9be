"""The product-limit estimate of S(x)/S(lowest threshold) from truncated and censored claims."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from engine.core.arrays import FloatArray, IntArray
from engine.core.formats import counted, money
from engine.core.notices import Notice, Refusal, info, warning
from engine.fitting.sample import Sample

_FEW_AT_RISK = 10


@dataclass(frozen=True, eq=False)
class KaplanMeier:
    """An entry for each distinct exact amount, ascending. `sf` and Greenwood's `errors` hold from it on."""

    amounts: FloatArray
    events: IntArray
    at_risk: IntArray
    sf: FloatArray
    errors: FloatArray
    largest: float

    @property
    def sf_before(self) -> FloatArray:
        return np.append(1.0, self.sf[:-1])

    def at(self, x: ArrayLike) -> tuple[FloatArray, FloatArray]:
        """The estimate and its standard error; NaN beyond the largest claim, if that is censored."""
        steps = np.searchsorted(self.amounts, x, side="right")
        unknown = (np.asarray(x) > self.largest) & (self.sf[-1] > 0)
        return (
            np.where(unknown, np.nan, np.append(1.0, self.sf)[steps]),
            np.where(unknown, np.nan, np.append(0.0, self.errors)[steps]),
        )

    @property
    def notices(self) -> tuple[Notice, ...]:
        notices = []
        # Early means that more claims are at risk later: the last few of any sample are thin, harmlessly.
        most_later = np.maximum.accumulate(self.at_risk[::-1])[::-1]
        thin = np.flatnonzero((self.at_risk < _FEW_AT_RISK) & (self.at_risk < most_later))
        if len(thin):
            text = (
                f"The Kaplan-Meier curve rests on {counted(int(self.at_risk[thin[0]]), 'claim')} at "
                f"{money(self.amounts[thin[0]])}, and its error there carries into every larger amount: "
                f"start from a threshold above {money(self.amounts[thin[-1]])}."
            )
            notices.append(warning("fit.few_at_risk", text))
        if self.sf[-1] > 0:
            text = f"The largest claim is censored, so the observed curve stops at {money(self.largest)}."
            notices.append(info("fit.curve_stops", text))
        return tuple(notices)


def kaplan_meier(sample: Sample) -> KaplanMeier:
    """A claim is at risk from its threshold to its amount, both included."""
    amounts, events = np.unique(sample.exact, return_counts=True)
    if not len(amounts):
        raise Refusal("fit.all_censored", "Every claim is censored: an observed curve needs an exact amount.")
    entered = np.searchsorted(np.sort(sample.thresholds), amounts, side="right")
    at_risk = entered - np.searchsorted(np.sort(sample.amounts), amounts, side="left")
    largest = float(sample.amounts.max())
    passing = at_risk - events
    gaps = amounts[(passing == 0) & (amounts < largest)]
    if len(gaps):
        restart = sample.thresholds[sample.amounts > gaps[-1]].min()
        raise Refusal(
            "fit.curve_dies",
            f"No claim that could have been seen at {money(gaps[-1])} is larger, so the Kaplan-Meier curve "
            f"falls to 0 with claims still to come: start from a threshold of {money(restart)} or more.",
            "threshold",
        )
    sf = np.cumprod(passing / at_risk)
    errors = sf * np.sqrt(np.cumsum(events / at_risk / np.maximum(passing, 1)))
    return KaplanMeier(amounts, events, at_risk, sf, errors, largest)
