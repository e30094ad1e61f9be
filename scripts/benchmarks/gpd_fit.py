"""The generalised Pareto fit and its stability path, against scipy on the same claims.

Without the public data, samples of the same size and shape are drawn instead.
"""

import timeit
from collections.abc import Callable, Iterator

from scipy.stats import genpareto

from engine.tails.gpd_fit import fit_gpd
from engine.tails.ranked import Ranked, default_threshold, rank
from engine.tails.stability import gpd_path, path_thresholds
from scripts.benchmarks._claims import public_claims
from scripts.benchmarks._ratio import Ratio

_PATH_THRESHOLDS = 100


def _claims(name: str, count: int, alpha: float) -> tuple[str, Ranked]:
    shown, amounts = public_claims(name, count, alpha)
    return shown, rank(amounts)


def _seconds(work: Callable[[], object], repeats: int) -> float:
    return min(timeit.repeat(work, number=1, repeat=repeats))


def _scipy_fit(ranked: Ranked, threshold: float) -> object:
    return genpareto.fit(ranked.amounts[: ranked.count_above(threshold)] - threshold, floc=0)


def _fit_ratio(name: str, ranked: Ranked, threshold: float, target: float) -> Ratio:
    return Ratio(
        f"GPD fit, {name}, {ranked.count_above(threshold):,} claims",
        _seconds(lambda: fit_gpd(ranked, threshold), 30),
        _seconds(lambda: _scipy_fit(ranked, threshold), 3),
        "scipy",
        target,
    )


def measure() -> Iterator[Ratio]:
    name, danish = _claims("danish", 2167, 1.3)
    yield _fit_ratio(name, danish, 10.0, 1 / 20)
    every = path_thresholds(danish)
    thresholds = every[:: len(every) // _PATH_THRESHOLDS]
    yield Ratio(
        f"Stability path, {name}, {len(thresholds)} thresholds",
        _seconds(lambda: gpd_path(danish, thresholds), 5),
        _seconds(lambda: [_scipy_fit(danish, threshold) for threshold in thresholds], 1),
        "scipy",
        0.033,
    )
    name, soa = _claims("soa", 75_789, 2.0)
    for threshold in (default_threshold(soa), float(soa.amounts[-1])):
        yield _fit_ratio(name, soa, threshold, 1.0)
