"""A scenario's cover as the simulation takes it, with what it costs and what it is expected to recover."""

import math
from dataclasses import dataclass, replace

from engine.core.notices import Notice, Refusal, attempt, info
from engine.core.progress import Progress, silent
from engine.distributions.frequency import Frequency
from engine.fitting.model import LossModel
from engine.pricing.layer import Programme
from engine.pricing.price import LayerPrice
from engine.pricing.treaties.excess import RiskExcess
from engine.ruin import programme as simulated
from engine.ruin.arrivals import Arrivals, MixedPoisson, Poisson
from engine.ruin.model import Cover
from engine.study.cache import cached
from engine.study.document import Study
from engine.study.steps import price, ruin
from engine.study.steps.model import loss_model
from engine.study.steps.ruin_scenarios import scenario

# Other arrivals than Price's move the recoveries a little, which does not make a pure premium a loaded one.
_NO_MARGIN = 0.01


@dataclass(frozen=True)
class Bought:
    """`premium` includes the reinstatement premiums expected. Both it and `recoveries` are a year's."""

    cover: Cover | simulated.Programme
    premium: float
    recoveries: float
    notices: tuple[Notice, ...] = ()


def _counted_by(model: LossModel, arrivals: Arrivals) -> LossModel:
    """Exact for Poisson and mixed Poisson. Others get their long-run mean, and at least their variance."""
    if isinstance(arrivals, MixedPoisson):
        contagion = arrivals.rate / arrivals.shape
    else:
        contagion = arrivals.variance_rate / arrivals.rate - 1
    contagion = max(contagion, 0.0) if math.isfinite(contagion) else 0.0
    return replace(model, frequency=Frequency(arrivals.rate, contagion))


_own_model = cached(_counted_by, size=16)


def _premiums(study: Study, programme: Programme, own: list[LayerPrice], progress: Progress) -> list[float]:
    """Up front at 100%: the quote, or Price's premium. Where Price has no model, the scenario's own."""
    prices: list[LayerPrice | Refusal] = list(own)
    if not isinstance(attempt(loss_model, study), Refusal):
        prices = [each.price for each in price.layer_results(replace(study, programme=programme), progress)]
    premiums = []
    for layer, found in zip(programme.layers, prices, strict=True):
        if layer.quote:
            premiums.append(layer.quote)
        elif isinstance(found, Refusal):
            raise found
        else:
            premiums.append(found.commercial_premium)
    return premiums


def _programme(study: Study, index: int | None, programme: Programme, progress: Progress) -> Bought:
    chosen, arrivals, growth = scenario(study, index), ruin.arrivals(study, index), programme.growth
    model = ruin.claims_model(study, index)
    is_as_priced = chosen.severity == "fitted" and chosen.arrivals is None
    if not is_as_priced or model.frequency.contagion < 0:
        model = _own_model(model, arrivals)
    own = [price.programme_price(model, layer, programme, progress) for layer in programme.layers]
    layers, cost, reinstating, recoveries = [], 0.0, 0.0, 0.0
    premiums = _premiums(study, programme, own, progress)
    for layer, found, premium in zip(programme.layers, own, premiums, strict=True):
        today = premium / growth
        layers.append(replace(programme.at_todays_prices(layer), share=layer.share, quote=today or None))
        cost += layer.share * today
        reinstating += layer.share * today * found.reinstatement_factor
        recoveries += layer.share * found.expected_loss / growth
    notices = []
    if not is_as_priced and not isinstance(attempt(loss_model, study), Refusal):
        text = (
            "The programme costs what it does in Price, though this scenario has its own claims or arrivals."
        )
        notices.append(info("ruin.priced_elsewhere", text))
    if not isinstance(arrivals, Poisson | MixedPoisson):
        text = "The cost of the cover takes a year's count to have its long-run mean: it is approximate."
        notices.append(info("ruin.approximate_cost", text))
    if math.isclose(cost + reinstating, recoveries, rel_tol=1e-6):
        recoveries = cost + reinstating
    if cost + reinstating <= recoveries * (1 + _NO_MARGIN):
        text = (
            "The programme leaves the reinsurer no margin, which flatters the net figures: load it in Price."
        )
        notices.insert(0, info("ruin.pure_premium", text))
    if growth != 1:
        text = "Amounts are at the treaty year's prices: future inflation is taken out of terms and premiums."
        notices.append(info("ruin.todays_prices", text))
    cover = simulated.Programme((RiskExcess(tuple(layers)),), cost)
    return Bought(cover, cost + reinstating, recoveries, tuple(notices))


def bought(study: Study, index: int | None = None, progress: Progress = silent) -> Bought | None:
    if programme := ruin.programme(study, index):
        return _programme(study, index, programme, progress)
    if cover := ruin.simple_cover(study, index):
        model = ruin.risk_model(study, index)
        recoveries = model.arrivals.rate * cover.ceded_mean(model.severity)
        return Bought(cover, model.premium_rate - model.net(cover).premium_rate, recoveries)
    return None
