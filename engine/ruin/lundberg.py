"""The adjustment coefficient R of a light tail: ruin falls like exp(-R x capital)."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from engine.core.notices import Notice, Refusal, warning
from engine.distributions.empirical import Empirical
from engine.ruin.arrivals import Cox, Hawkes, Poisson, Renewal
from engine.ruin.model import RiskModel, check_capital
from engine.ruin.transform import Transform, positive_root


@dataclass(frozen=True)
class Adjustment:
    """`constant` is Cramer and Lundberg's C, known for Poisson arrivals only.

    With clustered arrivals exp(-R u) is an order of magnitude, and `is_bound` is false.
    """

    coefficient: float
    constant: float | None
    is_bound: bool
    notices: tuple[Notice, ...] = ()

    def bound(self, capital: float) -> float:
        check_capital(capital)
        return math.exp(-self.coefficient * capital)

    def approximation(self, capital: float) -> float:
        if self.constant is None:
            raise Refusal(
                "ruin.not_poisson", "The Cramer-Lundberg approximation needs Poisson arrivals.", "arrivals"
            )
        return self.constant * self.bound(capital)


def _expm1(x: float) -> float:
    """Capped, since the root search needs only the sign of a huge value."""
    return math.expm1(min(x, 300.0))


def _exponent(model: RiskModel, claims: Transform) -> Callable[[float], float]:
    """The convex function of r whose positive root is R."""
    premium, arrivals = model.premium_rate, model.arrivals
    if isinstance(arrivals, Poisson):
        return lambda r: claims.log(r) - math.log1p(r * model.premium_per_claim)
    if isinstance(arrivals, Renewal):
        waits = Transform(arrivals.wait)
        return lambda r: claims.log(r) + waits.log(-premium * r)
    if isinstance(arrivals, Hawkes):
        income, branching = premium / arrivals.baseline, arrivals.branching
        return lambda r: claims.log(r) - math.log1p(income * r) + branching * income * r
    if isinstance(arrivals, Cox):
        baseline, shots, mass = arrivals.baseline, arrivals.shot_rate, arrivals.shot_mass
        return lambda r: (
            baseline * (rise := _expm1(claims.log(r))) + shots * _expm1(mass * rise) - premium * r
        )
    raise mixed_rate_refusal()


def mixed_rate_refusal() -> Refusal:
    text = "With a mixed Poisson rate no capital makes ruin rare in the long run: use a finite horizon."
    return Refusal("ruin.mixed_poisson", text, "arrivals")


def adjustment(model: RiskModel) -> Adjustment:
    law, arrivals = model.severity, model.arrivals
    if model.heavy:
        text = "A heavy tail has no adjustment coefficient: use the exact value or the heavy-tail formula."
        raise Refusal("ruin.heavy_tail", text, "severity")
    model.require_net_profit()
    claims = Transform(law)
    root = positive_root(_exponent(model, claims), law) if law.mean > 0 else None
    if root is None:
        text = "No claim exceeds the premium earned before it, so ruin cannot happen and R does not exist."
        raise Refusal("ruin.no_root", text, "premium")
    if (
        isinstance(arrivals, Hawkes)
        and arrivals.branching * (1 + model.premium_rate * root / arrivals.baseline) > 1
    ):
        text = "The clusters are too large for an adjustment coefficient at this premium: simulate a horizon."
        raise Refusal("ruin.cluster_limit", text, "arrivals")
    income, constant = model.premium_per_claim, None
    if model.is_poisson:
        constant = (income - law.mean) / (claims.derivative(root) - income)
    text = (
        "Observed claims always give an adjustment coefficient, set by the few largest. If the tail is "
        "heavy it understates ruin: use a fitted tail."
    )
    said = (warning("ruin.empirical_adjustment", text),) if isinstance(law, Empirical) else ()
    return Adjustment(root, constant, isinstance(arrivals, Poisson | Renewal), said)


def far_out(model: RiskModel, capital: float) -> bool:
    """The capital is so many of the largest claims that C exp(-R u) is more accurate than a lattice."""
    if model.heavy:
        return False
    largest = model.severity.support[1]
    return capital > 20 * (largest if largest < math.inf else float(model.severity.isf(1e-12)))
