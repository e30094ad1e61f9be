import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.claims.as_if import as_if
from engine.claims.basis import Basis
from engine.claims.claims import Claims
from engine.core.notices import Refusal
from engine.distributions.exponential import Exponential
from engine.distributions.gamma import Gamma
from engine.distributions.lomax import Lomax
from engine.ruin.dependence import lines, tied
from engine.ruin.dependence.copula import Copula
from engine.ruin.dependence.lines import BusinessLine, Portfolio, simulate_lines
from engine.ruin.dependence.periods import Arma, PoissonAr1, PoissonMa1, read_coefficients
from engine.ruin.dependence.series import block_estimate, looks_heavy
from engine.ruin.dependence.totals import read_series, totals_by_period

AT_LEAST_ONE, POOLED = -2, -1
TIED, INDEPENDENT = 0, 1

UNIT = Exponential(1.0)
# Exact ruin within 10 years, at rate 1 and premium 1.1, from capital 0 and 10.
FROM_0, FROM_10 = 0.785427, 0.031903
PATHS = 40_000


def near(chance):
    return pytest.approx(chance, abs=4 * math.sqrt(chance * (1 - chance) / PATHS))


@settings(derandomize=True, max_examples=30, deadline=None)
@given(st.integers(1, 20), st.integers(1, 200), st.floats(1e-6, 1e9))
def test_a_series_of_even_wins_and_losses_has_the_gamblers_coefficient(losses, more, stake):
    series = stake * np.repeat([1.0, -1.0], [losses, losses + more])
    assert block_estimate(series, 1).coefficient * stake == pytest.approx(math.log1p(more / losses))


@pytest.mark.parametrize(
    ("series", "block", "code"),
    [
        ([], None, "few_blocks"),
        ([1, -2, 1], 2, "few_blocks"),
        ([1, -1], 1, "no_profit"),
        ([1, -2, 1, -2], 2, "no_loss"),
        ([1, -2], 0, "block"),
        ([1, math.nan], 1, "series"),
    ],
)
def test_a_series_without_a_root_is_refused(series, block, code):
    with pytest.raises(Refusal) as refused:
        block_estimate(series, block)
    assert refused.value.code == f"dependence.{code}"


def test_a_heavy_series_is_told_from_a_light_one():
    rng = np.random.default_rng(1)
    assert looks_heavy(rng.pareto(2, 2000))
    assert not looks_heavy(rng.gamma(3, size=2000))


def test_coefficients_solve_their_equations():
    assert PoissonAr1(5, 0.4).coefficient(Exponential(2.0), 12) == pytest.approx(0.6 * (1 / 2 - 5 / 12))
    w = PoissonMa1(5, 0.4).coefficient(Gamma(2, 1), 12)
    assert w > 0.01
    assert 5 / 1.4 * (0.6 * (1 - w) ** -2 + 0.4 * (1 - w) ** -4 - 1) == pytest.approx(12 * w)
    w = Arma((1.2, -0.5), (0.5,)).coefficient(UNIT, 1.2) * 1.5 / 0.3
    assert w > 0.01
    assert -math.log1p(-w) == pytest.approx(1.2 * w)


@pytest.mark.parametrize(
    ("model", "law", "premium", "code"),
    [
        (Arma((-1.5,)), UNIT, 1.2, "not_stationary"),
        (Arma((0.5, 0.5)), UNIT, 1.2, "not_stationary"),
        (Arma(ma=(-1.0,)), UNIT, 1.2, "ma_sum"),
        (Arma((-0.9,)), UNIT, 1.5, "beyond_mgf"),
        (Arma(), Lomax(3, 1), 2, "heavy"),
        (PoissonAr1(2, 0.5), UNIT, 2, "no_net_profit"),
        (PoissonMa1(2, 1.0), UNIT, 3, "recurrence"),
    ],
)
def test_a_model_outside_its_conditions_is_refused(model, law, premium, code):
    with pytest.raises(Refusal) as refused:
        model.coefficient(law, premium)
    assert refused.value.code.endswith(code)


@pytest.mark.parametrize("model", [Arma((0.3,), (0.2,)), PoissonAr1(1, 0.4), PoissonMa1(1, 0.6)])
def test_blocks_of_a_long_drawn_series_recover_the_models_coefficient(model):
    series = model.series(UNIT, 1.1, np.random.default_rng(2), 1_000_000)
    exact = model.coefficient(UNIT, 1.1)
    assert block_estimate(series, 40).coefficient == pytest.approx(exact, rel=0.08)
    assert block_estimate(series, 1).coefficient > 1.25 * exact


def test_totals_keep_empty_periods_and_drop_an_unfinished_one():
    dates = np.array(["2020-01-05", "2020-01-31", "2020-03-01", "2021-02-10"], dtype="datetime64[D]")
    claims = Claims(np.array([1.0, 2, 4, 8]), np.array([2020, 2020, 2020, 2021]), np.arange(4), dates=dates)
    whole = as_if(claims, Basis())
    assert totals_by_period(claims, whole, "quarter")[0].tolist() == [7, 0, 0, 0, 8, 0, 0, 0]
    assert totals_by_period(claims, whole, "year")[0].tolist() == [7, 8]
    assert len(totals_by_period(claims, whole, "week")[0]) == 731 // 7
    end = date(2021, 3, 15)
    months, _ = totals_by_period(claims, as_if(claims, Basis(as_at=end)), "month", end)
    assert months == pytest.approx([3, 0, 4, *[0] * 10, 8])


def test_pasted_text_is_read_or_refused_by_its_place():
    assert read_series("Result\r\n1.5\r\n-2k\r\n") == read_series("1.5\t-2k") == (1.5, -2000)
    assert read_coefficients("0.5, -0.2; 0") == (0.5, -0.2)
    for text, said in (("1\n\n2", "Value 2"), ("1\t2\n3\t4", "several columns"), ("", "missing|no series")):
        with pytest.raises(Refusal, match=said):
            read_series(text)


@pytest.mark.parametrize("copula", [Copula("gaussian", -0.4), Copula("t", 0.7, 3)])
def test_a_copula_has_uniform_margins_and_its_kendalls_tau(copula):
    drawn = copula.sample(np.random.default_rng(3), 3, 40_000)
    assert (drawn < 0.1).mean(axis=1) == pytest.approx(0.1, abs=0.006)
    first, _, last = np.diff(drawn)
    assert np.sign(first * last).mean() == pytest.approx(
        2 / math.pi * math.asin(copula.correlation), abs=0.02
    )


def two_lines(shocks, copula):
    own = 1 - shocks
    return Portfolio(
        (BusinessLine(0, 1.1, UNIT, own), BusinessLine(30, 3.3, Exponential(3.0), own)), shocks, copula
    )


@pytest.mark.parametrize("shocks", [0.0, 0.6, 1.0])
def test_each_line_alone_is_the_single_line_at_its_own_rate_plus_the_shocks(shocks):
    ruins = simulate_lines(two_lines(shocks, Copula("t", 0.8)), 10, PATHS, 4)
    assert (ruins.share(0), ruins.share(1)) == (near(FROM_0), near(FROM_10))


def test_without_shocks_lines_fail_independently_and_in_lockstep_together():
    line = BusinessLine(10, 1.1, UNIT, 1.0)
    apart = simulate_lines(Portfolio((line, line), 0.0, Copula()), 10, PATHS, 5)
    assert apart.share(AT_LEAST_ONE) == near(1 - (1 - FROM_10) ** 2)
    together = simulate_lines(
        Portfolio((replace(line, own_rate=0),) * 2, 1.0, Copula(correlation=1)), 10, 2000, 5
    )
    assert len(set(together.counts)) == 1


def test_the_pool_never_fails_on_a_path_where_no_line_does():
    portfolio = Portfolio(
        (BusinessLine(2, 1.1, UNIT, 0.5), BusinessLine(5, 1, Lomax(1.5, 1), 0.1)), 0.5, Copula()
    )
    needed = lines.capital_needed(portfolio, 10, np.random.default_rng(6), 5000)
    assert (needed[POOLED] <= needed[AT_LEAST_ONE] * (1 + 1e-12)).all()
    assert (needed[POOLED] > 1).any()


def test_workers_do_not_change_the_digits():
    run = (two_lines(0.5, Copula()), 10, 5000, 7)
    with ThreadPoolExecutor(2) as pool:
        assert simulate_lines(*run, executor=pool) == simulate_lines(*run)


def test_tied_claims_match_a_plain_loop_and_their_independent_twin_the_exact_value():
    ruins = tied.simulate_tied(tied.TiedClaims(10, 1.1, UNIT, UNIT, Copula(correlation=-1)), 10, PATHS, 8)
    rng, clock, surplus = np.random.default_rng(9), np.zeros(4 * PATHS), np.full(4 * PATHS, 10.0)
    ruined = np.zeros(4 * PATHS, dtype=bool)
    while (clock <= 10).any():
        chance = rng.random(4 * PATHS)
        clock -= np.log(chance)
        surplus += np.log1p(-chance) - 1.1 * np.log(chance)
        ruined |= (surplus < 0) & (clock <= 10)
    assert ruins.share(TIED) == near(ruined.mean())
    assert ruins.share(INDEPENDENT) == near(FROM_10)
