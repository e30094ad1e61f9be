"""Every premium principle. A new one is a function and an entry here."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal

from scipy import special

from engine.core.formats import money, parameter
from engine.core.notices import Refusal
from engine.core.typed import amount_text
from engine.pricing.principles.claim import too_large
from engine.pricing.principles.risk import Risk

Parameter = Literal["a", "level", "z"]


@dataclass(frozen=True)
class Principle:
    """An entry of `RULES` with its parameters; those that it does not use are ignored."""

    key: str = "net"
    a: float = 0.0
    level: float = 0.995
    z: float = 0.0

    def __post_init__(self) -> None:
        if self.key not in RULES:
            cause = f"There is no premium principle “{self.key}”: choose from {', '.join(RULES)}."
            raise Refusal("principle.key", cause, "key")
        if not 0 <= self.a < math.inf:
            raise Refusal("principle.a", "The parameter a must be a number of 0 or more.", "a")
        if not 0 < self.level < 1:
            raise Refusal("principle.level", "The level must lie between 0% and 100%, like 99.5%.", "level")
        if not 0 <= self.z < 1:
            raise Refusal("principle.z", "The share z must be 0 or more, and under 1.", "z")

    @property
    def rule(self) -> "Rule":
        return RULES[self.key]

    def setting_text(self, setting: Parameter) -> str:
        if setting == "a" and self.rule.unit > 0:
            return amount_text(self.a)
        return f"{100 * self.level:.10g}%" if setting == "level" else f"{getattr(self, setting):.10g}"

    @property
    def label(self) -> str:
        """Cost of capital, a = 0.06, level = 99.5%"""
        settings = (f"{name} = {self.setting_text(name)}" for name in self.rule.settings)
        return ", ".join((self.rule.title, *settings))

    def premium(self, risk: Risk, growth: float = 1.0) -> float:
        """H(growth V), or a refusal that names the condition that fails."""
        if growth != 1:
            return self._grown_premium(risk, growth)
        if self.rule.moment:
            _need_moment(risk, self.rule.moment)
        try:
            premium = self.rule.premium(risk, self)
        except OverflowError:
            raise too_large() from None
        if not math.isfinite(premium):
            raise too_large()
        return premium

    def _grown_premium(self, risk: Risk, growth: float) -> float:
        """Growth is a change of currency unit, which an a that holds money must follow."""
        try:
            return growth * replace(self, a=self.a / growth**self.rule.unit).premium(risk)
        except Refusal as refusal:
            if not self.rule.unit or refusal.code == "principle.no_moment":
                raise
            cause = f"{refusal.cause} Any figure here is before future inflation."
            raise Refusal(refusal.code, cause, refusal.field) from None


@dataclass(frozen=True)
class Rule:
    """`moment` is the order of the moment that must exist.

    `usual` is the a to start from. `unit` is the power of money in a: where it is not 0, the starting a is
    `usual` times that power of the risk's spread.
    """

    title: str
    formula: str
    premium: Callable[[Risk, Principle], float]
    settings: tuple[Parameter, ...] = ("a",)
    usual: float = 0.0
    moment: int = 1
    unit: int = 0


def _need_moment(risk: Risk, order: int) -> None:
    if risk.tail_index <= order:
        raise Refusal(
            "principle.no_moment",
            f"The {'mean' if order == 1 else 'variance'} is infinite, since the tail's alpha is "
            f"{parameter(risk.tail_index)}, not above {order}: give the layer a limit.",
            "limit",
        )


def _power(risk: Risk, principle: Principle) -> float:
    if principle.a < 1:
        raise Refusal("principle.a", "An a under 1 would charge less than the expected loss: raise it.", "a")
    if principle.a >= risk.tail_index:
        raise Refusal(
            "principle.no_moment",
            "The premium is infinite, since a is not below the tail's alpha of "
            f"{parameter(risk.tail_index)}: lower a, or give the layer a limit.",
            "a",
        )
    return principle.a


def _modified_variance(risk: Risk, principle: Principle) -> float:
    return risk.mean + principle.a * risk.sd**2 / risk.mean if risk.mean else 0.0


def _absolute_deviation(risk: Risk, principle: Principle) -> float:
    median = risk.quantile(0.5)
    above = risk.excess_norm(median) if median else risk.mean
    return risk.mean + principle.a * max(2 * above + median - risk.mean, 0.0)


def _exponential(risk: Risk, principle: Principle) -> float:
    return risk.tilted(principle.a)[0] / principle.a if principle.a else risk.mean


def _esscher(risk: Risk, principle: Principle) -> float:
    return min(risk.tilted(principle.a)[1], risk.maximum) if principle.a else risk.mean


def _zero_utility(risk: Risk, principle: Principle) -> float:
    a, sd = principle.a, risk.sd
    if sd > a:
        cause = f"No premium has zero utility while a is under the standard deviation, {money(sd)}: raise a."
        raise Refusal("principle.a", cause, "a")
    return risk.mean + (sd**2 / (a + math.sqrt((a - sd) * (a + sd))) if sd else 0.0)


def _mean_value(risk: Risk, principle: Principle) -> float:
    return risk.mean if _power(risk, principle) == 1 else risk.excess_norm(0.0, principle.a)


def _swiss(risk: Risk, principle: Principle) -> float:
    from scipy.optimize import brentq

    z, mean_value = principle.z, _mean_value(risk, principle)
    if z == 0 or mean_value == 0:
        return mean_value

    def surplus(premium: float) -> float:
        return risk.excess_norm(z * premium, principle.a) - (1 - z) * premium

    # The margins keep the root inside when it lies at an end, as it does for a certain loss.
    low, high = risk.mean / 2, 1.01 * mean_value / (1 - z)
    return float(brentq(surplus, low, high, xtol=1e-11 * low, rtol=1e-11))


def _maximal_loss(risk: Risk, principle: Principle) -> float:
    if principle.a > 1:
        raise Refusal("principle.a", "Here a is the weight of the expected loss: keep it to 1 at most.", "a")
    if math.isinf(risk.maximum):
        cause = "There is no largest loss: a claim needs a limit, and a year an annual limit."
        raise Refusal("principle.unbounded", cause, "limit")
    return principle.a * risk.mean + (1 - principle.a) * risk.maximum


def _proportional_hazard(risk: Risk, principle: Principle) -> float:
    power = _power(risk, principle)
    return risk.mean if power == 1 else risk.distorted_mean(lambda log_sf: log_sf / power)


def _wang(risk: Risk, principle: Principle) -> float:
    if principle.a == 0:
        return risk.mean
    return risk.distorted_mean(lambda log: special.log_ndtr(special.ndtri_exp(log.clip(max=0)) + principle.a))


def _tvar(risk: Risk, principle: Principle) -> float:
    quantile = risk.quantile(principle.level)
    above = risk.excess_norm(quantile) if quantile else risk.mean
    return min(quantile + above / (1 - principle.level), risk.maximum)


def _cost_of_capital(risk: Risk, principle: Principle) -> float:
    return risk.mean + principle.a * max(risk.quantile(principle.level) - risk.mean, 0.0)


RULES: dict[str, Rule] = {
    "net": Rule("Net", "mean", lambda risk, _: risk.mean, ()),
    "expected_value": Rule("Expected value", "(1 + a) mean", lambda v, p: (1 + p.a) * v.mean, usual=0.2),
    "standard_deviation": Rule(
        "Standard deviation", "mean + a sd", lambda v, p: v.mean + p.a * v.sd, usual=0.2, moment=2
    ),
    "variance": Rule(
        "Variance", "mean + a sd²", lambda v, p: v.mean + p.a * v.sd**2, usual=0.2, moment=2, unit=-1
    ),
    "modified_variance": Rule(
        "Modified variance", "mean + a sd² / mean", _modified_variance, usual=0.1, moment=2
    ),
    "absolute_deviation": Rule(
        "Absolute deviation", "mean + a E|V - median|", _absolute_deviation, usual=0.25
    ),
    "exponential": Rule("Exponential", "ln E exp(aV) / a", _exponential, usual=0.2, unit=-1),
    "esscher": Rule("Esscher", "E V exp(aV) / E exp(aV)", _esscher, usual=0.1, unit=-1),
    "zero_utility": Rule(
        "Zero utility", "mean + a - √(a² - sd²)", _zero_utility, usual=3.0, moment=2, unit=1
    ),
    "mean_value": Rule("Mean value", "(E V^a)^(1/a)", _mean_value, usual=1.25),
    "swiss": Rule("Swiss", "P with E ((V - zP)+)^a = ((1 - z) P)^a", _swiss, ("a", "z"), 1.25),
    "maximal_loss": Rule("Maximal loss", "a mean + (1 - a) max", _maximal_loss, usual=0.95),
    "proportional_hazard": Rule("Proportional hazard", "∫ S^(1/a)", _proportional_hazard, usual=1.25),
    "wang": Rule("Wang", "∫ Φ(Φ⁻¹(S) + a)", _wang, usual=0.25),
    "quantile": Rule("Quantile", "VaR at the level", lambda v, p: v.quantile(p.level), ("level",), moment=0),
    "tvar": Rule("TVaR", "VaR + E(V - VaR)+ / (1 - level)", _tvar, ("level",)),
    "cost_of_capital": Rule(
        "Cost of capital", "mean + a (VaR - mean)+", _cost_of_capital, ("a", "level"), 0.06
    ),
}
