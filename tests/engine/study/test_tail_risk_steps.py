import math
from dataclasses import replace

import numpy as np
import pytest

from engine.core.exhibits import Band, Line, Marker, Plot
from engine.core.formats import Missing, text_of
from engine.core.notices import Refusal, attempt
from engine.pricing.layer import Layer, Programme
from engine.study.steps import tail_risk, tail_worth
from engine.study.steps.warnings import all_notices
from tests.engine.tails.studies import pareto_amounts, study_of

LAYERS = (
    Layer(1e6, 1.2e6),
    Layer(3e6, 3e6, reinstatements=(1.0,), aggregate_deductible=5e5),
    Layer(math.inf, 6e6, aggregate_deductible=1e6),
)
STEPS = (
    tail_risk.shape_plot,
    tail_risk.modified_scale_plot,
    tail_risk.quantile_plot,
    tail_risk.return_level_plot,
    tail_risk.risk_table,
    tail_worth.layer_loss_plot,
)


def priced(amounts, threshold=None, family="gpd", layers=LAYERS, **choices):
    study = study_of(amounts, threshold, family)
    return replace(
        study,
        basis=replace(study.basis, price_level="indexed"),
        programme=Programme(layers=layers),
        tail=replace(study.tail, **choices),
    )


def lines(plot):
    return [each for each in plot.series if isinstance(each, Line)]


@pytest.mark.parametrize("family", ["gpd", "pareto"])
def test_each_curve_passes_through_the_price_at_that_threshold(family):
    study = priced(pareto_amounts(), family=family)
    curves = lines(tail_worth.layer_loss_plot(study))
    assert [each.name for each in curves] == list(study.programme.layer_names)
    for place in (0, 40, 100, -15):
        prices = tail_worth.layer_losses(study, float(curves[0].x[place]))
        assert [each.y[place] for each in curves] == pytest.approx(prices, rel=2e-3)


def test_dragging_moves_only_the_marker(monkeypatch):
    study = priced(pareto_amounts(), 1.5e6)
    before = tail_worth.layer_loss_plot(study)
    monkeypatch.delattr(tail_worth, "threshold_curve")
    after = tail_worth.layer_loss_plot(replace(study, tail=replace(study.tail, threshold=2e6)))
    assert [each.value for each in after.series if isinstance(each, Marker)] == [2e6]
    assert lines(after)[0].x is lines(before)[0].x
    assert after.y == before.y


def test_an_example_layer_stands_in_and_says_so():
    plot = tail_worth.layer_loss_plot(priced(pareto_amounts(), layers=()))
    assert [each.name for each in lines(plot)] == ["2.5m xs 2.5m"]
    assert plot.notices[0].code == "price.example_layer"


def test_an_infinite_mean_is_named_and_leaves_the_limited_layers():
    study = priced(pareto_amounts(alpha=0.7), 2e6)
    plot = tail_worth.layer_loss_plot(study)
    assert len(lines(plot)) == 2
    assert [(each.code, each.subject) for each in plot.notices] == [("price.infinite_on_path", "unl xs 6m")]
    claim = tail_risk.risk_table(study).columns[1]
    assert text_of(claim.cell(1), claim.kind) == "infinite"


def test_a_chance_in_the_body_leaves_the_return_levels():
    table = tail_risk.risk_table(priced(pareto_amounts(), 2e6, chance=0.4))
    assert table.columns[1].cell(0) == Missing("under the threshold")
    assert table.columns[2].cell(2) < table.columns[1].cell(2) < table.columns[3].cell(2)
    assert table.notices[0].code == "risk.in_the_body"


def test_a_remote_chance_is_a_warning_of_the_study():
    def codes(chance):
        return [each.code for each in all_notices(priced(pareto_amounts(), layers=(), chance=chance))]

    assert "risk.far_extrapolation" in codes(0.0002)
    assert "risk.far_extrapolation" not in codes(0.0003)


AWKWARD = {
    "one": priced([5e6]),
    "ten": priced(pareto_amounts(10)),
    "eleven": priced(pareto_amounts(11), family="pareto"),
    "equal": priced(np.full(60, 2e6)),
    "ties": priced(np.round(pareto_amounts(150), -6)),
    "capped": priced(np.minimum(pareto_amounts(150), 2e6), 1.1e6),
    "bounded": priced(np.linspace(1e6, 2e6, 80)),
    "infinite mean": priced(pareto_amounts(100, 0.3)),
    "from zero": priced(pareto_amounts(100) - 1e6, 0.0),
    "above all": priced(pareto_amounts(100), 1e9),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("study", AWKWARD.values(), ids=AWKWARD)
def test_awkward_claims_give_an_exhibit_or_a_reason(study):
    for step in STEPS:
        exhibit = attempt(step, study)
        if isinstance(exhibit, Refusal):
            assert ": " in exhibit.cause
        elif isinstance(exhibit, Plot):
            drawn = [each for each in exhibit.series if not isinstance(each, Marker)]
            assert drawn
            assert all(np.isfinite(x.low if isinstance(x, Band) else x.y).any() for x in drawn)
            for axis in (exhibit.x, exhibit.y):
                assert (
                    axis.span is None
                    or (0 if axis.log else -math.inf) < axis.span[0] < axis.span[1] < math.inf
                )
        else:
            assert all(text_of(x.cell(row), x.kind) for x in exhibit.columns for row in range(len(exhibit)))
