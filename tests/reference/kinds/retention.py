from engine.pricing.retention.estimators import ph_premium
from engine.pricing.retention.top import gpd_top, hill_top, net_premiums
from engine.tails.ranked import rank
from tests.reference.laws import number


def _ranked(inputs):
    return rank([number(each) for each in inputs["amounts"]])


def ph_excess(inputs):
    estimator = inputs["estimator"]
    if estimator == "pot" and "threshold" in inputs:
        place = {"threshold": number(inputs["threshold"])}
    else:
        place = {"count": int(inputs["k"])}
    found = ph_premium(_ranked(inputs), estimator, number(inputs["p"]), level=inputs["level"], **place)
    answer = {"retention": found.retention, "xi": found.xi, "premium": found.premium}
    if found.interval is None:
        return {**answer, "has_interval": False}
    lower, upper = found.interval
    return {**answer, "has_interval": True, "se": found.error, "lower": lower, "upper": upper}


def excess_premium(inputs):
    ranked, count = _ranked(inputs), int(inputs["k"])
    if inputs["estimator"] == "hill":
        top = hill_top(ranked, count)
    else:
        top = gpd_top(ranked, ranked.threshold_for(count), count)
    retentions = [number(each) for each in inputs["retentions"]]
    return {"premium": net_premiums(top, retentions, number(inputs["limit"])).tolist()}
