import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.core.notices import Refusal
from engine.distributions.exp_mixture import ExponentialMixture
from engine.distributions.exponential import Exponential
from engine.distributions.gamma import Gamma
from engine.distributions.lomax import Lomax
from engine.ruin.arrivals import PROCESSES, Arrivals, Cox, Hawkes, MixedPoisson, Poisson, Renewal
from engine.ruin.paths import Paths
from engine.ruin.totals import aggregate_tail, totals_table
from engine.study.codec import decode, encode

CLUSTERED = (Hawkes(1, 0.6, 4), Cox(0.5, 0.4, 5, 2))


@pytest.mark.parametrize(
    "process", [Poisson(2), MixedPoisson(2, 0.5), Renewal.of(2, 2, "weibull"), *CLUSTERED]
)
def test_paths_hold_the_mean_count_at_every_time(process):
    paths = process.simulate(np.random.default_rng(1), 20_000, 3.0)
    assert (np.diff(paths.times)[np.diff(paths.owners) == 0] >= 0).all()
    for time in (0.4, 3.0):
        counts = np.bincount(paths.owners, paths.times <= time, 20_000)
        assert counts.mean() == pytest.approx(process.mean_count(time), abs=4 * counts.std() / 20_000**0.5)


@pytest.mark.parametrize("process", [Poisson(2), Renewal.of(2, 0.5), *CLUSTERED])
def test_long_paths_have_the_variance_rate_which_is_the_rate_functions_curvature(process):
    counts = process.simulate(np.random.default_rng(2), 3000, 100.0).counts
    assert counts.var() / 100 == pytest.approx(process.variance_rate, rel=0.1)
    around = sum(process.rate_function(process.rate + step) for step in (-1e-3, 1e-3))
    assert 1e-6 / around == pytest.approx(process.variance_rate, rel=1e-4)
    assert process.rate_function(-1) == math.inf


def test_renewals_against_closed_forms():
    assert Renewal(Gamma(2, 1)).mean_count(3) == pytest.approx(1.5 - (1 - math.exp(-6)) / 4, rel=1e-6)
    for x in (0, 0.5, 2, 9):
        assert Renewal(Exponential(0.5)).rate_function(x) == pytest.approx(
            Poisson(2).rate_function(x), abs=1e-7
        )


def test_a_huge_shot_does_not_overflow_the_rate_function():
    assert 0 < Cox(1, 0.01, 5000, 1).rate_function(1e4) < 1e4


@pytest.mark.parametrize(
    "process",
    [*(each.at_rate(4) for each in PROCESSES.values()), Renewal(ExponentialMixture((1.0,), (0.25,)))],
)
def test_a_process_is_saved_and_edited(process):
    assert process.rate == pytest.approx(4)
    assert decode(encode(process, Arrivals, None), Arrivals, None) == process
    for each in process.parameters:
        assert getattr(process.with_value(each.name, 0.5), each.name) == pytest.approx(0.5)
        with pytest.raises(Refusal):
            process.with_value(each.name, -1)


def test_refusals_and_the_empty_start():
    for make in (lambda: Hawkes(1, 1, 1), lambda: Cox(0, 0, 1, 1), lambda: Renewal(Lomax(0.9, 1))):
        with pytest.raises(Refusal):
            make()
    assert Hawkes(1, 0.5, 2).notices(9)
    assert not Hawkes(1, 0.5, 2).notices(10)


def test_the_aggregate_tail_is_for_pareto_type_claims():
    table = totals_table(Lomax(2, 1), Poisson(5), 2, 99)
    assert table.columns[-1].cell(0) == pytest.approx(1e-3)
    with pytest.raises(Refusal, match="Pareto"):
        aggregate_tail(Exponential(1), Poisson(5), 2, 99)


@settings(derandomize=True, max_examples=40, deadline=None)
@given(
    st.lists(st.lists(st.sampled_from([1.0, 0.1, 1e30]), max_size=20), min_size=1, max_size=9),
    st.integers(0, 50),
)
def test_sums_restart_with_each_path(rows, empty):
    rows = [*rows, *[[]] * empty]
    values = np.array([value for row in rows for value in row])
    paths = Paths(np.array([len(row) for row in rows]), np.zeros(len(values)))
    assert paths.running_sums(values).tolist() == [total for row in rows for total in np.cumsum(row)]
    assert paths.maxima(values).tolist() == [max(row, default=0) for row in rows]
