import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, stats

from engine.claims.selection import Selection
from engine.core.exhibits import Line, Plot, Points
from engine.core.formats import Missing, text_of
from engine.core.notices import Refusal, attempt
from engine.study.setting import Setting
from engine.study.steps import tail_blocks, warnings
from engine.tails.blocks import gev
from engine.tails.blocks.choices import BlockChoices
from engine.tails.blocks.maxima import Losses, block_maxima
from tests.engine.tails.studies import pareto_amounts, study_of

NO_DATES, NO_YEARS = np.array([], dtype="datetime64[D]"), np.array([], dtype=np.int64)
BLOCKS = Setting("tail", "blocks")
SHUFFLED = np.random.default_rng(1).permutation(pareto_amounts())


def runs(amounts, length=1):
    return block_maxima(
        Losses(np.array(amounts, dtype=float), NO_DATES, NO_YEARS), BlockChoices("run", length)
    )


def sample(xi, count=80, seed=3):
    return stats.genextreme.rvs(-xi, 10, 3, size=count, random_state=seed)


def height(values, xi, location, scale):
    return stats.genextreme.logpdf(values, -xi, location, scale).sum()


def codes(result):
    return {notice.code for notice in result.notices}


def test_weeks_run_from_monday_and_an_empty_one_has_no_maximum():
    mondays = np.datetime64("2024-01-01") + 7 * np.array([0, 1, 2, 3, 4, 5, 6, 7, 8, 12])
    dates = np.concatenate((mondays, mondays + 6, np.array(["NaT"], dtype="datetime64[D]")))
    amounts = np.concatenate((np.arange(10.0), 9.5 - np.arange(10), [99]))
    maxima = block_maxima(Losses(amounts, dates, NO_YEARS), BlockChoices("week"))
    assert maxima.values.tolist() == [9.5, 9, 8.5, 8, 7.5, 7, 6.5, 6, 5.5, 5]
    assert (maxima.empty, maxima.claims) == (3, 20)
    assert codes(maxima) == {"blocks.few_maxima", "blocks.many_empty", "blocks.undated"}
    assert maxima.chance_of_period(2) == pytest.approx(13 / (2 * 365.25 / 7 * 10))


@pytest.mark.parametrize(("block", "unobserved"), [("week", 52), ("month", 12), ("quarter", 4), ("year", 1)])
def test_a_year_left_out_has_no_empty_blocks(block, unobserved):
    days = np.arange("2008-01-01", "2024-01-01", dtype="datetime64[D]")
    days = days[days.astype("datetime64[Y]") != np.datetime64("2018")]
    losses = Losses(np.arange(len(days), dtype=float), days, NO_YEARS)
    assert block_maxima(losses, BlockChoices(block)).empty == unobserved
    assert block_maxima(replace(losses, skipped=(2018,)), BlockChoices(block)).empty == 0


def test_the_last_run_may_be_short_and_a_sorted_listing_is_named():
    maxima = runs(np.arange(29), 3)
    assert maxima.values.tolist() == [28, *range(26, 0, -3)]
    assert "blocks.sorted" in codes(maxima) - codes(runs(SHUFFLED, 3))
    assert attempt(maxima.chance_of_period, 10).code == "blocks.no_calendar"


@pytest.mark.parametrize(
    ("amounts", "length", "code"),
    [
        (range(27), 3, "blocks.too_few"),
        ([5] * 30, 1, "blocks.all_equal"),
        (range(30), 0, "blocks.run_length"),
        ([*range(30), math.nan], 1, "blocks.no_amounts"),
    ],
)
def test_unusable_blocks_are_refused(amounts, length, code):
    assert attempt(runs, list(amounts), length).code == code


@pytest.mark.parametrize("xi", [-0.3, 0.0, 0.6, 1.5])
def test_the_fit_and_its_errors_agree_with_a_direct_search(xi):
    values = sample(xi)
    fit = gev.fit_gev(runs(values))
    found = np.array([fit.xi, fit.location, fit.scale])
    direct = optimize.minimize(lambda p: -height(values, *p), [xi, 10, 3], method="Nelder-Mead", tol=1e-7)
    assert found == pytest.approx(direct.x, abs=1e-5)
    assert fit.log_likelihood == pytest.approx(-direct.fun)
    moves = 3e-5 * np.eye(3)

    def bend(a, b):
        return sum(s * t * height(values, *(found + s * a + t * b)) for s in (1, -1) for t in (1, -1))

    information = -np.array([[bend(a, b) for a in moves] for b in moves]) / 6e-5**2
    assert fit.errors == pytest.approx(np.sqrt(np.diag(np.linalg.inv(information))), rel=2e-3)


def test_the_profile_likelihood_falls_by_half_chi_square_at_each_end_of_an_interval():
    values = sample(0.4)
    fit = gev.fit_gev(runs(values), 0.9)
    for end in fit.interval(float(gev.variate_of_block(0.01))):

        def depth(p, end=end):
            return min(-height(values, p[0], p[1], (end - p[1]) / stats.genextreme.isf(0.01, -p[0])), 1e9)

        best = optimize.minimize(depth, [fit.xi, fit.location], method="Nelder-Mead")
        assert fit.log_likelihood + best.fun == pytest.approx(stats.chi2.ppf(0.9, 1) / 2, abs=0.02)


def test_the_gumbel_and_its_test():
    values = sample(0.2)
    free, gumbel = gev.fit_gev(runs(values)), gev.fit_gumbel(runs(values))
    assert (gumbel.xi, gumbel.location, gumbel.scale) == pytest.approx((0, *stats.gumbel_r.fit(values)))
    ratio = 2 * (free.log_likelihood - height(values, 0, gumbel.location, gumbel.scale))
    assert gev.gumbel_test(free, gumbel) == pytest.approx((ratio, stats.chi2.sf(ratio, 1)))


def test_the_fit_by_moments_has_the_sample_l_moments():
    values = sample(0.2)
    fit = gev.fit_gev_by_moments(runs(values))
    law = stats.genextreme(-fit.xi, fit.location, fit.scale)
    weights = (lambda f: 1, lambda f: 2 * f - 1, lambda f: 6 * f * f - 6 * f + 1)
    moments = [stats.uniform.expect(lambda f, w=w: law.ppf(f) * w(f), epsrel=1e-6) for w in weights]
    assert moments == pytest.approx(stats.lmoment(values, [1, 2, 3], standardize=False), rel=1e-5)


@settings(max_examples=10)
@given(st.integers(0, 10**6), st.floats(1e-6, 1e9))
def test_currency_scales_amounts_and_row_order_changes_nothing(seed, rate):
    rng = np.random.default_rng(seed)
    amounts, dates = 1 + rng.pareto(2, 400), np.datetime64("2015-01-01") + rng.integers(0, 1800, 400)
    order, months = rng.permutation(400), BlockChoices("month")
    first = block_maxima(Losses(amounts, dates, NO_YEARS), months)
    second = block_maxima(Losses(rate * amounts[order], dates[order], NO_YEARS), months)
    for method in (gev.fit_gev, gev.fit_gev_by_moments, gev.fit_gumbel):
        one, other = method(first), method(second)
        assert other.xi == pytest.approx(one.xi, abs=1e-5)
        assert other.amount([0, 5]) / rate == pytest.approx(one.amount([0, 5]), rel=1e-4)


def test_the_three_quantiles_agree_on_pareto_claims():
    table = tail_blocks.quantile_table(BLOCKS.put(study_of(SHUFFLED), BlockChoices("run", 10)))
    truth = 1e6 * 0.005 ** (-1 / 2.5)
    assert table.column("Quantile").values == pytest.approx([truth] * 3, rel=0.15)
    assert max(table.column("95% from").values) < truth < min(table.column("95% to").values)


def test_months_without_dates_leave_the_other_two_quantiles():
    table = tail_blocks.quantile_table(BLOCKS.put(study_of(SHUFFLED), BlockChoices("month")))
    assert [isinstance(cell, Missing) for cell in table.column("Quantile").values] == [False, False, True]
    assert "blocks.no_dates" in codes(table)


def test_censored_claims_are_refused():
    selection = Selection(censor_at_limit=True, policy_limit=5e6)
    study = Setting("basis", "selection").put(study_of(SHUFFLED), selection)
    assert attempt(tail_blocks.fits, study).code == "blocks.censored"


def test_warnings_join_the_study_once_blocks_are_chosen():
    study = study_of(SHUFFLED)
    for block, listed in (("automatic", False), ("year", True)):
        notices = warnings.all_notices(BLOCKS.put(study, BlockChoices(block)))
        assert any(notice.code == "blocks.few_maxima" for notice in notices) == listed


AWKWARD = {
    "ten": pareto_amounts(10),
    "equal": np.full(100, 1e6),
    "ties": np.round(SHUFFLED, -6),
    "capped": np.minimum(SHUFFLED, 3.5e6),
    "infinite mean": pareto_amounts(300, 0.4),
    "one outlier": np.append(np.full(99, 1e6), 1e9),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("choices", [BlockChoices(), BlockChoices("run", 1)], ids=["years", "runs"])
@pytest.mark.parametrize("amounts", AWKWARD.values(), ids=AWKWARD)
def test_awkward_claims_give_figures_or_a_reason(amounts, choices):
    study = BLOCKS.put(study_of(amounts), choices)
    for step in ("qq_plot", "return_level_plot", "parameter_table", "return_level_table", "quantile_table"):
        result = attempt(getattr(tail_blocks, step), study)
        if isinstance(result, Refusal):
            assert ": " in result.cause
        elif isinstance(result, Plot):
            assert all(np.isfinite(each.y).all() for each in result.series if isinstance(each, Points))
            assert all(np.isfinite(each.y).any() for each in result.series if isinstance(each, Line))
        else:
            assert all(text_of(cell, each.kind) for each in result.columns for cell in each.values)
