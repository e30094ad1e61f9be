from dataclasses import asdict

import numpy as np

from engine.claims.as_if import AsIf
from engine.claims.claims import UNDATED
from engine.core.formats import Missing
from engine.core.notices import Refusal
from engine.fitting.model import LossModel, pot_model
from engine.pricing.bootstrap import bootstrap_intervals
from engine.pricing.burning import burning_cost
from engine.pricing.layer import Costs, Layer
from engine.pricing.price import price_layer
from engine.pricing.principles.registry import Principle
from engine.tails.families import TAIL_FAMILIES
from engine.tails.ranked import rank
from tests.reference.laws import frequency_of, number, severity_of


def _layer(spec):
    return Layer(
        limit=number(spec["limit"]),
        retention=number(spec["retention"]),
        reinstatements=None if spec.get("reinstatements") is None else tuple(spec["reinstatements"]),
        aggregate_deductible=number(spec.get("aggregate_deductible", 0)),
        aggregate_limit=None if spec.get("aggregate_limit") is None else number(spec["aggregate_limit"]),
    )


def _as_if(inputs):
    """The cases give a length of time and no years: one stretch of that exposure, with undated claims."""
    amounts = np.array(inputs["amounts"], dtype=float)
    return AsIf(
        amounts=amounts,
        years=np.full(len(amounts), UNDATED),
        positions=np.arange(len(amounts)),
        period=np.array([1]),
        weights=np.array([number(inputs["years_observed"])]),
        complete_above=number(inputs.get("reporting_threshold") or 0),
        censored=np.zeros(len(amounts), dtype=bool),
        treaty_year=2,
        factors=np.ones(1),
        exposures=np.array([number(inputs["years_observed"])]),
        developed=np.ones(1),
        next_exposure=1.0,
    )


def _model(as_if, inputs):
    fit = TAIL_FAMILIES["gpd"].fit(rank(as_if.amounts), number(inputs["threshold"]))
    return pot_model(as_if.amounts, as_if.years_observed, fit, as_if.complete_above)


def price_from_claims(inputs):
    as_if = _as_if(inputs)
    model = _model(as_if, inputs)
    layers = [_layer(spec) for spec in inputs["layers"]]
    prices = [price_layer(model, each) for each in layers]
    return {
        "n_exceed": model.tail.count,
        "xi": model.tail.xi,
        "scale": model.tail.scale,
        "rate": model.frequency.mean,
        "expected_loss": [price.expected_loss for price in prices],
        "frequency": [price.frequency for price in prices],
        "burning_cost": [burning_cost(as_if, each).cost for each in layers],
    }


def price_interval(inputs):
    layers = [_layer(spec) for spec in inputs["layers"]]
    model = _model(_as_if(inputs), inputs)
    found = bootstrap_intervals(model, layers, inputs["resamples"], inputs["seed"], inputs["level"]).layers
    for each in found:
        if isinstance(each, Refusal):
            raise each
    return {"lower": [each.lower for each in found], "upper": [each.upper for each in found]}


def layer(inputs):
    loading = dict(inputs.get("loading", {"principle": "net"}))
    principle = Principle(loading.pop("principle"), **loading)
    model = LossModel(severity_of(inputs["severity"], inputs), frequency_of(inputs["frequency"]))
    price = price_layer(
        model, _layer(inputs), Costs(inputs.get("brokerage", 0), inputs.get("expenses", 0), principle)
    )
    figures = asdict(price)
    return {name: figures[name] for name in figures if not isinstance(getattr(price, name), Missing | tuple)}
