import math

import numpy as np

from engine.tails.families import TAIL_FAMILIES
from engine.tails.gpd_moments import fit_gpd_by_moments
from engine.tails.intervals import LEVEL
from engine.tails.mean_excess import mean_excess
from engine.tails.ranked import rank


def _ranked(inputs):
    amounts = np.array(inputs["amounts"], dtype=float) * inputs.get("multiply", 1)
    if "limit" in inputs:
        return rank(np.minimum(amounts, inputs["limit"]), amounts >= inputs["limit"])
    return rank(amounts, inputs.get("censored"))


def _with_gaps(values):
    return [None if math.isnan(value) else value for value in values.tolist()]


def gpd_fit(inputs):
    by_moments = inputs.get("method") == "pwm"
    family = TAIL_FAMILIES["gpd"]
    fit = (fit_gpd_by_moments if by_moments else family.fit)(_ranked(inputs), inputs["threshold"])
    answer = {
        "n_exceed": fit.count,
        "xi": fit.xi,
        "scale": fit.scale,
        "se_xi": fit.xi_error,
        "se_scale": fit.scale_error,
    }
    if by_moments:
        return answer
    low, high = family.xi_interval(fit, inputs.get("level", LEVEL)) or (None, None)
    return answer | {"loglik": fit.log_likelihood, "xi_lo": low, "xi_hi": high}


def tail_mean_excess(inputs):
    path = mean_excess(_ranked(inputs), inputs.get("thresholds", []), inputs.get("level", LEVEL))
    return {
        "n_exceed": path.counts.tolist(),
        "mean": _with_gaps(path.values),
        "lo": _with_gaps(path.low),
        "hi": _with_gaps(path.high),
    }
