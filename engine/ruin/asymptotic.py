"""Ruin by one large claim: the limit for heavy tails as the capital grows."""

import math

from engine.core.formats import plain
from engine.core.notices import Notice, Refusal, warning
from engine.ruin.arrivals import MixedPoisson, Poisson
from engine.ruin.lundberg import mixed_rate_refusal
from engine.ruin.model import RiskModel, check_capital


def require_heavy(model: RiskModel) -> None:
    if not model.heavy:
        text = "This method is for heavy tails, and these claims are light or capped: use the exact value."
        raise Refusal("ruin.light_tail", text, "severity")


def asymptotic_ruin(model: RiskModel, capital: float, horizon: float | None = None) -> float:
    """Not capped at 1. At practical capital it can be far too low, so never show it alone."""
    check_capital(capital)
    if horizon is not None and not horizon > 0:
        raise Refusal("ruin.horizon", "The horizon must be above 0.", "horizon")
    require_heavy(model)
    if isinstance(model.arrivals, MixedPoisson):
        raise mixed_rate_refusal()
    model.require_net_profit()
    margin = model.premium_rate - model.expected_claims
    reach = math.inf if horizon is None else margin * horizon
    return model.arrivals.rate * model.severity.layer_moment(capital, reach) / margin


def poisson_twin(model: RiskModel) -> RiskModel:
    """The same premium per claim with Poisson arrivals: the formula cannot tell the two apart."""
    return RiskModel(model.severity, Poisson(model.arrivals.rate), model.premium_rate)


def ratio_notices(ratio: float, subject: str = "") -> tuple[Notice, ...]:
    """`ratio` is the formula over the exact Poisson value."""
    if 0.8 <= ratio <= 1.25:
        return ()
    side = "understates" if ratio < 1 else "overstates"
    text = (
        f"The heavy-tail formula {side} ruin at this capital: it gives {plain(ratio, 2)} times the exact "
        "Poisson value, so do not rely on it."
    )
    return (warning("ruin.asymptotic_off", text, subject),)
