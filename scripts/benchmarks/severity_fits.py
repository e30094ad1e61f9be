"""The plain families' fits, against scipy on the same claims.

Without the public data, samples of the same size and shape are drawn instead.
"""

import time
import warnings
from collections.abc import Iterator

import numpy as np
from scipy import stats

from engine.core.notices import attempt
from engine.fitting.candidates import fit_severity
from engine.fitting.plain.registry import PLAIN
from engine.fitting.sample import Sample
from scripts.benchmarks._claims import public_claims
from scripts.benchmarks._ratio import Ratio, Shortfall

_PEERS = {
    "weibull": stats.weibull_min,
    "lomax": stats.lomax,
    "burr": stats.burr12,
    "frechet": stats.invweibull,
}


def _against_scipy() -> Iterator[Ratio]:
    name, amounts = public_claims("soa", 75_789, 2.0)
    excesses = amounts[amounts > amounts.min()] - amounts.min()
    ours, theirs, shortfall = 0.0, 0.0, 0.0
    for key, peer in _PEERS.items():
        start = time.process_time()
        loglik = fit_severity(key, Sample.of(excesses)).loglik
        middle = time.process_time()
        with warnings.catch_warnings(action="ignore"):
            parameters = peer.fit(excesses, floc=0)
        ours, theirs = ours + middle - start, theirs + time.process_time() - middle
        reached = float(peer.logpdf(excesses, *parameters).sum())
        shortfall = max(shortfall, np.inf if loglik is None else reached - loglik)
    yield Ratio(f"Weibull, Lomax, Burr, Fréchet on {name} excesses", ours, theirs, "scipy", 0.1)
    yield Shortfall("Log-likelihood below scipy's, worst of the four", shortfall, 1e-6, "rounding")


def measure() -> Iterator[Ratio]:
    yield from _against_scipy()
    name, amounts = public_claims("danish", 2167, 1.3)
    start = time.process_time()
    sample = Sample.of(amounts, 1.0)
    for candidate in PLAIN:
        attempt(fit_severity, candidate.key, sample)
    yield Ratio(f"All plain families, {name}", time.process_time() - start, 1.0)
