"""The estimators of xi that are followed across thresholds. Each has a plot and a row in the table."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

from engine.core.arrays import IntArray
from engine.tails.hill import hill
from engine.tails.index import corrected_hill, moment, pickands
from engine.tails.paths import ThresholdPath
from engine.tails.ranked import Ranked
from engine.tails.second_order import second_order


@dataclass(frozen=True)
class Estimator:
    """`path` takes values of k and a level. A `positive` estimator assumes xi > 0."""

    key: str
    title: str
    path: Callable[[Ranked, IntArray, float], ThresholdPath]
    help: str
    positive: bool = False
    claims_per_k: int = 1

    def largest_k(self, ranked: Ranked) -> int:
        """The most that leaves a threshold above 0, which a logarithmic axis needs too."""
        return (ranked.count_above(0) - 1) // self.claims_per_k


_bias = lru_cache(maxsize=2)(second_order)

HILL = Estimator(
    "hill",
    "Hill",
    hill,
    "Hill's estimate of xi = 1/alpha from the claims above each threshold. Look for a level stretch and put "
    "the threshold at its left end; a wide gap from the corrected estimate means it is too low. The estimate "
    "is positive on any data, so it cannot show that a tail is heavy, and the band holds only where the path "
    "is level.",
    positive=True,
)
CORRECTED_HILL = Estimator(
    "corrected_hill",
    "Corrected Hill",
    lambda ranked, counts, level: corrected_hill(ranked, counts, _bias(ranked), level),
    "Hill's estimate less its leading bias, so it should stay level down to lower thresholds. Where the two "
    "part, the threshold is too low for a Pareto fit. The correction is estimated from all claims, the small "
    "ones included.",
    positive=True,
)
MOMENT = Estimator(
    "moment",
    "Moment",
    moment,
    "An estimate of xi that can take either sign, so it can show whether the tail is heavy. Look for a "
    "level stretch. If the band there lies above 0 the tail is heavy; if it lies well below Hill's "
    "estimate, a Pareto fit is too severe.",
)
PICKANDS = Estimator(
    "pickands",
    "Pickands",
    pickands,
    "An estimate of xi of either sign from only three claims, of ranks k, 2k and 4k, placed at the "
    "smallest. A deductible does not change it, but it is far noisier than Hill's: use it only to check "
    "the sign and rough size of xi.",
    claims_per_k=4,
)
ESTIMATORS = (HILL, CORRECTED_HILL, MOMENT, PICKANDS)
