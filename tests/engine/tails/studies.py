"""Studies of plain amounts, for the tests of the tail."""

import numpy as np

from engine.claims.claims import Claims
from engine.claims.listing import Listing
from engine.study.document import Study
from engine.tails.choices import TailChoices


def pareto_amounts(count=400, alpha=2.5):
    """Evenly spaced quantiles above 1m, the largest first."""
    return np.round(1e6 * ((np.arange(count) + 0.5) / count) ** (-1 / alpha))


def study_of(amounts, threshold=None, family="gpd"):
    """Claim i is on row i + 2, and the years 2011 to 2020 take turns."""
    places = np.arange(len(amounts))
    claims = Claims(np.array(amounts, dtype=float), 2011 + places % 10, places + 2)
    return Study(listing=Listing(claims, "claims.csv", "", "EUR"), tail=TailChoices(threshold, family))
