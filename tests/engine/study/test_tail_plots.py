from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from engine.core.exhibits import Band, Line, Marker, Plot, Points
from engine.core.formats import Missing, text_of
from engine.core.notices import Refusal, attempt
from engine.pricing.layer import Layer, Programme
from engine.study.steps import tail, tail_plots
from tests.engine.tails.studies import pareto_amounts, study_of

OF_CLAIMS = [tail_plots.histogram, tail_plots.ecdf, tail_plots.exponential_qq, tail_plots.pareto_qq]
BANDED = [tail_plots.ecdf, tail.survival_plot, tail.mean_excess_plot, tail.hill_plot, tail_plots.moment]
AT_THRESHOLD = [tail_plots.index_estimates, tail_plots.weissman_quantiles, tail_plots.weissman_probabilities]
ALL = [
    *dict.fromkeys([*OF_CLAIMS, *BANDED, *AT_THRESHOLD]),
    tail_plots.summary,
    tail_plots.generalised_qq,
    tail_plots.corrected_hill,
    tail_plots.pickands,
    tail_plots.index_by_count,
]
AWKWARD = {
    "ten": (pareto_amounts(10), "tail.small_sample"),
    "two": ([1.0, 2.0], "tail.small_sample"),
    "one": ([7.0], "tail.one_amount"),
    "equal": (np.full(200, 0.1), "tail.one_amount"),
    "ties": (np.round(pareto_amounts(), -6), "tail.heavy_ties"),
    "capped": (np.minimum(pareto_amounts(), 3e6), "tail.capped"),
    "infinite mean": (pareto_amounts(alpha=0.6), None),
}


def series(plot, kind):
    return [each for each in plot.series if isinstance(each, kind)]


def codes(exhibit):
    return {notice.code for notice in exhibit.notices}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_claims_give_an_exhibit_with_its_warning_or_a_reason(name):
    amounts, code = AWKWARD[name]
    study = study_of(amounts)
    for step in ALL:
        exhibit = attempt(step, study)
        if isinstance(exhibit, Refusal):
            assert step not in OF_CLAIMS
            assert name not in ("capped", "infinite mean")
            continue
        assert code is None or code in codes(exhibit)
        if isinstance(exhibit, Plot):
            assert any(np.isfinite(each.y).any() for each in series(exhibit, Points | Line))
            assert np.isfinite([*(exhibit.x.span or ()), *(exhibit.y.span or ())]).all()
        else:
            assert all(text_of(cell, column.kind) for column in exhibit.columns for cell in column.values)


def test_an_infinite_mean_is_named_where_it_matters():
    study = study_of(pareto_amounts(alpha=0.6))
    for step in (tail.mean_excess_plot, tail.hill_plot, tail_plots.summary):
        assert "tail.no_mean" in codes(step(study))
    assert "tail.hill_infinite_mean" in codes(tail_plots.weissman_quantiles(study))


@pytest.mark.parametrize("step", AT_THRESHOLD)
def test_a_threshold_above_all_claims_names_the_largest(step):
    with pytest.raises(Refusal, match="the largest is 100"):
        step(study_of(np.arange(1, 101), 500))


def test_thinning_keeps_the_largest_claim_and_names_it():
    amounts = pareto_amounts(30_000)
    study = study_of(amounts)
    for step in OF_CLAIMS:
        plot = step(study)
        (points,), (marker,) = series(plot, Points), series(plot, Marker)
        assert len(points.x) <= 2000
        assert getattr(points, marker.axis)[0] == amounts[0]
        assert points.labels[0].endswith("rank 1")
        assert marker.handle


@pytest.mark.parametrize("step", BANDED)
def test_bands_follow_the_level(step):
    study = study_of(pareto_amounts())
    (wide,) = series(step(study), Band)
    (narrow,) = series(step(replace(study, tail=replace(study.tail, level=0.8))), Band)
    assert narrow.name == "80% band"
    assert np.nansum(narrow.high - narrow.low) < 0.9 * np.nansum(wide.high - wide.low)


def test_the_histogram_counts_every_claim_once():
    amounts = pareto_amounts()
    (outline,) = series(tail_plots.histogram(study_of(amounts)), Line)
    assert list(outline.y[1::4]) == list(np.histogram(amounts, np.unique(outline.x))[0])


def test_summary_statistics_agree_with_scipy():
    amounts = pareto_amounts()
    table = tail_plots.summary(study_of(amounts, 2e6))
    for place, part in enumerate((amounts, amounts[amounts > 2e6])):
        expected = [len(part), part.sum(), part.mean(), part.std(ddof=1), stats.skew(part)]
        expected += [*np.percentile(part, [0, 50, 90, 99, 100]), part.max() / part.sum()]
        assert [column.cell(place) for column in table.columns[1:]] == pytest.approx(expected)


def test_fitted_lines_run_through_a_pareto_sample():
    plot = tail_plots.pareto_qq(study_of(pareto_amounts(4000), 1.5e6))
    assert len(series(plot, Line)) == 2
    for line in series(plot, Line):
        assert line.y == pytest.approx(1e6 * np.exp(line.x / 2.5), rel=0.03)


def test_weissman_tables_recover_a_pareto_law_at_the_layers():
    layers = Programme(layers=(Layer(4e6, 1e6), Layer(5e6, 5e6)))
    study = replace(study_of(pareto_amounts(4000), 2e6), programme=layers)
    chances = tail_plots.weissman_probabilities(study).column("Chance").values
    assert chances[0] == Missing("below the tail")
    assert chances[1:3] == pytest.approx([5**-2.5, 10**-2.5], rel=0.02)
    chances, amounts = (each.values for each in tail_plots.weissman_quantiles(study).columns[:2])
    assert amounts == pytest.approx(1e6 * np.array(chances) ** -0.4, rel=0.02)


def test_a_cap_does_not_flatten_the_moment_plot():
    amounts = pareto_amounts()
    plot = tail_plots.moment(study_of(np.minimum(amounts, amounts[9])))
    (points,), (low, high) = series(plot, Points), plot.y.span
    assert points.y.min() < -10
    assert -3 < low < 0.4 < high < 3
