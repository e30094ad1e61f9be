import math

import numpy as np

from engine.tails import risk, stability
from engine.tails.gpd_fit import fit_gpd
from engine.tails.intervals import LEVEL
from engine.tails.ranked import rank


def _ranked(inputs):
    return rank(np.array(inputs["amounts"], dtype=float) * inputs.get("multiply", 1))


def _with_gaps(values):
    return [None if math.isnan(value) else value for value in values.tolist()]


def gpd_path(inputs):
    path = stability.gpd_path(_ranked(inputs), inputs.get("thresholds", []))
    return {
        "n_exceed": path.counts.tolist(),
        "xi": _with_gaps(path.xi),
        "modified_scale": _with_gaps(path.modified_scale(LEVEL).values),
    }


def pot_risk(inputs):
    fit, level = fit_gpd(_ranked(inputs), inputs["threshold"]), inputs.get("level", LEVEL)
    chances = inputs.get("p", [])
    quantiles = [risk.value_at_risk(fit, chance, level) for chance in chances]
    return {
        "var": [each.value for each in quantiles],
        "var_lo": [each.interval and each.interval[0] for each in quantiles],
        "var_hi": [each.interval and each.interval[1] for each in quantiles],
        "es": [risk.expected_shortfall(fit, chance, level).value for chance in chances],
        "prob": [risk.exceedance_chance(fit, amount) for amount in inputs.get("x", [])],
        "return_level": [
            risk.return_level(fit, inputs.get("observed_years", 0), period, level).value
            for period in inputs.get("periods", [])
        ],
    }
