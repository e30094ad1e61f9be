"""Warnings on the claims and their basis: the mistakes that cost most and come before any statistics."""

import numpy as np
from scipy.special import gammaln, pdtr

from engine.claims.as_if import AsIf
from engine.claims.basis import Basis, terms_of
from engine.claims.claims import UNDATED, Claims
from engine.core.arrays import FloatArray, IntArray
from engine.core.formats import counted, plain, short_money
from engine.core.notices import Notice, warning
from engine.core.typed import years_text

_UNLIKELY = 0.01
_FAR_ABOVE = 1.1
_SEVERAL = 3
_NEIGHBOURS = 5
_MOST_NAMED = 3


def data_warnings(claims: Claims, basis: Basis, as_if: AsIf) -> tuple[Notice, ...]:
    """The costliest first. Years are compared as-if, above the amount from which all are complete."""
    compared = as_if.years != UNDATED
    places = np.searchsorted(as_if.period, as_if.years[compared])
    counts = np.bincount(places, minlength=len(as_if.period))
    return (
        *_indexed_twice(basis, as_if),
        *_thin_last_year(basis, as_if, counts),
        *_moved_threshold(as_if, as_if.amounts[compared], places, counts),
        *_round_amounts(claims.amounts[as_if.positions][~as_if.censored]),
        *_no_exposure(basis, as_if),
    )


def _listed(words: list[str]) -> str:
    return " and ".join(filter(None, (", ".join(words[:-1]), words[-1])))


def _indexed_twice(basis: Basis, as_if: AsIf) -> list[Notice]:
    if basis.price_level == "rate" and basis.inflation:
        applied = f"Inflation of {plain(100 * basis.inflation, 6)}% a year"
    elif basis.price_level == "index":
        applied = "An index"
    else:
        return []
    text = (
        f"{applied} is applied up to {as_if.treaty_year}: check that the amounts are still at original "
        'prices, or choose "already indexed", since indexing twice can multiply a top layer\'s price.'
    )
    return [warning("data.indexed_twice", text, basis.price_level)]


def _thin_last_year(basis: Basis, as_if: AsIf, counts: IntArray) -> list[Notice]:
    """The last count is under the 1% point of a Poisson law at the other years' rate for its exposure."""
    year = int(as_if.period[-1])
    if len(counts) < 2 or terms_of(basis, year).developed < 1:
        return []
    expected = float(as_if.weights[-1] * counts[:-1].sum() / as_if.weights[:-1].sum())
    if pdtr(counts[-1], expected) >= _UNLIKELY:
        return []
    cure = "its share developed" if basis.as_at else "its share developed or the as-at date"
    text = (
        f"{year} has {counted(int(counts[-1]), 'claim')} against {expected:,.0f} expected from the other "
        f"years, yet counts as fully developed, which lowers every price: give {cure}, or leave it out."
    )
    return [warning("data.thin_last_year", text, str(year))]


def _moved_threshold(as_if: AsIf, amounts: FloatArray, places: IntArray, counts: IntArray) -> list[Notice]:
    """Years whose smallest claim is at least 10% above the threshold, with a chance under 1%.

    If years are alike, a year's n claims are a random draw from all N. With K claims at or above its
    smallest, the chance that none is smaller is C(K, n) / C(N, n), whatever the law of the amounts.
    """
    smallest = np.full(len(counts), np.inf)
    np.minimum.at(smallest, places, amounts)
    total = len(amounts)
    above = total - np.searchsorted(np.sort(amounts), smallest)
    log_chance = (
        gammaln(above + 1) - gammaln(above - counts + 1) - gammaln(total + 1) + gammaln(total - counts + 1)
    )
    odd = (log_chance < np.log(_UNLIKELY)) & (smallest >= _FAR_ABOVE * as_if.complete_above)
    if not odd.any():
        return []
    lowest = float(smallest[odd].min())
    # A year with few claims proves nothing alone, but belongs with such a year before it.
    for at in range(1, len(odd)):
        odd[at] |= odd[at - 1] and lowest <= smallest[at] < np.inf
    named = as_if.period[odd].tolist()
    is_run = len(named) > 2 and named[-1] - named[0] == len(named) - 1
    years = years_text((named[0], named[-1])) if is_run else _listed([str(year) for year in named])
    others = amounts[~odd[places]]
    text = (
        f"{years} {'has' if odd.sum() == 1 else 'have'} no as-if claim under {short_money(lowest)}, where "
        f"the other years have {np.count_nonzero(others < lowest):,} of {len(others):,}: ask whether the "
        "reporting threshold moved, and if so raise it to the highest that applied."
    )
    return [warning("data.moved_threshold", text, years)]


def _round_amounts(amounts: FloatArray) -> list[Notice]:
    """Three or more claims at an amount such as 2m or 1.25m, and three times as many as at those near it.

    The neighbours keep a listing quiet in which every amount is rounded.
    """
    values, counts = np.unique(amounts[amounts > 0], return_counts=True)
    steps = values / (5 * 10.0 ** (np.floor(np.log10(values)) - 2))
    found = []
    for at in np.flatnonzero((counts >= _SEVERAL) & (np.abs(steps - np.round(steps)) < 1e-9))[::-1]:
        near = counts[max(at - _NEIGHBOURS, 0) : at + _NEIGHBOURS + 1]
        usual = (near.sum() - counts[at]) / max(len(near) - 1, 1)
        if at > 0 and counts[at] >= _SEVERAL * usual:  # a pile at the bottom cuts no tail
            found.append(at)
    if not found:
        return []
    named = found[:_MOST_NAMED]
    piles = _listed([f"{counts[at]:,} claims are exactly {short_money(float(values[at]))}" for at in named])
    text = (
        f"In the listing, {piles}: if policy limits cut them the tail looks too light, so treat claims at "
        "their limit as censored or ask for the ground-up amounts."
    )
    return [warning("data.round_amounts", text, short_money(float(values[found[0]])))]


def _no_exposure(basis: Basis, as_if: AsIf) -> list[Notice]:
    used = set(as_if.period.tolist())
    if len(used) < 2 or any(each.exposure is not None and each.year in used for each in basis.year_terms):
        return []
    text = (
        "No exposure is given, so every year counts the same and growth of the portfolio is missed: "
        "enter each year's exposure, such as premium at today's rates, and next year's."
    )
    return [warning("data.no_exposure", text)]
