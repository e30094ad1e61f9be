"""The values of a law of claim size."""

import math

import numpy as np

from tests.reference.laws import number, severity_of


def severity_values(inputs):
    law = severity_of(inputs["severity"], inputs)
    if inputs.get("above") is not None:
        law = law.above(number(inputs["above"]))
    x, p, q, limits = ([number(each) for each in inputs.get(name, [])] for name in ("x", "p", "q", "limits"))
    layers = [(number(retention), number(width)) for retention, width in inputs.get("layers", [])]
    values = {
        "sf": law.sf(x).tolist(),
        "cdf": law.cdf(x).tolist(),
        "logsf": law.log_sf(x).tolist(),
        "quantile": law.quantile(p).tolist(),
        "isf": law.isf(q).tolist(),
        "lev": law.limited_moment(limits).tolist(),
        "layer_mean": [law.layer_moment(*layer) for layer in layers],
        "layer_second": [law.layer_moment(*layer, 2) for layer in layers],
        "mean": law.mean,
        "second_moment": law.layer_moment(0, math.inf, 2),
    }
    if inputs["severity"]["family"] not in ("empirical", "pot"):
        values["pdf"] = law.pdf(x).tolist()
    if "draws" in inputs:
        draws = law.sample(np.random.default_rng(inputs.get("seed", 0)), inputs["draws"])
        values["sample_sf"] = [float(np.mean(draws > each)) for each in x]
    return values
