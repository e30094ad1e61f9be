from dataclasses import replace

import numpy as np
import pytest

from engine.claims.basis import Basis
from engine.core.exhibits import Line, Marker, Points
from engine.core.formats import Missing
from engine.core.notices import Refusal, attempt
from engine.study.steps import tail
from tests.engine.tails.studies import pareto_amounts, study_of

PLOTS = [tail.mean_excess_plot, tail.hill_plot, tail.survival_plot]


def series(plot, kind):
    return [each for each in plot.series if isinstance(each, kind)]


def test_the_headline_gives_the_default_threshold_and_the_chosen_fit():
    amounts = pareto_amounts()
    threshold, count, alpha, xi = tail.headline(study_of(amounts, family="pareto")).figures
    assert (threshold.value, threshold.detail) == (amounts[40], "the default")
    assert (count.value, count.detail) == (40, "4.00 a year")
    assert xi.value == pytest.approx(np.log(amounts[:40] / amounts[40]).mean())
    assert alpha.detail == f"standard error {alpha.value / 40**0.5:.3f}"


def test_alpha_has_no_standard_error_when_xi_may_be_zero():
    alpha = tail.headline(study_of(pareto_amounts(alpha=5))).figures[2]
    assert alpha.detail == "very uncertain: xi may be 0"


def test_a_threshold_under_the_reporting_threshold_is_blocked():
    with pytest.raises(Refusal, match="raise it to 1,000,000"):
        tail.tail_fit(study_of(pareto_amounts(), 900_000))


@pytest.mark.parametrize("draw", PLOTS)
@pytest.mark.parametrize(("threshold", "fits"), [(2e6, 2), (1e9, 0), (5e5, 0)])
def test_plots_keep_the_marker_in_view_with_or_without_a_fit(draw, threshold, fits):
    plot = draw(study_of(pareto_amounts(), threshold))
    assert [(each.handle, each.value) for each in series(plot, Marker)] == [("threshold", threshold)]
    assert plot.x.span[0] <= threshold <= plot.x.span[1]
    assert sum(not line.jagged for line in series(plot, Line)) == fits


@pytest.mark.parametrize("draw", PLOTS)
def test_each_point_is_named_after_its_claim_when_years_are_left_out(draw):
    amounts = np.random.default_rng(1).permutation(pareto_amounts())
    (points,) = series(draw(replace(study_of(amounts), basis=Basis(years=(2013, 2018)))), Points)
    rows = np.array([int(label.split()[1]) for label in points.labels])
    assert list(amounts[rows - 2]) == list(points.x)


def test_the_fitted_curves_start_at_the_observed_share():
    amounts = pareto_amounts()
    for curve in series(tail.survival_plot(study_of(amounts, 2e6)), Line):
        assert (curve.x[0], curve.y[0]) == pytest.approx((2e6, np.mean(amounts > 2e6)))


def test_a_long_listing_is_thinned_but_keeps_its_largest_claims():
    amounts = pareto_amounts(50_000)
    (points,) = series(tail.survival_plot(study_of(amounts)), Points)
    assert len(points.x) <= 2000
    assert list(points.x[:500]) == list(amounts[:500])


def test_one_family_without_a_fit_leaves_the_other_in_the_table():
    table = tail.parameter_table(study_of([*range(11, 20), *[20] * 6, 10], 10))
    assert table.column("xi").cell(0) == Missing("no fit")
    assert table.column("xi").cell(1) == pytest.approx(np.log(np.r_[11:20, [20] * 6] / 10).mean())
    assert "bounded or capped" in table.notices[0].text


@pytest.mark.parametrize("threshold", [None, 0.0, 3.0])
@pytest.mark.parametrize(
    "amounts",
    [[5], [5, 6], [5] * 40, [0] * 40, [0, 0, *range(40)], [3] * 30 + [4] * 30, pareto_amounts(60, 0.1)],
)
def test_awkward_listings_give_an_exhibit_or_a_refusal_with_a_cure(amounts, threshold):
    study = replace(study_of(amounts, threshold), basis=Basis(reporting_threshold=0.0))
    for step in (tail.headline, *PLOTS, tail.parameter_table):
        result = attempt(step, study)
        if isinstance(result, Refusal):
            assert ": " in result.cause
        for points in (each for each in getattr(result, "series", ()) if isinstance(each, Points)):
            assert np.isfinite([points.x, points.y]).all()
