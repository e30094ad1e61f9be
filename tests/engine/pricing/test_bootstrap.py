import math

import numpy as np
import pytest

from engine.core.notices import Refusal
from engine.fitting.model import pot_model
from engine.pricing.bootstrap import bootstrap_intervals
from engine.pricing.layer import Layer
from engine.pricing.price import price_layer
from engine.tails.families import TAIL_FAMILIES
from engine.tails.ranked import rank

THRESHOLD, YEARS = 2.0, 10


def claims(count=400, alpha=2.0):
    return ((np.arange(count) + 0.5) / count) ** (-1 / alpha)


def model_of(amounts, family="pareto"):
    return pot_model(amounts, YEARS, TAIL_FAMILIES[family].fit(rank(amounts), THRESHOLD), 1.0)


@pytest.mark.parametrize("family", ["gpd", "pareto"])
def test_the_interval_matches_repricing_one_resample_at_a_time(family):
    model = model_of(claims(), family)
    layers = [Layer(1.5, 1.5, aggregate_deductible=12), Layer(5, 5, ())]
    rng, body, losses = np.random.default_rng(5), model.severity.body, []
    for _ in range(150):
        tail = model.tail.model.sample(rng, rng.poisson(model.tail.count))
        resampled = model_of(np.append(rng.choice(body, rng.poisson(len(body))), tail), family)
        losses.append([price_layer(resampled, layer).expected_loss for layer in layers])
    found = bootstrap_intervals(model, layers, level=0.5).layers
    for interval, column in zip(found, np.transpose(losses), strict=True):
        assert [interval.lower, interval.upper] == pytest.approx(
            np.quantile(column, [0.25, 0.75]), abs=0.35 * column.std()
        )


def test_a_layer_in_the_body_has_the_compound_poisson_error():
    amounts, layer = claims(4000), Layer(0.5, 1.2)
    losses = layer.claim_losses(amounts)
    mean, error = losses.sum() / YEARS, math.sqrt((losses**2).sum()) / YEARS
    (interval,) = bootstrap_intervals(model_of(amounts), [layer]).layers
    assert [interval.lower, interval.upper] == pytest.approx(
        [mean - 1.645 * error, mean + 1.645 * error], abs=0.2 * error
    )


def test_an_interval_depends_on_the_seed_and_not_on_other_layers():
    model, layer = model_of(claims()), Layer(2, 1.8, (1.0,))
    alone = bootstrap_intervals(model, [layer], 200).layers[0]
    refused, _, beside = bootstrap_intervals(model, [Layer(1, 0.5), Layer(1, 1), layer], 200).layers
    assert isinstance(refused, Refusal)
    assert beside == alone
    assert bootstrap_intervals(model, [layer], 200, seed=2).layers[0] != alone


def test_resamples_with_an_infinite_mean_stay_in_the_ranking():
    found = bootstrap_intervals(model_of(claims(60, alpha=1.1)), [Layer(math.inf, 5)])
    assert 0 < found.layers[0].lower < found.layers[0].upper == math.inf
    assert [notice.code for notice in found.notices] == ["interval.optimistic"]


def test_resamples_too_small_to_fit_are_counted():
    found = bootstrap_intervals(model_of(claims(44), "gpd"), [Layer(5, 5)], 200)
    assert found.dropped > 10
    assert found.notices[0].code == "interval.dropped"
