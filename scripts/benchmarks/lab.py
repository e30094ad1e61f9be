"""A lab study of the generalised Pareto fit, against the same loop over scipy.stats.

scipy's loop only fits. Each study also gives every fit its interval, and the profile one costs more than
the fit itself.
"""

import timeit
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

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
    baseline = timeit.timeit(_scipy_loop, number=1)
    ruin = replace(_STUDY, target="ruin", estimators=("pot",))
    for name, study in (("ruin estimates", ruin), ("profile intervals", _STUDY)):
        seconds = timeit.timeit(partial(run_study, study), number=1)
        yield Ratio(f"Lab, {study.samples:,} GPD fits with {name}", seconds, baseline, "scipy", 0.1)
