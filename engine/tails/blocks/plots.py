"""Block maxima against their fitted laws: the QQ plot and the return-level plot."""

from dataclasses import dataclass

import numpy as np
from scipy.special import betaincinv

from engine.core.arrays import FloatArray, IntArray
from engine.core.exhibits import Axis, Band, Line, Plot, Points, Role, Series
from engine.core.formats import Kind
from engine.core.notices import Notice, Refusal, attempt, info
from engine.core.progress import Progress, silent
from engine.tails.blocks.gev import GevFit, fit_gev, fit_gev_by_moments, fit_gumbel, variate_of_block
from engine.tails.blocks.maxima import Maxima
from engine.tails.exhibits.evidence import Evidence
from engine.tails.paths import drawn_ranks

_LONGEST_PERIOD = 200
_QQ_HELP = (
    "The largest claim of each block against what the fitted GEV expects at its rank. If the law suits, the "
    "points follow the diagonal and about as many stay in the band as its level says. Points above the line "
    "at the right mean a heavier tail than fitted. The band allows for chance, not for error in the fit."
)
_RETURN_HELP = (
    "The amount that a block's largest claim passes once in so many years, at the claim numbers of the years "
    "observed. The points should follow the GEV; if they leave the Gumbel behind, the tail is heavy. The "
    "band is by profile likelihood, and widens fast beyond the years observed."
)


@dataclass(frozen=True, eq=False)
class BlockFits:
    maxima: Maxima
    gev: GevFit | Refusal
    by_moments: GevFit | Refusal
    gumbel: GevFit

    @property
    def named(self) -> dict[str, GevFit | Refusal]:
        return {"GEV": self.gev, "By moments": self.by_moments, "Gumbel": self.gumbel}

    @property
    def notices(self) -> tuple[Notice, ...]:
        """Those of the blocks and of the likelihood fit, which every exhibit shares."""
        own = (self.gev.notice(),) if isinstance(self.gev, Refusal) else self.gev.notices
        return (*self.maxima.notices, *own)


def block_fits(maxima: Maxima, level: float, *, progress: Progress = silent) -> BlockFits:
    gev = attempt(fit_gev, maxima, level, progress)
    return BlockFits(maxima, gev, attempt(fit_gev_by_moments, maxima), fit_gumbel(maxima, level))


def _observed(evidence: Evidence, maxima: Maxima, ranks: IntArray, x: FloatArray) -> Points:
    labels = [evidence.name(position) for position in maxima.positions[ranks - 1].tolist()]
    return Points("Maxima", x, maxima.values[ranks - 1], labels=labels)


def qq_plot(evidence: Evidence, fits: BlockFits) -> Plot:
    maxima, notices = fits.maxima, fits.notices
    name, fit = next((name, fit) for name, fit in fits.named.items() if isinstance(fit, GevFit))
    if fit is not fits.gev:
        notices += (info("blocks.other_fit", f"The plot is drawn against the next fit: {name}."),)
    ranks = drawn_ranks(len(maxima))
    expected = fit.amount(variate_of_block(ranks / (len(maxima) + 1)))
    # The chance of passing the j-th largest of B maxima has the law Beta(j, B + 1 - j).
    low, high = (
        fit.amount(variate_of_block(betaincinv(ranks, len(maxima) + 1 - ranks, side)))
        for side in ((1 + evidence.level) / 2, (1 - evidence.level) / 2)
    )
    log = bool(fit.xi > 0 and min(low[-1], maxima.values[-1]) > 0)
    ends = expected[[-1, 0]]
    return Plot(
        "GEV QQ plot",
        Axis(evidence.in_unit("Expected maximum"), Kind.MONEY, log=log),
        Axis(evidence.in_unit("Observed"), Kind.MONEY, log=log),
        (
            Band(evidence.band_name, expected[::-1], low[::-1], high[::-1]),
            Line(name, ends, ends),
            _observed(evidence, maxima, ranks, expected),
        ),
        _QQ_HELP,
        notices,
    )


def return_level_plot(evidence: Evidence, fits: BlockFits) -> Plot:
    maxima = fits.maxima
    ranks = drawn_ranks(len(maxima))
    seen = (len(maxima) + 1) / (ranks * maxima.a_year)
    periods = np.geomspace(seen[-1], max(_LONGEST_PERIOD, seen[0]), 120)
    variates = variate_of_block(1 / (periods * maxima.a_year))
    log = bool(maxima.values[-1] > 0)

    def drawable(amounts: FloatArray) -> FloatArray:
        return np.where(amounts > 0, amounts, np.nan) if log else amounts

    series: list[Series] = []
    if isinstance(fits.gev, GevFit) and fits.gev.edge is not None and fits.gev.closed:
        low, high = np.array([fits.gev.interval(variate) for variate in variates]).T
        shown = np.isfinite(drawable(low))
        series.append(Band(evidence.band_name, periods[shown], low[shown], high[shown]))
    top = float(maxima.values[0])
    for slot, (name, fit) in enumerate(fits.named.items()):
        if isinstance(fit, GevFit):
            role = Role.REFERENCE if fit is fits.gumbel else Role.FITTED
            series.append(Line(name, periods, drawable(fit.amount(variates)), role, slot))
            top = max(top, float(fit.amount(variates[-1])))
    # The Gumbel dives towards zero at short periods, and the band can dwarf everything at long ones.
    span = (float(maxima.values[-1]) / 1.5, 4 * top) if log else None
    return Plot(
        "GEV return levels",
        Axis("Return period (years)", Kind.NUMBER, log=True),
        Axis(evidence.in_unit("Amount"), Kind.MONEY, log=log, span=span),
        (*series, _observed(evidence, maxima, ranks, seen)),
        _RETURN_HELP,
        fits.notices,
    )
