"""Fits to the same claims compared: information criteria, and likelihood ratios of nested laws."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import permutations
from typing import Literal

from scipy.special import chdtrc

from engine.core.notices import Refusal
from engine.fitting.fit import SeverityFit

Criterion = Literal["aic", "bic"]

_TIE = 2.0
# Below this, two log-likelihoods differ by the optimiser's tolerance alone.
_NO_GAIN = 1e-6
_INSIDE = {("exponential", "gamma"), ("exponential", "weibull"), ("lomax", "burr")}
_LIMITS = {("exponential", "lomax"), ("weibull", "burr")}
_TRUNCATED_LIMITS = {("pareto1", "lognormal"), ("pareto1", "weibull"), ("pareto1", "lomax")}


@dataclass(frozen=True)
class Place:
    """`behind` is the criterion less the best fit's."""

    fit: SeverityFit
    behind: float

    @property
    def tied(self) -> bool:
        return self.behind < _TIE


@dataclass(frozen=True)
class LikelihoodRatio:
    """With `halved`, the small law is a limit of the big one, and half of all samples give a ratio of 0."""

    small: SeverityFit
    big: SeverityFit
    statistic: float
    halved: bool

    @property
    def p(self) -> float:
        tail = float(chdtrc(1, self.statistic))
        return tail / 2 if self.halved and self.statistic > 0 else tail


def _check_same_claims(fits: Sequence[SeverityFit]) -> None:
    if len({(fit.n, fit.lower) for fit in fits}) > 1:
        raise Refusal(
            "fit.different_claims",
            "These laws were fitted to different claims, so their likelihoods cannot be compared: fit them "
            "above one threshold.",
        )


def ranking(fits: Sequence[SeverityFit], criterion: Criterion = "aic") -> tuple[Place, ...]:
    """Best first. Fits on a boundary, and those with no likelihood, have no place."""
    scores = [(fit.aic if criterion == "aic" else fit.bic, fit) for fit in fits if fit.status == "ok"]
    ordered = [(score, fit) for score, fit in scores if score is not None]
    # Lomax and the GPD are often one law: rounding error must not decide which comes first.
    ordered.sort(key=lambda each: round(each[0], 6))
    _check_same_claims([fit for _, fit in ordered])
    return tuple(Place(fit, max(score - ordered[0][0], 0.0)) for score, fit in ordered)


def _is_nested(small: SeverityFit, big: SeverityFit) -> bool:
    pair = small.key, big.key
    return pair in _INSIDE | _LIMITS or (pair in _TRUNCATED_LIMITS and small.lower > 0)


def likelihood_ratio(small: SeverityFit, big: SeverityFit) -> LikelihoodRatio:
    """A fit on a boundary enters with its supremum."""
    if not _is_nested(small, big) or small.loglik is None or big.loglik is None:
        cause = f"No likelihood-ratio test holds for {small.title} within {big.title}: compare them by BIC."
        raise Refusal("fit.not_nested", cause)
    _check_same_claims((small, big))
    gain = big.loglik - small.loglik
    return LikelihoodRatio(
        small, big, 2 * gain if gain > _NO_GAIN else 0.0, (small.key, big.key) not in _INSIDE
    )


def likelihood_ratios(fits: Sequence[SeverityFit]) -> tuple[LikelihoodRatio, ...]:
    """Every test that holds among the fits, of a small law that has a maximum."""
    pairs = permutations(fits, 2)
    return tuple(likelihood_ratio(*pair) for pair in pairs if _is_nested(*pair) and pair[0].status == "ok")
