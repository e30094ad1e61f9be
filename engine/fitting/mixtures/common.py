"""The conditions and estimates that mixtures and splices share."""

from collections.abc import Callable

import numpy as np

from engine.core.arrays import FloatArray
from engine.core.formats import counted
from engine.core.notices import Refusal
from engine.distributions.family import Family
from engine.fitting.fit import Estimate, delta_errors
from engine.fitting.mixtures.likelihood import normalised
from engine.fitting.sample import Data, Sample

_SMALLEST_LOG_WEIGHT = -690.0


def one_threshold_sample(data: Data, title: str) -> Sample:
    if not isinstance(data, Sample):
        raise Refusal("fit.needs_claims", f"{title} needs individual claims, not bands: use a plain family.")
    if not data.common_threshold:
        cause = f"{title} needs one reporting threshold for all claims: fit above the highest of them."
        raise Refusal("fit.several_thresholds", cause, "threshold")
    return data


def need_amounts(distinct: int, n_params: int, title: str) -> None:
    if distinct < n_params:
        cause = (
            f"{title} has {counted(n_params, 'parameter')} and only {counted(distinct, 'distinct amount')} "
            "to fit them to: use fewer components, or more claims."
        )
        raise Refusal("fit.too_few_amounts", cause)


def ground_up_weights(log_shares: FloatArray, log_seen: FloatArray) -> tuple[float, ...]:
    """From each component's share of the claims seen, and the chance that a claim of it is seen."""
    logs = normalised(log_shares - log_seen)
    if np.any((logs < _SMALLEST_LOG_WEIGHT) & (log_shares > -20)):
        cause = (
            "One component crowds against the threshold, and its weight from the ground up is too extreme "
            "to hold: use fewer components, or move the threshold."
        )
        raise Refusal("fit.extreme_weights", cause)
    return tuple(np.exp(np.maximum(logs, _SMALLEST_LOG_WEIGHT)).tolist())


def mixture_estimates(
    law_at: Callable[[FloatArray], Family], working: FloatArray, covariance: FloatArray | None
) -> tuple[Estimate, ...]:
    """A list of weights, say, gives `weights_1`, `weights_2` and so on. What is held has no error."""
    law = law_at(working)

    def values(at: FloatArray) -> FloatArray:
        moved = law_at(at)
        return np.hstack([getattr(moved, each.name) for each in law.parameters]).astype(np.float64)

    names = []
    for each in law.parameters:
        if each.per_component:
            places = range(1, len(getattr(law, each.name)) + 1)
            names += [(f"{each.name}_{j}", f"{each.label.removesuffix('s')} {j}", each.kind) for j in places]
        else:
            names.append((each.name, each.label, each.kind))
    errors = np.zeros(len(names)) if covariance is None else delta_errors(values, working, covariance)
    return tuple(
        Estimate(name, label, kind, float(value), float(error) or None)
        for (name, label, kind), value, error in zip(names, values(working), errors, strict=True)
    )
