"""Pearson's test of a law fitted to claims in bands."""

from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc

from engine.core.arrays import FloatArray
from engine.core.notices import Refusal
from engine.distributions.severity import Severity
from engine.fitting.judging.distances import log_sf_above
from engine.fitting.sample import Bands

_FEWEST_EXPECTED = 5


@dataclass(frozen=True, eq=False)
class ChiSquare:
    """The pooled cells, ascending: cell j is (edges[j], edges[j + 1]]."""

    edges: FloatArray
    observed: FloatArray
    expected: FloatArray
    df: int

    @property
    def terms(self) -> FloatArray:
        return (self.observed - self.expected) ** 2 / self.expected

    @property
    def statistic(self) -> float:
        return float(self.terms.sum())

    @property
    def p(self) -> float | None:
        """None when pooling leaves no degree of freedom."""
        return float(chdtrc(self.df, self.statistic)) if self.df >= 1 else None


def _cell_starts(expected: FloatArray) -> list[int]:
    """Pools from the top band down; what is left at the bottom joins the last cell made."""
    starts, held = [], 0.0
    for band in reversed(range(len(expected))):
        held += expected[band]
        if held >= _FEWEST_EXPECTED:
            starts.append(band)
            held = 0.0
    return [0, *reversed(starts[:-1])]


def chi_square(bands: Bands, law: Severity, n_params: int) -> ChiSquare:
    """The degrees of freedom hold for `n_params` fitted to these bands, not to individual amounts."""
    edges = np.array(bands.edges)
    levels = log_sf_above(law, edges, bands.lower)
    with np.errstate(invalid="ignore"):
        masses = np.nan_to_num(np.exp(levels[:-1]) * -np.expm1(np.diff(levels)))
    if not masses.sum() > 0:
        raise Refusal("fit.no_mass", "The law has no claims within the bands.", "severity")
    expected = bands.n * masses / masses.sum()
    starts = _cell_starts(expected)
    return ChiSquare(
        edges[[*starts, -1]],
        np.add.reduceat(np.array(bands.counts, dtype=np.float64), starts),
        np.add.reduceat(expected, starts),
        len(starts) - 1 - n_params,
    )
