"""A risk profile, what it costs a layer, and the credibility of the layer's own record."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from engine.core.arrays import FloatArray
from engine.core.notices import Refusal
from engine.core.progress import Progress, silent
from engine.distributions.frequency import Frequency
from engine.distributions.severity import Severity
from engine.fitting.model import LossModel
from engine.pricing.exposure.curve import Curve
from engine.pricing.layer import Layer
from engine.pricing.price import price_layer


@dataclass(frozen=True)
class RiskBand:
    """Risks of about one sum insured, and their premium for the treaty year."""

    sum_insured: float
    premium: float

    def __post_init__(self) -> None:
        if not 0 < self.sum_insured < math.inf:
            raise Refusal("exposure.sum_insured", "A sum insured must be above 0.", "sum_insured")
        if not 0 <= self.premium < math.inf:
            raise Refusal("exposure.premium", "A premium must be 0 or more.", "premium")


def _check_credibility(k: float) -> None:
    if not 0 <= k < math.inf:
        raise Refusal("exposure.k", "The claims for half credibility must be 0 or more.", "k")


def _check_loss_ratio(loss_ratio: float) -> None:
    if not 0 <= loss_ratio < math.inf:
        raise Refusal("exposure.loss_ratio", "The loss ratio must be 0% or more.", "loss_ratio")


@dataclass(frozen=True)
class ExposureChoices:
    """`c` counts for a Swiss Re curve, `b` and `g` for any other. `k` has no default: it is a judgement."""

    bands: tuple[RiskBand, ...] = ()
    loss_ratio: float = 0.6
    family: Literal["swiss_re", "mbbefd"] = "swiss_re"
    c: float = 3.0
    b: float = 3.67
    g: float = 30.6
    k: float | None = None
    claims_from: Literal["model", "profile"] = "model"

    def __post_init__(self) -> None:
        Curve.swiss_re(self.c)
        Curve(self.b, self.g)
        _check_loss_ratio(self.loss_ratio)
        _check_credibility(self.k or 0.0)

    @property
    def curve(self) -> Curve:
        return Curve.swiss_re(self.c) if self.family == "swiss_re" else Curve(self.b, self.g)


@dataclass(frozen=True)
class Profile:
    bands: tuple[RiskBand, ...]
    loss_ratio: float
    curve: Curve

    def __post_init__(self) -> None:
        if not self.bands:
            raise Refusal("exposure.no_bands", "There is no risk profile yet: paste its bands.", "bands")
        _check_loss_ratio(self.loss_ratio)

    @property
    def sums_insured(self) -> FloatArray:
        return np.array([band.sum_insured for band in self.bands], dtype=np.float64)

    @property
    def losses(self) -> FloatArray:
        return self.loss_ratio * np.array([band.premium for band in self.bands], dtype=np.float64)

    @property
    def claims(self) -> FloatArray:
        """Each band's expected number a year, of any size."""
        return self.losses / (self.curve.mean * self.sums_insured)

    def shares(self, layer: Layer) -> FloatArray:
        """Of each band's expected loss, what falls in the layer before annual terms."""
        return self.curve.share_between(layer.retention / self.sums_insured, layer.top / self.sums_insured)

    def band_costs(self, layer: Layer) -> FloatArray:
        return self.losses * self.shares(layer)

    def claims_reaching(self, layer: Layer) -> float:
        """A year."""
        degrees = layer.retention / self.sums_insured
        return float(self.claims @ (self.curve.sf(degrees) * (degrees < 1)))


@dataclass(frozen=True)
class _ProfileClaim(Severity):
    """A claim from any band, so that annual terms can be priced as they are for a fitted law."""

    profile: Profile

    @property
    def support(self) -> tuple[float, float]:
        return 0.0, float(self.profile.sums_insured.max())

    @property
    def _kinks(self) -> tuple[float, ...]:
        return tuple(np.unique(self.profile.sums_insured).tolist())

    def _bands(self) -> Iterator[tuple[float, float]]:
        claims = self.profile.claims
        return zip((claims / claims.sum()).tolist(), self.profile.sums_insured.tolist(), strict=True)

    def _sf(self, x: FloatArray) -> FloatArray:
        sf = self.profile.curve.sf
        return np.minimum(sum(share * sf(x / size) * (x < size) for share, size in self._bands()), 1.0)

    def _sf_at_least(self, x: FloatArray) -> FloatArray:
        return self._sf(np.nextafter(x, -math.inf))

    def _log_sf(self, x: FloatArray) -> FloatArray:
        return np.log(self._sf(x))

    def _log_pdf(self, x: FloatArray) -> FloatArray:
        pdf = self.profile.curve.pdf
        return np.log(sum(share * pdf(x / size) * (x < size) / size for share, size in self._bands()))

    def _at_log_sf(self, level: FloatArray) -> FloatArray:
        low, high = np.zeros_like(level), np.full_like(level, self.support[1])
        for _ in range(64):
            middle = (low + high) / 2
            fallen = self._log_sf(middle) <= level
            low, high = np.where(fallen, low, middle), np.where(fallen, middle, high)
        return high

    def _layer_means(self, retentions: FloatArray, limits: FloatArray) -> FloatArray:
        curve, means = self.profile.curve, np.zeros_like(retentions)
        for share, size in self._bands():
            means += share * size * curve.share_between(retentions / size, (retentions + limits) / size)
        return curve.mean * means


def exposure_cost(profile: Profile, layer: Layer, progress: Progress = silent) -> float:
    """A year, after annual terms. Those take the profile's claims to be Poisson in number."""
    cost = float(profile.band_costs(layer).sum())
    if cost == 0 or not layer.has_annual_terms:
        return cost
    model = LossModel(_ProfileClaim(profile), Frequency(float(profile.claims.sum())))
    return price_layer(model, layer, progress=progress).expected_loss


def credibility(expected_claims: float, k: float) -> float:
    """Of a record in which that many claims were expected to reach the layer."""
    _check_credibility(k)
    if not 0 <= expected_claims < math.inf:
        raise Refusal("exposure.expected_claims", "The expected number of claims must be 0 or more.")
    if expected_claims + k == 0:
        raise Refusal("exposure.k", "No claim is expected, so the claims for half credibility cannot be 0.")
    return expected_claims / (expected_claims + k)


def blend(weight: float, burning_cost: float, exposure: float) -> float:
    if not 0 <= burning_cost < math.inf:
        raise Refusal("exposure.burning_cost", "The burning cost must be an amount of 0 or more.")
    return weight * burning_cost + (1 - weight) * exposure
