import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from engine.core.notices import Refusal
from engine.distributions.frequency import Frequency

COUNTS = np.arange(300)
with_twins = pytest.mark.parametrize(
    ("law", "twin"),
    [
        (Frequency.poisson(4), stats.poisson(4)),
        (Frequency.negbin(4, 10), stats.nbinom(8 / 3, 0.4)),
        (Frequency.binomial(7, 0.9), stats.binom(7, 0.9)),
        (Frequency.binomial(3, 1), stats.binom(3, 1)),
    ],
)


@with_twins
@pytest.mark.parametrize("share", [1, 0.3, 0])
def test_the_generating_function_is_the_sum_over_counts(law, twin, share):
    z = np.array([0, 0.5, 1, -0.9, 0.3 + 0.8j, -1j])
    expected = (1 - share + share * z[:, None]) ** COUNTS @ twin.pmf(COUNTS)
    assert_allclose(np.exp(law.thinned(share).log_pgf_shifted(z - 1)), expected, atol=1e-13)
    assert_allclose(law.chance_of_any(share), 1 - expected[0].real, atol=1e-13)


@with_twins
def test_a_remote_layer_keeps_its_digits(law, twin):
    assert_allclose(law.chance_of_any(1e-30), twin.mean() * 1e-30, rtol=1e-13)
    assert_allclose(law.log_pgf_shifted([1e-30 + 2e-30j]), twin.mean() * (1e-30 + 2e-30j), rtol=1e-13)


@with_twins
def test_samples_follow_the_law(law, twin):
    draws = law.sample(np.random.default_rng(5), 40_000)
    assert_allclose(np.bincount(draws, minlength=COUNTS.size) / draws.size, twin.pmf(COUNTS), atol=0.01)


def test_a_negative_binomial_series_diverges():
    assert Frequency.negbin(4, 12).log_pgf_shifted([0.5, 3]).tolist() == [math.inf, math.inf]


@pytest.mark.parametrize(
    ("ask", "field"),
    [
        (lambda: Frequency.poisson(-1), "mean"),
        (lambda: Frequency.poisson(math.nan), "mean"),
        (lambda: Frequency.negbin(0, 4), "mean"),
        (lambda: Frequency.negbin(4, 4), "variance"),
        (lambda: Frequency.binomial(2.5, 0.5), "n"),
        (lambda: Frequency.binomial(2, 1.5), "p"),
        (lambda: Frequency(1, -0.3), "contagion"),
        (lambda: Frequency(2, -2), "contagion"),
        (lambda: Frequency(1).thinned(2), "share"),
    ],
)
def test_bad_parameters_are_refused_by_name(ask, field):
    with pytest.raises(Refusal) as refused:
        ask()
    assert refused.value.field == field
