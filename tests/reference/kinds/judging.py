import math

import numpy as np

from engine.fitting.candidates import fit_severity
from engine.fitting.judging import kaplan_meier as product_limit
from engine.fitting.judging.bootstrap import goodness_of_fit, goodness_of_law
from engine.fitting.judging.distances import distances
from engine.fitting.judging.positions import Window, positions
from engine.fitting.judging.ranking import likelihood_ratio, ranking
from tests.reference.laws import severity_of
from tests.reference.samples import data_of

_DISTANCES = ("ks", "cvm", "ad")


def fit_compare(inputs):
    data = data_of(inputs)
    listed, nested = inputs["families"], inputs.get("nested", [])
    by_key = {key: fit_severity(key, data) for key in {*listed, *nested}}
    fits = [by_key[key] for key in listed]
    answer = {"statuses": [fit.status for fit in fits], "logliks": [fit.loglik for fit in fits]}
    for criterion in ("aic", "bic"):
        answer[f"by_{criterion}"] = [place.fit.key for place in ranking(fits, criterion)]
    if nested:
        test = likelihood_ratio(*(by_key[key] for key in nested))
        answer |= {"lr": test.statistic, "lr_p": test.p}
    return answer


def fit_gof(inputs):
    data = data_of(inputs)
    fit = fit_severity(inputs["family"], data) if "family" in inputs else None
    law = fit.law_above if fit else severity_of(inputs["severity"], inputs)
    measured = distances(data, law)
    answer = {name: getattr(measured, name) for name in _DISTANCES}
    if inputs.get("bootstrap"):
        run = {"replicates": inputs["bootstrap"], "seed": inputs.get("seed", 0)}
        test = goodness_of_fit(data, fit, **run) if fit else goodness_of_law(data, law, **run)
        answer |= {f"{name}_p": getattr(test, name) and getattr(test, name).p for name in _DISTANCES}
    if "ranks" in inputs:
        points, window, rows = positions(data), Window.of(law, data), np.array(inputs["ranks"]) - 1
        answer["pp_model"] = (1 - window.sf(points.amounts[rows])).tolist()
        answer["qq_model"] = window.isf(points.beyond[rows]).tolist()
    return answer


def kaplan_meier(inputs):
    curves = product_limit.kaplan_meier(data_of(inputs)).at(inputs.get("x", []))
    return {
        name: [None if math.isnan(value) else value for value in curve.tolist()]
        for name, curve in zip(("sf", "se"), curves, strict=True)
    }
