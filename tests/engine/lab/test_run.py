import json
import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from scipy import integrate, stats

from engine.core.chunks import simulate
from engine.core.notices import Refusal
from engine.core.progress import Cancelled
from engine.fitting.choices import TypedLaw, Value
from engine.lab import run
from engine.lab.laws import Gev, severity_of, true_xi
from engine.lab.plan import expected_seconds
from engine.lab.results import LabResult
from engine.lab.run import run_study
from engine.lab.study import LabLaw, LabStudy
from engine.lab.summary import KEPT, coverage_of, spread_of
from engine.lab.targets import SETTINGS, TARGETS
from engine.study.codec import decode, encode


def typed(family, **values):
    return LabLaw(typed=TypedLaw(family, tuple(Value(*each) for each in values.items())))


def near(figure, value):
    return abs(figure.value - value) < 4 * figure.error


EXPONENTIAL = typed("exponential", mean=1.0)


def test_hill_on_pareto_claims_follows_its_gamma_law():
    rows = run_study(LabStudy(n=500, samples=3000, sweep="k", values=(400, 25, 100))).rows
    assert [row.value for row in rows] == [25, 100, 400]
    for row, covers in zip(rows, (0.930, 0.945, 0.949), strict=True):
        k, spread = row.value, row.spread
        law = stats.gamma(k, scale=0.5 / k)
        assert near(spread.bias, 0)
        assert near(spread.rmse, 0.5 / math.sqrt(k))
        assert near(spread.skewness, 2 / math.sqrt(k))
        assert all(map(near, (spread.q05, spread.median, spread.q95), law.ppf([0.05, 0.5, 0.95])))
        assert near(row.coverage.covered, covers)
        assert near(row.coverage.low, law.cdf(0.5 / (1 + 1.96 / math.sqrt(k))))
        assert len(spread.estimates) == KEPT


def test_ruin_is_judged_against_the_formula_with_the_exact_chance_beside_it():
    law = typed("pareto1", alpha=1.5, min=1.0)
    result = run_study(LabStudy(law, "ruin", ("pot",), samples=100, k=50, capital=20 ** (2 / 3), rho=12))
    (row,) = result.rows
    assert row.truth == pytest.approx(0.081867, abs=1e-6)
    assert row.exact == pytest.approx(0.0793, abs=5e-5)
    assert result.median_first
    assert 0 < row.used == round(100 * (1 - row.refused.value)) < 100
    assert any(each.code == "lab.refused" and row.cause in each.text for each in result.notices)


def test_the_premium_is_set_against_the_truth_at_each_samples_own_retention():
    # On Pareto claims the ratio is (k/n / S(R))^r times a function of Hill's estimate, both of known law.
    rng, r = np.random.default_rng(0), 1 / 1.2
    xi, tail = rng.gamma(20, 0.25 / 20, 200_000), rng.beta(21, 180, 200_000)
    ratios = (0.1 / tail) ** r * xi / (r - xi) / (0.25 / (r - 0.25))
    study = LabStudy(typed("pareto1", alpha=4.0, min=1.0), "ph_premium", n=200, k=20, samples=300)
    result = run_study(study)
    assert result.relative
    assert near(result.rows[0].spread.mean, ratios.mean())
    assert near(result.rows[0].spread.sd, ratios.std())


def test_the_true_premium_holds_near_its_pole():
    found = TARGETS["ph_premium"].own_truth(severity_of(LabLaw()), LabStudy(distortion=1.99), 3.0)
    assert found == pytest.approx(3 ** (1 - 2 / 1.99) / (2 / 1.99 - 1), rel=1e-7)


def test_burning_cost_is_unbiased_and_has_no_interval():
    (row,) = run_study(LabStudy(target="layer", estimators=("burning_cost",), k=5000, samples=300)).rows
    assert row.truth == pytest.approx(1 / 5 - 1 / 15)
    assert near(row.spread.bias, 0)
    assert row.coverage is None


@pytest.mark.parametrize("key", TARGETS)
def test_every_estimator_lands_near_the_truth_and_its_result_can_be_saved(key):
    target = TARGETS[key]
    law = EXPONENTIAL if key == "adjustment" else typed("pareto1", alpha=3.0, min=2.0)
    study = LabStudy(law, key, tuple(target.estimators), n=20_000, k=2000, samples=12, capital=8.0)
    result = run_study(study)
    assert [row.spread.median.value / row.truth for row in result.rows] == pytest.approx(
        [1] * len(target.estimators), abs=0.15
    )
    assert decode(json.loads(json.dumps(encode(result, LabResult, None))), LabResult, None) == result
    assert {*target.settings, *target.sweeps} <= SETTINGS.keys() <= vars(study).keys()


@pytest.mark.parametrize("series", ["poisson_ar", "poisson_ma"])
def test_long_blocks_recover_the_coefficient_of_dependent_counts(series):
    study = LabStudy(EXPONENTIAL, "adjustment", ("block",), n=40_000, samples=12, series=series, block=30)
    (row,) = run_study(study).rows
    assert row.truth < 1 / 6
    assert row.spread.median.value == pytest.approx(row.truth, rel=0.1)


def test_samples_depend_on_the_seed_and_not_on_the_estimators_or_the_workers(monkeypatch):
    study = LabStudy(samples=45)
    alone = run_study(study)
    assert run_study(replace(study, estimators=("moment", "hill"))).rows[1] == alone.rows[0]
    assert run_study(replace(study, seed=2)) != alone
    with ThreadPoolExecutor(2) as pool:
        monkeypatch.setattr(run, "simulate", partial(simulate, executor=pool))
        assert run_study(study) == alone


def test_a_selector_chooses_k_on_each_sample():
    study = LabStudy(estimators=("hill", "pickands"), samples=20)
    tenth, least, pickands, _ = run_study(replace(study, selectors=("top10", "amse"))).rows
    assert (tenth.median_k, tenth.spread) == (100, run_study(study).rows[0].spread)
    assert least.spread != tenth.spread
    assert pickands.spread == run_study(replace(study, k=25)).rows[1].spread


def test_an_estimator_that_is_always_refused_has_a_cause_and_no_figures():
    (row,) = run_study(LabStudy(estimators=("pickands",), k=300, samples=5)).rows
    assert (row.refused.value, row.spread, row.coverage) == (1, None, None)
    assert "4k" in row.cause


def test_a_partial_result_is_that_of_a_shorter_study(monkeypatch):
    monkeypatch.setattr(run, "_PARTIAL_SECONDS", 0)
    seen = []
    run_study(LabStudy(samples=40), partial=seen.append)
    assert seen[0].done < seen[0].samples == 40
    assert seen[0].rows == run_study(LabStudy(samples=seen[0].done)).rows


def test_a_study_can_be_cancelled():
    def progress(fraction):
        if fraction:
            raise Cancelled

    with pytest.raises(Cancelled):
        run_study(LabStudy(samples=1_000_000), progress=progress)


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"k": 1000}, "k"),
        ({"samples": 1}, "samples"),
        ({"estimators": ()}, "estimators"),
        ({"estimators": ("weissman",)}, "estimators"),
        ({"sweep": "k", "values": (10, 2000)}, "values"),
        ({"sweep": "k", "values": (10.5,)}, "values"),
        ({"sweep": "n", "values": (math.nan,)}, "values"),
        ({"sweep": "block", "values": (2,)}, "sweep"),
        ({"sweep": "k", "values": (20,), "selectors": ("ks",)}, "sweep"),
        ({"law": LabLaw("fitted")}, "law"),
        ({"target": "ph_premium", "distortion": 2.0}, "distortion"),
        ({"target": "ruin", "estimators": ("pot",), "rho": 2.0}, "rho"),
        ({"target": "ruin", "estimators": ("pot",), "law": EXPONENTIAL}, "law"),
        ({"target": "adjustment", "estimators": ("block",)}, "law"),
    ],
)
def test_a_study_that_cannot_be_run_names_the_choice_to_change(changes, field):
    with pytest.raises(Refusal) as refused:
        run_study(LabStudy(**changes))
    assert refused.value.field == field


def test_the_expected_time_grows_with_the_work():
    study = LabStudy()
    assert expected_seconds(replace(study, samples=3000)) == pytest.approx(3 * expected_seconds(study))
    assert expected_seconds(replace(study, selectors=("eqd",))) > 10 * expected_seconds(study)


@pytest.mark.parametrize("xi", [-0.3, 0.0, 0.5])
def test_the_gev_law_agrees_with_scipy(xi):
    law, peer = Gev(xi, 1.0, 2.0), stats.genextreme(-xi, 1.0, 2.0)
    amounts, chances = np.array([0.5, 3.0, 7.0, 200.0]), np.array([0.5, 0.01, 1e-20])
    assert law.sf(amounts) == pytest.approx(peer.sf(amounts), rel=1e-10, abs=0)
    assert law.pdf(amounts) == pytest.approx(peer.pdf(amounts), rel=1e-10, abs=0)
    assert law.isf(chances) == pytest.approx(peer.isf(chances), rel=1e-10)
    assert law.mean == pytest.approx(integrate.quad(peer.sf, 0, law.support[1])[0], rel=1e-7)
    assert true_xi(law.above(2.0)) == xi


def test_simulation_errors_match_the_spread_between_studies():
    rng = np.random.default_rng(3)
    spreads = [spread_of(rng.gamma(8, size=1000), 7.0) for _ in range(300)]
    for name in ("bias", "sd", "rmse", "median", "q05", "q95", "skewness"):
        values, errors = np.array([tuple(vars(getattr(each, name)).values()) for each in spreads]).T
        assert errors.mean() == pytest.approx(values.std(), rel=0.2), name


def test_coverage_leaves_out_samples_with_no_interval_and_tells_the_sides_apart():
    found = coverage_of(np.array([0, 0, 0, 2, np.nan]), np.array([0.5, 0.9, np.inf, 3, np.nan]), 1.0)
    assert (found.count, found.covered.value, found.low.value, found.high.value) == (4, 0.25, 0.5, 0.25)


def test_equal_or_huge_estimates_leave_no_figure_undefined():
    assert spread_of(np.zeros(5), 0.0).skewness is None
    assert spread_of(np.array([1.0, 1.0, 1.0, 1e200]), 1.0).rmse.value == pytest.approx(5e199)
