"""From a scenario to its risk model, gross and net. With no `index`, a step is for the scenario in view."""

from dataclasses import dataclass, replace

from engine.core.formats import plain, short_money
from engine.core.notices import Notice, Refusal, info, warning
from engine.distributions.frequency import Frequency
from engine.distributions.severity import Severity
from engine.fitting.choices import TypedCount
from engine.fitting.model import LossModel
from engine.fitting.typed import typed_model
from engine.pricing.layer import Programme
from engine.ruin.arrivals import Arrivals, MixedPoisson, Poisson
from engine.ruin.model import Cover, RiskModel, check_capital
from engine.ruin.scenario import Scenario
from engine.study.cache import cached
from engine.study.document import Study
from engine.study.steps.model import loss_model
from engine.study.steps.ruin_arrivals import adoption_notices
from engine.study.steps.ruin_scenarios import scenario

_typed_model = cached(typed_model, size=32)


def claims_model(study: Study, index: int | None = None) -> LossModel:
    """The model that gives the claim sizes. The count of a typed one means nothing: ask `arrivals`."""
    chosen = scenario(study, index)
    return loss_model(study) if chosen.severity == "fitted" else _typed_model(chosen.typed, TypedCount(1.0))


def severity(study: Study, index: int | None = None) -> Severity:
    return claims_model(study, index).severity


def _of_count(count: Frequency) -> Arrivals:
    """The process with that number of claims in a year; a binomial has none, and takes Poisson."""
    if count.contagion > 0:
        return MixedPoisson(count.mean, count.mean / count.contagion)
    return Poisson(count.mean)


def arrivals(study: Study, index: int | None = None) -> Arrivals:
    chosen = scenario(study, index)
    if chosen.arrivals is not None:
        return chosen.arrivals
    try:
        return _of_count(loss_model(study).frequency)
    except Refusal as refusal:
        if chosen.severity == "fitted":
            raise
        cause = f"The arrivals follow Fit, which has no model: choose a process and its rate. {refusal}"
        raise Refusal("ruin.no_arrivals", cause, "arrivals") from None


def risk_model(study: Study, index: int | None = None) -> RiskModel:
    """Gross of any cover."""
    chosen, law, process = scenario(study, index), severity(study, index), arrivals(study, index)
    check_capital(chosen.capital)
    if chosen.premium is None:
        return RiskModel.with_loading(law, process, chosen.loading)
    return RiskModel(law, process, chosen.premium - chosen.other_costs)


def simple_cover(study: Study, index: int | None = None) -> Cover | None:
    """None unless the scenario's cover is a layer and a share that cede something."""
    chosen = scenario(study, index)
    return chosen.cover if chosen.cover_kind == "simple" and chosen.cover.cedes else None


def net_model(study: Study, index: int | None = None) -> RiskModel:
    """Net of a simple cover. A programme has annual terms, so it has no such model: this is then gross."""
    return risk_model(study, index).net(simple_cover(study, index))


def programme(study: Study, index: int | None = None) -> Programme | None:
    """None unless the scenario's cover is a programme."""
    chosen = scenario(study, index)
    if chosen.cover_kind != "programme":
        return None
    listed = (study.programme, *study.alternatives)
    found = next((each for each in listed if chosen.programme in (None, each.name)), None)
    if found is None:
        cause = f"Price has no programme called {chosen.programme} now: choose another cover."
        raise Refusal("ruin.no_programme", cause, "programme")
    if not found.layers:
        cause = f"{found.name} has no layers: add one in Price, or choose another cover."
        raise Refusal("ruin.no_programme", cause, "programme")
    return found


@dataclass(frozen=True)
class Method:
    """How the headline is found. Unless it is `exact`, paths are simulated up to `horizon`."""

    exact: bool
    horizon: float | None
    title: str
    why: str


LONG_HORIZON = 100.0
"""Years that stand in for no horizon, where no formula is exact."""


def method(study: Study, index: int | None = None) -> Method:
    chosen, process = scenario(study, index), arrivals(study, index)
    if chosen.horizon is not None:
        why = (
            "Ruin within a horizon has no general formula, so paths are simulated. The ranges leave out the "
            "error of the model, which in a heavy tail is usually far larger."
        )
        return Method(False, chosen.horizon, "Simulation", why)
    if isinstance(process, MixedPoisson):
        cause = (
            "Under mixed Poisson arrivals some rates mean certain ruin whatever the capital: give a horizon, "
            "or choose Poisson arrivals."
        )
        raise Refusal("ruin.mixed_no_horizon", cause, "horizon")
    if isinstance(process, Poisson) and chosen.cover_kind != "programme":
        why = "With Poisson arrivals and no horizon, ruin has an exact value (Pollaczek-Khinchine)."
        return Method(True, None, "Exact", why)
    cause = "a programme's annual terms" if isinstance(process, Poisson) else f"{process.title} arrivals"
    why = (
        f"With {cause} no formula is exact, so {LONG_HORIZON:g} years are simulated. Ruin can come later: "
        "the chance and the capital are lower bounds."
    )
    return Method(False, LONG_HORIZON, f"Simulation of {LONG_HORIZON:g} years (lower bound)", why)


def method_text(study: Study, index: int | None = None) -> str:
    """Which method gives the headline, and why."""
    return method(study, index).why


def arrivals_text(study: Study) -> str:
    """The reading beside the choice of arrivals."""
    process = arrivals(study)
    text = f"{process.title}, {plain(process.rate, 4)} claims a year"
    if scenario(study).arrivals is None and isinstance(process, MixedPoisson):
        return f"{text}: the count in Fit is negative binomial."
    return f"{text}."


def premium_text(study: Study, index: int | None = None) -> str:
    """The reading beside the premium or the loading."""
    model, costs = risk_model(study, index), scenario(study, index).other_costs
    text = f"Premium {short_money(model.premium_rate + costs)}"
    if costs:
        text += f", or {short_money(model.premium_rate)} after other costs,"
    return (
        f"{text} for expected claims of {short_money(model.expected_claims)}: loading {model.loading:z.1%}."
    )


def _count_notices(study: Study, chosen: Scenario, horizon: float) -> list[Notice]:
    if chosen.arrivals is not None:
        return []
    contagion = loss_model(study).frequency.contagion
    if chosen.severity == "typed":
        text = "The number of claims is that of the model in Fit: check that it counts the typed claims."
        return [info("ruin.borrowed_count", text)]
    if contagion < 0:
        text = (
            "The binomial count in Fit has no arrival times, so Poisson arrivals of the same rate are used."
        )
        return [info("ruin.binomial", text)]
    if contagion > 0 and horizon > 1:
        text = (
            "The negative binomial count is read as one uncertain rate that lasts the whole horizon. If good "
            "and bad years alternate instead, ruin is overstated: choose the arrivals yourself."
        )
        return [info("ruin.lasting_rate", text)]
    return []


def model_notices(study: Study, index: int | None = None) -> tuple[Notice, ...]:
    """What qualifies a scenario whatever the method, with its name as the subject."""
    chosen, gross, claims = scenario(study, index), risk_model(study, index), claims_model(study, index)
    horizon = method(study, index).horizon
    found = [*_count_notices(study, chosen, horizon or 0.0), *adoption_notices(study, chosen)]
    if not gross.has_net_profit:
        found.append(warning("ruin.no_net_profit", gross.no_net_profit().cause))
    elif not (net := net_model(study, index)).has_net_profit:
        found.append(warning("ruin.no_net_profit", f"After the cover. {net.no_net_profit()}"))
    if claims.lowest > 0:
        text = f"The model holds claims above {short_money(claims.lowest)} only"
        if chosen.premium is not None and not chosen.other_costs:
            cure = ", yet the whole premium is set against them: enter the other claims and expenses."
            found.append(warning("ruin.large_claims_only", text + cure))
        else:
            found.append(info("ruin.large_claims_only", f"{text}: smaller ones count as a steady cost."))
    cover = simple_cover(study, index)
    if cover and cover.retention is not None and cover.retention < claims.lowest:
        text = (
            f"The retention is below {short_money(claims.lowest)}, where the model starts, so recoveries on "
            "smaller claims are left out: raise it."
        )
        found.append(warning("ruin.below_model", text))
    return tuple(replace(each, subject=chosen.name) for each in found)
