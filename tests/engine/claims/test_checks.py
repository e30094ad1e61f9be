from dataclasses import replace
from math import comb

import numpy as np
import pytest
from scipy.stats import poisson

from engine.claims.as_if import as_if
from engine.claims.basis import Basis, YearTerms, with_year
from engine.claims.checks import data_warnings
from engine.claims.claims import Claims

YEARS = range(2010, 2020)
CLEAN = Basis(
    years=(2010, 2019),
    reporting_threshold=1e6,
    price_level="indexed",
    year_terms=tuple(YearTerms(year, exposure=100.0) for year in YEARS),
    next_exposure=100.0,
)


def pareto(count, start=1e6):
    return start * ((np.arange(count) + 0.5) / count) ** -0.5


def warned(changed=None, basis=CLEAN):
    """Twenty claims a year at the quantiles of a Pareto law, except in the years changed."""
    by_year = {year: pareto(20) + year for year in YEARS} | (changed or {})
    amounts = np.concatenate(list(by_year.values()))
    years = np.repeat(list(by_year), [len(each) for each in by_year.values()])
    claims = Claims(amounts, years, np.arange(len(amounts)))
    found = data_warnings(claims, basis, as_if(claims, basis))
    return {notice.code.removeprefix("data."): notice for notice in found}


def test_clean_data_are_quiet():
    assert not warned()


def test_no_exposure():
    assert list(warned(basis=replace(CLEAN, year_terms=(), next_exposure=None))) == ["no_exposure"]


def test_a_rate_asks_once_and_its_moving_threshold_raises_nothing_else():
    found = warned(basis=replace(CLEAN, price_level="rate", inflation=0.02))
    assert list(found) == ["indexed_twice"]
    assert "2% a year" in found["indexed_twice"].text


@pytest.mark.parametrize("count", [0, 9, 10, 11])
def test_the_last_year_is_thin_under_its_poisson_point(count):
    assert ("thin_last_year" in warned({2019: pareto(count)})) == (count < poisson.ppf(0.01, 20))


@pytest.mark.parametrize("cure", [{"developed": 0.3}, {"exposure": 30.0}, {"left_out": "Too young"}])
def test_a_thin_year_is_cured(cure):
    assert not warned({2019: pareto(6)}, with_year(CLEAN, 2019, **cure))


@pytest.mark.parametrize("count", range(3, 9))
def test_a_high_smallest_claim_is_judged_by_its_exact_chance(count):
    high = pareto(count, 1.5e6)
    above = count + 9 * int((pareto(20) + 2015 >= high.min()).sum())
    chance = comb(above, count) / comb(180 + count, count)
    assert ("moved_threshold" in warned({2015: high})) == (chance < 0.01)


def test_years_with_a_higher_threshold_share_one_warning_until_it_is_raised():
    late = {2018: pareto(20, 1.5e6), 2019: pareto(20, 1.5e6)}
    assert warned(late)["moved_threshold"].text.startswith("2018 and 2019 have no as-if claim under 1.52m")
    assert not warned(late, replace(CLEAN, reporting_threshold=1.5e6))


def test_a_pile_at_a_round_amount_warns_but_a_rounded_listing_does_not():
    def capped(limit):
        return {year: np.minimum(pareto(20) + year, limit) for year in (2011, 2012, 2013)}

    assert "3 claims are exactly 5m" in warned(capped(5e6))["round_amounts"].text
    assert not warned(capped(5_012_345))
    assert not warned({year: np.round(pareto(20), -5) for year in YEARS})
