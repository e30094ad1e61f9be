"""The bootstrap of the Taylor-Ashe triangle beside chainladder, from triangle to total reserves by path."""

import timeit
from collections.abc import Iterator
from importlib.util import find_spec

import numpy as np

from engine.reserving.bootstrap import odp_bootstrap
from engine.reserving.triangle import Triangle
from scripts.benchmarks._ratio import Ratio

_PATHS = 10_000


def measure() -> Iterator[Ratio]:
    if find_spec("chainladder") is None:
        print("chainladder is not installed, so the timing beside it is skipped: scripts/benchmark --peers")
        return
    import chainladder

    sample = chainladder.load_sample("genins")
    triangle = Triangle.of_rows([row[~np.isnan(row)].tolist() for row in sample.values[0, 0]])

    def ours() -> float:
        return odp_bootstrap(triangle, _PATHS, 1).mean

    def theirs() -> float:
        resampler = chainladder.BootstrapODPSample(n_sims=_PATHS, hat_adj=False, random_state=1)
        reserves = chainladder.Chainladder().fit(resampler.fit_transform(sample)).ibnr_
        return float(reserves.sum("origin").values.mean())

    # This also warms both up, so that chainladder's compiling is not timed.
    if abs(ours() / theirs() - 1) > 0.02:
        raise ValueError("the two bootstraps disagree on the mean reserve")
    yield Ratio(
        f"Bootstrap of Taylor-Ashe, {_PATHS:,} paths",
        min(timeit.repeat(ours, number=1, repeat=3)),
        min(timeit.repeat(theirs, number=1, repeat=3)),
        "chainladder",
        1 / 20,
    )
