"""What every fit asks of its claims, and what it says about them."""

import numpy as np

from engine.core.formats import counted, money
from engine.core.notices import Notice, Refusal, info, warning
from engine.fitting.sample import Bands, Data

_CLAIMS_PER_PARAMETER = 10


def check_enough(data: Data, title: str, n_params: int) -> None:
    """Refuses claims that cannot tell so many parameters apart."""
    if isinstance(data, Bands):
        if len(data.counts) <= n_params:
            cause = f"{title} needs at least {n_params + 1} bands: add bands, or choose a simpler law."
            raise Refusal("fit.too_few", cause, "bands")
        if np.count_nonzero(data.counts) < 2:
            raise Refusal("fit.too_few", "Every claim lies in one band: use narrower bands.", "bands")
        return
    # A long listing nearly always shows enough variety at once, which saves sorting it.
    if len(np.unique(data.exact[:100])) < n_params and (distinct := len(np.unique(data.exact))) < n_params:
        raise Refusal(
            "fit.too_few",
            f"{title} needs at least {counted(n_params, 'distinct amount')} among the claims that are not "
            f"censored, and they have {distinct}: lower the threshold.",
            "threshold",
        )
    if np.array_equal(data.amounts, data.thresholds):
        raise Refusal("fit.at_threshold", "Every claim equals its threshold: lower it.", "threshold")


def data_notices(data: Data, title: str, n_params: int) -> tuple[Notice, ...]:
    notices = []
    exact = data.n if isinstance(data, Bands) else len(data.exact)
    if exact < _CLAIMS_PER_PARAMETER * n_params:
        text = (
            f"{title} has {counted(n_params, 'parameter')} and rests on {counted(exact, 'claim')} of known "
            f"size, under {_CLAIMS_PER_PARAMETER} for each: lower the threshold, or choose a simpler law."
        )
        notices.append(warning("fit.few_claims", text, title))
    if isinstance(data, Bands):
        if data.edges[-1] < np.inf:
            text = (
                f"The last band ends at {money(data.edges[-1])}, so larger claims are taken as not reported. "
                "If there were none, add an open band with a count of 0."
            )
            notices.append(warning("fit.closed_bands", text))
        return tuple(notices)
    if not data.thresholds.any() and data.amounts.min() > np.median(data.amounts) / 3:
        text = (
            f"No reporting threshold is given, yet the smallest claim, {money(data.amounts.min())}, is over "
            "a third of the median: if smaller claims were not reported, give the threshold."
        )
        notices.append(warning("fit.forgotten_truncation", text))
    if exact < data.n:
        text = (
            f"The fit treats {counted(data.n - exact, 'claim')} as censored. That assumes that an amount can "
            "only rise, and that being open says nothing more about a claim's size."
        )
        notices.append(info("fit.censored", text))
    return tuple(notices)
