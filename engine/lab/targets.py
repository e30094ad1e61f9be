"""What a study can aim at: the truth of each target, its settings and its estimators."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from engine.core.arrays import FloatArray
from engine.core.formats import Kind, parameter, plain
from engine.core.notices import Refusal
from engine.distributions.severity import Severity
from engine.lab import estimators
from engine.lab.estimators import LabEstimator
from engine.lab.laws import true_xi
from engine.lab.study import LabStudy, Series, Swept
from engine.pricing.principles.claim import ClaimRisk
from engine.ruin.arrivals import Poisson
from engine.ruin.asymptotic import asymptotic_ruin
from engine.ruin.dependence.periods import Arma, PeriodModel, PoissonAr1, PoissonMa1
from engine.ruin.exact import quick_ruin
from engine.ruin.model import RiskModel


@dataclass(frozen=True)
class Setting:
    """A field of `LabStudy`. With `series`, only those kinds of series read it."""

    label: str
    kind: Kind
    help: str
    series: tuple[Series, ...] = ()


_COUNTS: tuple[Series, ...] = ("poisson_ar", "poisson_ma")

SERIES: dict[Series, str] = {
    "arma": "Independent or ARMA results",
    "poisson_ar": PoissonAr1.title,
    "poisson_ma": PoissonMa1.title,
}
SETTINGS: dict[str, Setting] = {
    "n": Setting("Sample size", Kind.COUNT, "The claims in one sample, or the periods in one series."),
    "k": Setting(
        "Largest claims, k", Kind.COUNT, "The claims above the threshold. Pickands' estimate reads 4k."
    ),
    "chance": Setting("Chance of exceedance", Kind.PROBABILITY, "The chance that one claim exceeds it."),
    "distortion": Setting("Distortion p", Kind.NUMBER, "1 gives the net premium; more loads the tail."),
    "retention": Setting("Retention", Kind.MONEY, "Where the layer starts, on each claim."),
    "limit": Setting("Limit", Kind.MONEY, "The most that the layer pays on one claim."),
    "capital": Setting("Capital", Kind.MONEY, "The surplus at the start."),
    "rho": Setting("Premium per claim", Kind.MONEY, "It must exceed the mean claim."),
    "series": Setting("Series", Kind.TEXT, "How one period depends on those before it."),
    "premium_rate": Setting("Premium a period", Kind.MONEY, "It must exceed a period's mean claims."),
    "ar": Setting("AR coefficients", Kind.TEXT, "The weights of earlier results.", ("arma",)),
    "ma": Setting("MA coefficients", Kind.TEXT, "The weights of earlier shocks.", ("arma",)),
    "rate": Setting("Claims a period", Kind.NUMBER, "The mean of the Poisson count.", _COUNTS),
    "recurrence": Setting("Chance of recurring", Kind.PERCENT, "That a claim recurs next period.", _COUNTS),
    "block": Setting("Block length", Kind.COUNT, "The periods summed into one block."),
}


def _claims(law: Severity, study: LabStudy, rng: np.random.Generator, n: int) -> FloatArray:
    return law.sample(rng, n)


@dataclass(frozen=True)
class Target:
    """`settings` and `sweeps` are keys of `SETTINGS`. `truth` refuses a law that has none.

    With `own_truth`, which takes a sample's threshold, figures are of estimate / that truth.
    `exact` is what the truth only approximates.
    """

    title: str
    kind: Kind
    settings: tuple[str, ...]
    sweeps: tuple[Swept, ...]
    estimators: dict[str, LabEstimator]
    truth: Callable[[Severity, LabStudy], float]
    own_truth: Callable[[Severity, LabStudy, float], float] | None = None
    exact: Callable[[Severity, LabStudy], float] | None = None
    draw: Callable[[Severity, LabStudy, np.random.Generator, int], FloatArray] = _claims


def _quantile(law: Severity, study: LabStudy) -> float:
    if not 0 < study.chance < 1:
        raise Refusal("lab.chance", "The chance of exceedance must lie between 0% and 100%.", "chance")
    return float(law.isf(study.chance))


def _ph_ratio(law: Severity, study: LabStudy) -> float:
    if not 1 <= study.distortion < math.inf:
        raise Refusal("ph.distortion", "The distortion p must be 1 or more: raise it.", "distortion")
    if study.distortion >= law.tail_index:
        cure = f"choose p below {parameter(law.tail_index)}" if law.tail_index > 1 else "take a lighter tail"
        cause = f"This law's own premium at p = {plain(study.distortion, 4)} is infinite: {cure}."
        raise Refusal("lab.infinite_truth", cause, "distortion")
    return 1.0


def _ph_premium(law: Severity, study: LabStudy, retention: float) -> float:
    if retention >= law.support[1]:
        raise Refusal("lab.nothing_above", "The law has no claims above the retention: raise k.", "k")
    return ClaimRisk(law, retention).distorted_mean(lambda log_sf: log_sf / study.distortion)


def _layer_mean(law: Severity, study: LabStudy) -> float:
    layer = estimators.layer_of(study)
    mean = law.layer_moment(layer.retention, layer.limit)
    if math.isinf(mean):
        raise Refusal("lab.infinite_truth", "This law's mean is infinite: give the layer a limit.", "limit")
    return mean


def _risk_model(law: Severity, study: LabStudy) -> RiskModel:
    if math.isinf(law.mean):
        cause = "This law's mean is infinite, so ruin is certain at any premium: take a lighter tail."
        raise Refusal("lab.infinite_truth", cause, "law")
    if not law.mean < study.rho < math.inf:
        cause = f"The premium per claim must exceed the law's mean claim of {plain(law.mean, 4)}: raise it."
        raise Refusal("ruin.no_net_profit", cause, "rho")
    model = RiskModel(law, Poisson(1.0), study.rho)
    if not model.heavy:
        cause = "The ruin estimators are for heavy tails, and this law is light or capped: choose another."
        raise Refusal("ruin.light_tail", cause, "law")
    return model


def _periods(study: LabStudy) -> PeriodModel:
    if study.series == "arma":
        return Arma(study.ar, study.ma)
    return (PoissonAr1 if study.series == "poisson_ar" else PoissonMa1)(study.rate, study.recurrence)


TARGETS: dict[str, Target] = {
    "tail_index": Target(
        "Tail shape xi",
        Kind.PARAMETER,
        ("k",),
        ("k", "n"),
        estimators.OF_TAIL_INDEX,
        lambda law, _: true_xi(law),
    ),
    "quantile": Target(
        "High quantile", Kind.MONEY, ("k", "chance"), ("k", "n"), estimators.OF_QUANTILE, _quantile
    ),
    "ph_premium": Target(
        "Proportional hazard premium",
        Kind.MONEY,
        ("k", "distortion"),
        ("k", "n", "distortion"),
        estimators.OF_PH_PREMIUM,
        _ph_ratio,
        own_truth=_ph_premium,
    ),
    "layer": Target(
        "Layer loss per claim",
        Kind.MONEY,
        ("k", "retention", "limit"),
        ("k", "n"),
        estimators.OF_LAYER,
        _layer_mean,
    ),
    "ruin": Target(
        "Chance of ruin",
        Kind.PROBABILITY,
        ("k", "capital", "rho"),
        ("k", "n"),
        estimators.OF_RUIN,
        lambda law, study: asymptotic_ruin(_risk_model(law, study), study.capital),
        exact=lambda law, study: quick_ruin(_risk_model(law, study), study.capital, 1 << 13),
    ),
    "adjustment": Target(
        "Adjustment coefficient",
        Kind.PARAMETER,
        ("series", "premium_rate", "ar", "ma", "rate", "recurrence", "block"),
        ("block", "n"),
        estimators.OF_ADJUSTMENT,
        lambda law, study: _periods(study).coefficient(law, study.premium_rate),
        draw=lambda law, study, rng, n: _periods(study).series(law, study.premium_rate, rng, n),
    ),
}
