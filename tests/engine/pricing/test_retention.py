import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, optimize, stats

from engine.core.notices import Refusal, attempt
from engine.distributions.gpd import Gpd
from engine.pricing.retention import exhibits
from engine.pricing.retention.estimators import PH_ESTIMATORS, ph_premium
from engine.pricing.retention.top import gpd_top, hill_top, net_premiums
from engine.report.sheets.registry import sheets_for
from engine.study.example import example_study
from engine.study.steps import retention, warnings
from engine.tails.ranked import rank

CLAIMS = Gpd(0.25, 0.25, 1.0).sample(np.random.default_rng(3), 600)
RANKED = rank(CLAIMS)


def test_the_empirical_premium_by_hand():
    found = ph_premium(rank([10, 11, 12, 14, 9]), "empirical", 2.0, count=3)
    assert found.premium == pytest.approx(2 * 0.2**0.5 + 0.4**0.5 + 0.6**0.5)
    assert found.retention == 10
    assert found.interval is None
    assert "ph.no_interval" in [each.code for each in found.notices]


@pytest.mark.parametrize("estimator", ["hill", "pot"])
@pytest.mark.parametrize(("count", "p"), [(80, 1.2), (40, 1.0), (400, 2.0)])
def test_each_end_is_where_the_profile_has_dropped_by_half_z_squared(estimator, count, p):
    found, r = ph_premium(RANKED, estimator, p, count=count), 1 / p
    excesses = RANKED.amounts[:count] - found.retention

    def profile(premium):
        def depth(v):
            share = 1 / (1 + math.exp(-v[0]))
            per_claim = premium / share**r
            xi = r * per_claim / (per_claim + found.retention) if estimator == "hill" else v[1]
            sizes = stats.genpareto.logpdf(excesses, xi, scale=per_claim * (r - xi)).sum()
            return -sizes - stats.binom.logpmf(count, 600, share) if xi < r else math.inf

        start = [math.log(count / (600 - count)), max(found.xi, 0.05)]
        return optimize.minimize(depth, start, method="Nelder-Mead", options={"fatol": 1e-6}).fun

    drops = [profile(end) - profile(found.premium) for end in found.interval]
    assert drops == pytest.approx([1.959964**2 / 2] * 2, abs=2e-3)


def test_premiums_are_integrals_of_the_fitted_tail():
    top = gpd_top(RANKED, 1.5)

    def chance(x):
        return np.mean(CLAIMS > 1.5) * stats.genpareto.sf(x, top.xi, 1.5, top.scale)

    distorted = integrate.quad(lambda x: chance(x) ** (1 / 1.3), 1.5, math.inf)[0]
    assert ph_premium(RANKED, "pot", 1.3, threshold=1.5).premium == pytest.approx(distorted)
    assert net_premiums(top, [2.0], 3.0) == pytest.approx([integrate.quad(chance, 2, 5)[0]])


@pytest.mark.parametrize("estimator", PH_ESTIMATORS)
def test_standard_errors_match_the_spread_of_simulated_estimates(estimator):
    rng, law, errors = np.random.default_rng(5), Gpd(0.1, 0.1, 1.0), []
    for _ in range(300):
        found = ph_premium(rank(law.sample(rng, 2000)), estimator, 1.05, count=400, level=None)
        truth = float(law.sf([found.retention])[0]) ** (1 / 1.05) * 0.1 * found.retention / (1 / 1.05 - 0.1)
        errors.append((found.premium - truth) / found.error)
    assert np.std(errors) == pytest.approx(1, abs=0.13)


@pytest.mark.parametrize("estimator", PH_ESTIMATORS)
@pytest.mark.parametrize(
    ("p", "count", "cause"), [(0.9, 50, "1 or more"), (30, 200, "infinite"), (1, 1, "2 to"), (1, 600, "599")]
)
def test_refusals(estimator, p, count, cause):
    with pytest.raises(Refusal, match=cause):
        ph_premium(RANKED, estimator, p, count=count)


def test_censoring_raises_the_fitted_premiums_and_refuses_the_empirical_one():
    capped = np.minimum(CLAIMS, 2.5)
    censored = rank(capped, CLAIMS > 2.5)
    assert hill_top(censored, 100).xi > hill_top(rank(capped), 100).xi
    assert ph_premium(censored, "pot", 1.1, count=200).error > ph_premium(RANKED, "pot", 1.1, count=200).error
    with pytest.raises(Refusal, match="censored"):
        ph_premium(censored, "empirical", 1.1, count=100)


@settings(max_examples=6, deadline=None, derandomize=True)
@given(st.floats(-0.8, 1.3), st.integers(2, 59), st.floats(1, 3), st.sampled_from([math.inf, 2.0]))
def test_any_tail_gives_exhibits_or_reasons(xi, count, p, limit):
    ranked = rank(Gpd(xi, 1.0, 0.5).sample(np.random.default_rng(count), 60))
    setup = exhibits.set_up(ranked, count, ranked.threshold_for(count))
    attempt(exhibits.premium_table, setup, p, 0.9)
    attempt(exhibits.variance_plot, setup, p)
    for draw, value in ((exhibits.distortion_plot, p), (exhibits.count_plot, p), (exhibits.net_plot, limit)):
        plot = attempt(draw, setup, value, 0.9, "")
        assert isinstance(plot, Refusal) or 0 < plot.y.span[0] < plot.y.span[1] < math.inf
    for key in PH_ESTIMATORS:
        found = attempt(ph_premium, ranked, key, p, count=count)
        if not isinstance(found, Refusal) and found.interval:
            assert found.interval[0] < found.premium < found.interval[1]


def test_the_sheet_and_the_warnings_come_once_chosen():
    study = example_study()
    study = replace(study, high_retention=replace(study.high_retention, count=20, distortion=1.0))
    chosen = replace(study, high_retention=replace(study.high_retention, in_workbook=True))
    assert retention.premium_table(study).column("k").values == [20] * 3
    for each, expected in ((study, False), (chosen, True)):
        assert ("High retention" in [sheet.name for sheet in sheets_for(each)]) is expected
        assert ("ph.few_claims" in [notice.code for notice in warnings.all_notices(each)]) is expected
