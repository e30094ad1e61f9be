"""The four smooth composites as candidates."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from engine.core.arrays import FloatArray
from engine.core.formats import Kind, money, parameter
from engine.core.notices import Notice, Refusal, attempt, info, warning
from engine.core.progress import Progress, part
from engine.distributions.composites import (
    COORAY_ANANDA_SCORE,
    Composite,
    CoorayAnanda,
    LognormalBurr,
    LognormalLomax,
    LognormalPareto,
)
from engine.fitting.composite import likelihood
from engine.fitting.composite.likelihood import INDEX, SCALE, SIGMA, TAU, THETA, Evidence, Shape
from engine.fitting.composite.search import Search, TailStarts
from engine.fitting.fit import Candidate, Estimate, FitOptions, SeverityFit, delta_errors, estimates_of
from engine.fitting.plain.registry import PLAIN
from engine.fitting.sample import Bands, Data, Sample

_FEWEST_CLAIMS = 30
_CLAIMS_A_SIDE = 10
_MOST_STAND_INS = 20_000


@dataclass(frozen=True, eq=False)
class CompositeFit(SeverityFit):
    """`theta` is where the search ended, also on a boundary. `profile` is the best loglik at `thetas`.

    `plain` is the tail's family fitted alone to the same claims, unless that was refused.
    """

    theta: float = 0.0
    thetas: FloatArray = field(default_factory=lambda: np.empty(0))
    profile: FloatArray = field(default_factory=lambda: np.empty(0))
    plain: SeverityFit | None = None


@dataclass(frozen=True)
class _Fitter:
    """`parameters` gives the law's from theta, sigma, the tail index, the scale and tau."""

    family: type[Composite]
    plain: str
    shape: Shape
    moving: tuple[int, ...]
    parameters: Callable[[float, float, float, float, float], tuple[float, ...]]
    tail_starts: TailStarts = lambda theta, index, logs: [(0.0, 0.0)]

    def __call__(self, data: Data, options: FitOptions, progress: Progress) -> CompositeFit:
        title, moving = self.family.title, list(self.moving)
        _check(data, title, len(moving))
        amounts = np.sort(data.amounts) if isinstance(data, Sample) else _stand_ins(data)
        unit = math.exp(np.log(amounts).mean())
        low, high = _theta_range(amounts, options)
        evidence, span = Evidence.of(data, unit), (math.log(low / unit), math.log(high / unit))
        searching = part(progress, 0.0, 0.9)
        summit = Search(
            self.shape, self.tail_starts, self.moving, evidence, np.log(amounts / unit), span, searching
        ).run()
        beside = next(candidate for candidate in PLAIN if candidate.key == self.plain)
        plain = attempt(beside.fit, data, options, part(progress, 0.9, 1.0))
        fit = CompositeFit(
            self.family.key,
            title,
            data.n,
            len(moving),
            summit.loglik,
            data.lower,
            theta=unit * math.exp(summit.point[THETA]),
            thetas=unit * np.exp(summit.log_thetas),
            profile=summit.profile,
            plain=None if isinstance(plain, Refusal) else plain,
        )
        if summit.covariance is None:
            text = (
                f"{title} has no best fit to these claims: at theta = {money(fit.theta)}, {summit.edge}. "
                "Use another law, or another range for theta."
            )
            notices = (warning("fit.boundary", text, title), *_beaten(fit))
            return replace(fit, limit_model="edge", notices=notices)

        def law_at(working: FloatArray) -> Composite:
            point = np.zeros(len(summit.point))
            point[moving] = working
            point[[THETA, SCALE]] += math.log(unit)
            return self.family(*self.parameters(*np.exp(point)))

        working, covariance = summit.point[moving], summit.covariance
        law = law_at(working)
        weight_error = float(delta_errors(lambda at: law_at(at).weight, working, covariance))
        held = self.shape.sigma_by_index is not None
        weight = Estimate("weight", "Body weight", Kind.PERCENT, law.weight, None if held else weight_error)
        return replace(
            fit,
            law=law,
            estimates=(*estimates_of(law_at, working, covariance), weight),
            working=working,
            covariance=covariance,
            law_at=law_at,
            notices=(*_beaten(fit), *_cautions(fit, law, data, options)),
        )


def _check(data: Data, title: str, parameters: int) -> None:
    if data.n < _FEWEST_CLAIMS:
        cause = f"{title} needs {_FEWEST_CLAIMS} claims or more, and there are {data.n}: use a plain law."
        raise Refusal("fit.too_few", cause, "threshold")
    if isinstance(data, Bands):
        if len(data.counts) <= parameters or np.count_nonzero(data.counts) < 2:
            cause = f"{title} needs {parameters + 1} bands or more, with claims in two: use a plain law."
            raise Refusal("fit.too_few", cause, "bands")
    elif len(np.unique(data.exact)) < parameters:
        cause = f"{title} needs {parameters} different amounts that are not censored: use a plain law."
        raise Refusal("fit.too_few", cause, "threshold")
    elif np.array_equal(data.amounts, data.thresholds):
        raise Refusal("fit.at_threshold", "Every claim equals its threshold: check the thresholds.")


def _stand_ins(bands: Bands) -> FloatArray:
    """Ascending amounts spread through the bands. They place the starts; the likelihood never sees them."""
    edges = np.array(bands.edges)
    edges[0] = edges[0] or edges[1] / 4
    edges[-1] = edges[-1] if math.isfinite(edges[-1]) else edges[-2] * 4
    ranks = np.linspace(0.5, bands.n - 0.5, min(bands.n, _MOST_STAND_INS))
    return np.asarray(np.exp(np.interp(ranks, np.cumsum([0, *bands.counts]), np.log(edges))))


def _theta_range(amounts: FloatArray, options: FitOptions) -> tuple[float, float]:
    if options.theta_range is None:
        low, high = float(amounts[_CLAIMS_A_SIDE - 1]), float(amounts[-_CLAIMS_A_SIDE])
        if not low < high:
            cause = "Nearly all the claims are equal, so no body can be told from a tail: use a plain law."
            raise Refusal("fit.too_few", cause, "threshold")
        return low, high
    low, high = options.theta_range
    if not 0 < low < high < math.inf:
        cause = "The range of theta must run from an amount above 0 to a larger one."
        raise Refusal("fit.theta_range", cause, "theta_range")
    if high <= amounts[0] or low >= amounts[-1]:
        cause = (
            f"The range of theta leaves no claim in the {'body' if high <= amounts[0] else 'tail'}: "
            f"put it between {money(amounts[0])} and {money(amounts[-1])}."
        )
        raise Refusal("fit.theta_range", cause, "theta_range")
    return low, high


def _beaten(fit: CompositeFit) -> list[Notice]:
    plain = fit.plain
    if plain is None or plain.status != "ok" or plain.aic is None or fit.aic is None:
        return []
    if fit.status == "ok" and plain.aic >= fit.aic:
        return []
    if fit.status != "ok":
        text = f"{plain.title} alone has a best fit, with AIC {plain.aic:,.1f}: try it for {fit.title}."
        return [info("fit.plain_beside", text, fit.title)]
    text = (
        f"{plain.title} alone fits better than {fit.title}, with AIC {plain.aic:,.1f} against "
        f"{fit.aic:,.1f}: prefer the plain law."
    )
    return [warning("fit.plain_better", text, fit.title)]


def _cautions(fit: CompositeFit, law: Composite, data: Data, options: FitOptions) -> list[Notice]:
    title, notices = fit.title, []
    exact = len(data.exact) if isinstance(data, Sample) else data.n
    if exact < 10 * fit.n_params:
        text = f"{title} has {fit.n_params} parameters for {exact} uncensored claims: prefer a simpler law."
        notices.append(warning("fit.few_claims", text, title))
    if options.theta_range is not None:
        low, high = (money(each) for each in options.theta_range)
        text = (
            f"{title} is the best fit with theta between {low} and {high} only: clear the range to see "
            "whether there is a higher peak."
        )
        notices.append(info("fit.theta_limited", text, title))
    text = (
        f"The tail index of {title}, {parameter(law.tail_index)}, is set by the bulk of the claims: compare "
        "it with the estimates in Tail before pricing a high layer."
    )
    rough = (
        f"The standard errors of {title} are good to about {20 if isinstance(law, LognormalBurr) else 10}%, "
        "since the likelihood's curvature jumps wherever theta passes a claim."
    )
    return [*notices, info("fit.bulk_index", text, title), info("fit.rough_errors", rough, title)]


_FITTERS = (
    _Fitter(
        CoorayAnanda,
        "pareto1",
        Shape(likelihood.pareto_curves, likelihood.pareto_slope, COORAY_ANANDA_SCORE),
        (THETA, INDEX),
        lambda theta, sigma, index, scale, tau: (theta, index),
    ),
    _Fitter(
        LognormalPareto,
        "pareto1",
        Shape(likelihood.pareto_curves, likelihood.pareto_slope),
        (THETA, SIGMA, INDEX),
        lambda theta, sigma, index, scale, tau: (theta, sigma, index),
    ),
    _Fitter(
        LognormalLomax,
        "lomax",
        Shape(likelihood.lomax_curves, likelihood.lomax_slope),
        (THETA, SIGMA, INDEX, SCALE),
        lambda theta, sigma, index, scale, tau: (theta, sigma, index, index * scale - theta),
        lambda theta, index, logs: [(theta - index, 0.0)],
    ),
    _Fitter(
        LognormalBurr,
        "burr",
        Shape(likelihood.burr_curves, likelihood.burr_slope),
        (THETA, SIGMA, INDEX, SCALE, TAU),
        lambda theta, sigma, index, scale, tau: (theta, sigma, index / tau, tau, scale),
        lambda theta, index, logs: [
            (theta - 1, 0.0),
            (theta + math.log(0.8), math.log(4)),
            (logs[len(logs) // 10], math.log(15)),
        ],
    ),
)
COMPOSITES = tuple(Candidate(each.family.key, each.family.title, "composite", each) for each in _FITTERS)
