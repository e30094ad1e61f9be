import numpy as np

from engine.tails import qq
from engine.tails.ecdf import counts_up_to, simultaneous_band
from engine.tails.estimators import ESTIMATORS
from engine.tails.exceedance import share_interval
from engine.tails.intervals import LEVEL, normal_quantile
from engine.tails.second_order import second_order
from engine.tails.weissman import weissman
from tests.reference.kinds.tails import _ranked, _with_gaps


def tail_ecdf(inputs):
    ranked, level = _ranked(inputs), inputs.get("level", LEVEL)
    counts = counts_up_to(ranked, inputs.get("x", []))
    shares = counts / len(ranked)
    curves = (
        shares,
        *simultaneous_band(shares, len(ranked), level),
        *share_interval(counts, len(ranked), level),
    )
    names = ("cdf", "band_lo", "band_hi", "point_lo", "point_hi")
    return {name: curve.tolist() for name, curve in zip(names, curves, strict=True)}


def tail_qq(inputs):
    plots = {"exponential": qq.exponential_qq, "pareto": qq.pareto_qq, "generalised": qq.generalised_qq}
    x, y = plots[inputs["plot"]](_ranked(inputs), np.array(inputs.get("ranks", []), dtype=np.int64))
    # The product draws the amounts on a logarithmic axis.
    return {"x": x.tolist(), "y": _with_gaps(y if inputs["plot"] == "exponential" else np.log(y))}


def tail_index(inputs):
    ranked = _ranked(inputs)
    estimator = next(each for each in ESTIMATORS if each.key == inputs["estimator"])
    path = estimator.path(ranked, np.array(inputs.get("k", []), dtype=np.int64), LEVEL)
    errors = (path.high - path.values) / normal_quantile(LEVEL)
    answer = {"xi": _with_gaps(path.values), "se": _with_gaps(errors)}
    if estimator.key == "corrected_hill":
        bias = second_order(ranked)
        answer |= {"rho": bias.rho, "b": bias.b}
    return answer


def tail_weissman(inputs):
    tail, level = weissman(_ranked(inputs), inputs["k"]), inputs.get("level", LEVEL)
    estimates = {
        "quantile": [tail.quantile(chance, level) for chance in inputs.get("p", [])],
        "prob": [tail.probability(amount, level) for amount in inputs.get("x", [])],
    }
    return {"threshold": tail.threshold} | {
        name + suffix: [estimate[place] for estimate in found]
        for name, found in estimates.items()
        for place, suffix in enumerate(("", "_lo", "_hi"))
    }
