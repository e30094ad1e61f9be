"""The surplus u + c t - claims, and what a simple cover does to it."""

import math
from dataclasses import dataclass

import numpy as np

from engine.core.arrays import FloatArray
from engine.core.formats import short_money
from engine.core.notices import Refusal
from engine.distributions.severity import Severity
from engine.ruin.arrivals import Arrivals, Poisson
from engine.ruin.retained import Retained, kept

# A margin this small beside the premium is the rounding of a zero loading.
_ROUNDING = 1e-12


@dataclass(frozen=True)
class Cover:
    """A layer of `limit` (None: unlimited) above `retention` (None: no layer), then a quota share.

    `share` is the part kept. `loading` is the reinsurer's, on the expected recoveries.
    """

    retention: float | None = None
    limit: float | None = None
    share: float = 1.0
    loading: float = 0.0

    def __post_init__(self) -> None:
        if self.retention is not None and not self.retention >= 0:
            raise Refusal("ruin.cover", "The retention must be an amount of 0 or more.", "retention")
        if self.limit is not None and not self.limit > 0:
            raise Refusal("ruin.cover", "The limit must be an amount above 0.", "limit")
        if not 0 < self.share <= 1:
            raise Refusal("ruin.cover", "The share kept must be above 0% and at most 100%.", "share")
        if not -1 <= self.loading < math.inf:
            raise Refusal("ruin.cover", "The reinsurer's loading must be -100% or more.", "loading")

    @property
    def cedes(self) -> bool:
        return self._layer[0] < math.inf or self.share < 1

    @property
    def _layer(self) -> tuple[float, float]:
        return math.inf if self.retention is None else self.retention, self.limit or math.inf

    def retained(self, claims: FloatArray) -> FloatArray:
        return kept(claims, *self._layer, self.share)

    def retained_law(self, severity: Severity) -> Severity:
        return Retained(severity, *self._layer, self.share) if self.cedes else severity

    def ceded_mean(self, severity: Severity) -> float:
        """The expected recovery on one claim."""
        layer = severity.layer_moment(*self._layer) if self._layer[0] < math.inf else 0.0
        return (
            layer
            if self.share == 1
            else layer + (1 - self.share) * self.retained_law(severity).mean / self.share
        )


@dataclass(frozen=True)
class RiskModel:
    """`premium_rate` is what is left each year for the modelled claims. A dear cover can make it negative."""

    severity: Severity
    arrivals: Arrivals
    premium_rate: float

    def __post_init__(self) -> None:
        if not math.isfinite(self.premium_rate):
            raise Refusal("ruin.premium", "The premium must be a finite amount.", "premium")

    @classmethod
    def with_loading(cls, severity: Severity, arrivals: Arrivals, loading: float) -> "RiskModel":
        if math.isinf(severity.mean):
            text = "The mean claim is infinite, so a loading gives no premium: type the premium itself."
            raise Refusal("ruin.infinite_mean", text, "loading")
        return cls(severity, arrivals, (1 + loading) * arrivals.rate * severity.mean)

    @property
    def expected_claims(self) -> float:
        """A year's, in the long run."""
        return self.arrivals.rate * self.severity.mean

    @property
    def loading(self) -> float:
        return self.premium_rate / self.expected_claims - 1 if self.expected_claims else math.inf

    @property
    def loss_ratio(self) -> float:
        """With Poisson arrivals and a net profit, the chance of ruin from no capital."""
        return self.expected_claims / self.premium_rate if self.premium_rate > 0 else math.inf

    @property
    def premium_per_claim(self) -> float:
        return self.premium_rate / self.arrivals.rate

    @property
    def has_net_profit(self) -> bool:
        return self.loss_ratio < 1 - _ROUNDING

    @property
    def heavy(self) -> bool:
        """No exponential moment exists. The family decides this, never an integral."""
        return self.severity.decay_rate == 0

    @property
    def is_poisson(self) -> bool:
        return isinstance(self.arrivals, Poisson)

    def no_net_profit(self) -> Refusal:
        claims = short_money(self.expected_claims, 4)
        text = (
            f"No net profit: the premium of {short_money(self.premium_rate, 4)} a year does not exceed the "
            f"expected claims ({claims}), so ruin is certain in the long run: raise the premium or cede less."
        )
        return Refusal("ruin.no_net_profit", text, "premium")

    def require_net_profit(self) -> None:
        if not self.has_net_profit:
            raise self.no_net_profit()

    def require_poisson(self) -> None:
        if not self.is_poisson:
            text = (
                f"With no horizon only Poisson arrivals have an exact answer, and these are "
                f"{self.arrivals.title}: choose Poisson under Arrivals, or simulate a long horizon."
            )
            raise Refusal("ruin.not_poisson", text, "arrivals")

    def net(self, cover: Cover | None) -> "RiskModel":
        """The claims kept, and the premium left after paying for the cover."""
        if cover is None or not cover.cedes:
            return self
        ceded = cover.ceded_mean(self.severity)
        if math.isinf(ceded):
            text = (
                "The expected recoveries are infinite, so the cover has no price: cede a limited layer only."
            )
            raise Refusal("ruin.infinite_mean", text, "limit")
        cost = (1 + cover.loading) * self.arrivals.rate * ceded
        return RiskModel(cover.retained_law(self.severity), self.arrivals, self.premium_rate - cost)


def stop_loss(severity: Severity, amounts: FloatArray) -> FloatArray:
    """E (X - x)+ at ascending amounts. Summed from the far end, so that it keeps its digits there."""
    areas = severity.integrals(np.append(amounts, math.inf))
    return np.cumsum(areas[::-1])[::-1]


def check_capital(capital: float) -> None:
    if not 0 <= capital < math.inf:
        raise Refusal("ruin.capital", "The capital must be an amount of 0 or more.", "capital")
