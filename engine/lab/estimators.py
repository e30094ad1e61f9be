"""The product's own estimators behind one signature. Nothing is estimated here."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from engine.core.arrays import FloatArray
from engine.core.notices import Refusal, attempt
from engine.core.progress import Progress, silent
from engine.lab.study import LabStudy
from engine.pricing.layer import Layer
from engine.pricing.retention.estimators import PH_ESTIMATORS
from engine.pricing.retention.top import Top, gpd_top, hill_top, net_interval, net_premiums
from engine.ruin.dependence.series import block_estimate
from engine.ruin.estimators import empirical_estimate, pot_estimate
from engine.tails import estimators as paths
from engine.tails.gpd_fit import fit_gpd
from engine.tails.gpd_moments import fit_gpd_by_moments
from engine.tails.intervals import gpd_xi_interval, normal_quantile
from engine.tails.ranked import Ranked, rank
from engine.tails.risk import value_at_risk
from engine.tails.selectors.choices import SelectorChoices
from engine.tails.selectors.registry import SELECTORS, select
from engine.tails.weissman import weissman


class Estimate(NamedTuple):
    value: float
    interval: tuple[float, float] | None = None


@dataclass(frozen=True, eq=False)
class Sample:
    """Claims, or the results of periods. `seed` is for the selectors that resample."""

    values: FloatArray
    seed: int = 0
    _chosen: dict[str, int | Refusal] = field(default_factory=dict, init=False, repr=False)
    _tops: dict[tuple[str, int], Top] = field(default_factory=dict, init=False, repr=False)

    @cached_property
    def ranked(self) -> Ranked:
        return rank(self.values)

    def chosen_k(self, selector: str, progress: Progress = silent) -> int:
        if selector not in self._chosen:
            typed = SELECTORS[selector].typed(SelectorChoices())
            found = attempt(select, self.ranked, selector, typed, self.seed, progress)
            self._chosen[selector] = found if isinstance(found, Refusal) else found.count
        if isinstance(chosen := self._chosen[selector], Refusal):
            raise chosen
        return chosen

    def ph_top(self, key: str, k: int) -> Top:
        """One fit, and one likelihood region, serves every distortion."""
        if (key, k) not in self._tops:
            self._tops[key, k] = PH_ESTIMATORS[key].top(self.ranked, k, self.ranked.threshold_for(k))
        return self._tops[key, k]


Method = Callable[[Sample, LabStudy, int], Estimate]
"""Takes a study with no sweep, and k. It raises `Refusal` where the product would."""


@dataclass(frozen=True)
class LabEstimator:
    """`milliseconds` is the rough cost of one estimate. `interval` names the shipped one, if there is one."""

    title: str
    method: Method
    milliseconds: float
    interval: str
    uses_k: bool = True
    has_pole: bool = False


def _on_path(estimator: paths.Estimator) -> LabEstimator:
    def method(sample: Sample, study: LabStudy, k: int) -> Estimate:
        # A selector counts the claims above a threshold, and Pickands' k is a quarter of those.
        count = k // estimator.claims_per_k if study.selectors else k
        path = estimator.path(sample.ranked, np.array([count]), study.level)
        if math.isnan(path.values[0]):
            cause = f"The {estimator.title} estimate does not exist at k = {count:,}: choose another k."
            raise Refusal("lab.gap", cause, "k")
        return Estimate(float(path.values[0]), (float(path.low[0]), float(path.high[0])))

    return LabEstimator(estimator.title, method, 0.2, "normal")


def _xi_by_likelihood(sample: Sample, study: LabStudy, k: int) -> Estimate:
    fit = fit_gpd(sample.ranked, sample.ranked.threshold_for(k))
    return Estimate(fit.xi, gpd_xi_interval(fit, study.level))


def _xi_by_moments(sample: Sample, study: LabStudy, k: int) -> Estimate:
    fit = fit_gpd_by_moments(sample.ranked, sample.ranked.threshold_for(k))
    if fit.xi_error is None:
        return Estimate(fit.xi)
    reach = normal_quantile(study.level) * fit.xi_error
    return Estimate(fit.xi, (fit.xi - reach, fit.xi + reach))


def _weissman_quantile(sample: Sample, study: LabStudy, k: int) -> Estimate:
    value, low, high = weissman(sample.ranked, k).quantile(study.chance, study.level)
    return Estimate(value, (low, high))


def _gpd_quantile(sample: Sample, study: LabStudy, k: int) -> Estimate:
    found = value_at_risk(fit_gpd(sample.ranked, sample.ranked.threshold_for(k)), study.chance, study.level)
    return Estimate(found.value, found.interval)


def _ph(key: str, milliseconds: float) -> LabEstimator:
    own = PH_ESTIMATORS[key]

    def method(sample: Sample, study: LabStudy, k: int) -> Estimate:
        found = own.estimate(sample.ph_top(key, k), study.distortion, study.level)
        return Estimate(found.premium, found.interval)

    interval = "profile likelihood" if own.by_profile else "normal on the log"
    return LabEstimator(own.title, method, milliseconds, interval, has_pole=True)


def layer_of(study: LabStudy) -> Layer:
    return Layer(math.inf if study.limit is None else study.limit, study.retention)


def _burning_cost(sample: Sample, study: LabStudy, k: int) -> Estimate:
    return Estimate(float(layer_of(study).claim_losses(sample.values).mean()))


def _layer_from(top: Top, study: LabStudy) -> Estimate:
    layer = layer_of(study)
    value = float(net_premiums(top, layer.retention, layer.limit))
    if not top.is_regular:
        return Estimate(value)
    return Estimate(value, net_interval(top, layer.retention, layer.limit, study.level))


def _pareto_layer(sample: Sample, study: LabStudy, k: int) -> Estimate:
    return _layer_from(hill_top(sample.ranked, k), study)


def _gpd_layer(sample: Sample, study: LabStudy, k: int) -> Estimate:
    return _layer_from(gpd_top(sample.ranked, sample.ranked.threshold_for(k)), study)


def _empirical_ruin(sample: Sample, study: LabStudy, k: int) -> Estimate:
    found = empirical_estimate(sample.values, study.rho, study.capital)
    return Estimate(found.psi, found.interval(study.level))


def _pot_ruin(sample: Sample, study: LabStudy, k: int) -> Estimate:
    found = pot_estimate(sample.values, sample.ranked.threshold_for(k), study.rho, study.capital)
    return Estimate(found.psi, found.interval(study.level))


def _by_blocks(sample: Sample, study: LabStudy, k: int) -> Estimate:
    found = block_estimate(sample.values, study.block)
    reach = normal_quantile(study.level) * found.error
    return Estimate(found.coefficient, (max(found.coefficient - reach, 0.0), found.coefficient + reach))


OF_TAIL_INDEX = {
    **{each.key: _on_path(each) for each in paths.ESTIMATORS},
    "gpd_ml": LabEstimator("GPD, likelihood", _xi_by_likelihood, 1.5, "profile likelihood"),
    "gpd_pwm": LabEstimator("GPD, weighted moments", _xi_by_moments, 0.1, "normal"),
}
OF_QUANTILE = {
    "weissman": LabEstimator("Weissman", _weissman_quantile, 0.15, "normal on the log"),
    "gpd_ml": LabEstimator("GPD, likelihood", _gpd_quantile, 1.6, "profile likelihood"),
}
OF_PH_PREMIUM = {"empirical": _ph("empirical", 0.3), "hill": _ph("hill", 1.5), "pot": _ph("pot", 3.0)}
OF_LAYER = {
    "burning_cost": LabEstimator("Burning cost", _burning_cost, 0.05, "", uses_k=False),
    "pareto": LabEstimator("Pareto", _pareto_layer, 2.0, "profile likelihood"),
    "gpd": LabEstimator("Generalised Pareto", _gpd_layer, 3.5, "profile likelihood"),
}
OF_RUIN = {
    "empirical": LabEstimator(
        "Empirical", _empirical_ruin, 0.08, "normal on the log", uses_k=False, has_pole=True
    ),
    "pot": LabEstimator("Peaks over threshold", _pot_ruin, 0.5, "normal on the log", has_pole=True),
}
OF_ADJUSTMENT = {"block": LabEstimator("Block estimator", _by_blocks, 0.1, "normal", uses_k=False)}
