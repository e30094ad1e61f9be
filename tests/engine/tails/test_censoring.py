import numpy as np
import pytest
from scipy import stats

from engine.fitting.model import pot_model
from engine.pricing.bootstrap import bootstrap_intervals
from engine.pricing.layer import Layer
from engine.tails.censoring import draw_censoring_points, shares_reaching
from engine.tails.families import TAIL_FAMILIES
from engine.tails.fit import Excesses, excesses_over
from engine.tails.ranked import rank
from tests.engine.tails.studies import pareto_amounts


def test_shares_are_kaplan_meier():
    values, exact = np.arange(40.0, 0, -1), np.random.default_rng(1).random(40) < 0.6
    expected = stats.ecdf(stats.CensoredData.right_censored(values, ~exact)).sf.evaluate(values - 0.5)
    assert shares_reaching(exact) == pytest.approx(expected)


def test_censoring_points_follow_the_exchanged_estimate():
    excesses = Excesses(np.array([4.0, 3, 2, 1]), np.array([True, False, True, False]))
    points = draw_censoring_points(excesses, np.random.default_rng(1), (40_000,))
    assert [np.mean(points == at) for at in (1, 3, np.inf)] == pytest.approx([0.25, 0.375, 0.375], abs=0.01)


@pytest.mark.parametrize("family", TAIL_FAMILIES.values(), ids=TAIL_FAMILIES)
def test_a_censored_resample_is_fitted_as_the_listing_is(family):
    amounts = np.minimum(pareto_amounts(), 3e6)
    ranked = rank(amounts, amounts == 3e6)
    fit, excesses = family.fit(ranked, 1.2e6), excesses_over(ranked, 1.2e6)
    rows, exact = np.append(excesses.values[::-1], 0)[None], np.append(excesses.exact[::-1], True)[None]
    assert np.ravel(family.refit_rows(rows, np.array([fit.count]), 1.2e6, exact)) == pytest.approx(
        [fit.xi, fit.scale]
    )
    assert fit.xi == pytest.approx(0.4, abs=0.02)


def test_a_policy_limit_widens_the_interval_of_a_layer_above_it():
    def width(limit):
        amounts = np.minimum(pareto_amounts(), limit)
        model = pot_model(amounts, 10, TAIL_FAMILIES["gpd"].fit(rank(amounts, amounts == limit), 1e6))
        (interval,) = bootstrap_intervals(model, [Layer(5e6, 5e6)], resamples=200).layers
        return interval.upper - interval.lower

    assert width(2e6) > 1.3 * width(np.inf)
