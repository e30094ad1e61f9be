"""A lab study of the generalised Pareto fit, against the same loop over scipy.stats.

The lab also works out a profile-likelihood interval for every fit, which scipy's loop does not.
"""

import time
from collections.abc import Iterator

import numpy as np
from scipy.stats import genpareto, pareto

from engine.lab.run import run_study
from engine.lab.study import LabStudy
from scripts.benchmarks._ratio import Ratio

_STUDY = LabStudy(estimators=("gpd_ml",), n=1000, samples=1000, k=100)


def _scipy_loop() -> None:
    rng = np.random.default_rng(_STUDY.seed)
    for _ in range(_STUDY.samples):
        claims = np.sort(pareto.rvs(2.0, size=_STUDY.n, random_state=rng))
        genpareto.fit(claims[-_STUDY.k :] - claims[-_STUDY.k - 1], floc=0)


def measure() -> Iterator[Ratio]:
    start = time.perf_counter()
    run_study(_STUDY)
    middle = time.perf_counter()
    _scipy_loop()
    name = f"Lab, {_STUDY.samples:,} samples of {_STUDY.n:,} claims, a GPD fit each"
    yield Ratio(name, middle - start, time.perf_counter() - middle, "scipy", 0.1)
