from dataclasses import replace

import numpy as np

from engine.pricing.exposure.curve import Curve
from engine.pricing.exposure.rating import Profile, RiskBand, blend, credibility
from engine.pricing.treaties.inuring import cede
from engine.pricing.treaties.largest import Ecomor, LargestClaims
from engine.pricing.treaties.losses import Losses
from engine.pricing.treaties.registry import TREATIES
from tests.reference.kinds.layers import _layer
from tests.reference.laws import frequency_of, number, severity_of


def _treaty(spec):
    terms = {
        name: number(value) for name, value in spec.items() if name in ("share", "limit", "line", "lines")
    }
    terms |= {name: spec[name] for name in ("r", "min_risks") if name in spec}
    if "layers" in spec:
        terms["layers"] = tuple(
            replace(_layer(each), quote=each.get("premium") or None) for each in spec["layers"]
        )
    return TREATIES[spec["type"]](**terms)


def _labels(values):
    return None if values is None else np.unique(values, return_inverse=True)[1]


def _numbers(values):
    return None if values is None else np.array(values, dtype=float)


def programme(inputs):
    amounts = _numbers(inputs["amounts"])
    years = _labels(inputs.get("years"))
    years = np.zeros(len(amounts), dtype=int) if years is None else years
    losses = Losses(amounts, years, _labels(inputs.get("events")), _numbers(inputs.get("sums_insured")))
    split = cede([_treaty(spec) for spec in inputs["treaties"]], losses)
    return {
        "gross": float(split.gross.sum()),
        "net": float(split.net.sum()),
        "ceded": split.ceded.sum(axis=1).tolist(),
        "reinstatement_premium": split.reinstatement_premiums.sum(axis=1).tolist(),
        "net_by_year": split.totals(years, int(years.max(initial=-1)) + 1).net.tolist(),
    }


def largest_claims(inputs):
    model = frequency_of(inputs["frequency"]), severity_of(inputs["severity"], inputs)
    return {each.key: each(inputs["r"]).expected_cost(*model) for each in (LargestClaims, Ecomor)}


def exposure_rating(inputs):
    bands = tuple(RiskBand(number(each["sum_insured"]), number(each["premium"])) for each in inputs["bands"])
    shape = inputs["curve"]
    curve = Curve.swiss_re(shape["c"]) if "c" in shape else Curve(shape["b"], shape["g"])
    costs = Profile(bands, number(inputs["loss_ratio"]), curve).band_costs(_layer(inputs))
    answer = {"by_band": costs.tolist(), "expected_loss": float(costs.sum())}
    if record := inputs.get("experience"):
        weight = answer["credibility"] = credibility(record["expected_claims"], record["k"])
        answer["blend"] = blend(weight, record["burning_cost"], answer["expected_loss"])
    return answer
