import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import quad

from engine.core.exhibits import Line, Points
from engine.core.formats import Missing
from engine.core.notices import Refusal
from engine.distributions.exponential import Exponential
from engine.distributions.lomax import Lomax
from engine.pricing.treaties.excess import RiskExcess
from engine.ruin.arrivals import Hawkes, Poisson
from engine.ruin.fan import fan_plot
from engine.ruin.finite import FiniteRuin, simulate_ruin
from engine.ruin.finite_exhibits import capital_plot, finite_headline, finite_table, horizon_plot
from engine.ruin.model import Cover, RiskModel
from engine.ruin.paths import Paths
from engine.ruin.programme import Programme
from engine.study.codec import decode, encode

MODEL = RiskModel(Exponential(1), Poisson(1), 1.1)
HEAVY = RiskModel(Lomax(1.8, 1), Hawkes(4, 0.4, 6), 10)


def exact(capital, horizon, premium=1.1):
    """Claims of mean 1, one a year (Asmussen and Albrecher 2010, chapter V)."""
    b, s = 1 / premium, premium * horizon
    r = math.sqrt(b)

    def term(x):
        turn = capital * r * math.sin(x)
        size = b * math.exp(2 * r * s * math.cos(x) - (1 + b) * s + capital * (r * math.cos(x) - 1))
        return size * (math.cos(turn) - math.cos(turn + 2 * x)) / (1 + b - 2 * r * math.cos(x))

    return (b * math.exp(-(1 - b) * capital) if b < 1 else 1) - quad(term, 0, math.pi)[0] / math.pi


def near(chance, paths):
    return pytest.approx(chance, abs=4 * math.sqrt(chance * (1 - chance) / paths))


@pytest.mark.parametrize("premium", [1.1, 0.8])
def test_the_whole_of_both_curves_meets_the_exact_formula(premium):
    run = simulate_ruin(replace(MODEL, premium_rate=premium), None, [3], 10, 100_000, 1)
    gross = run.gross
    for capital, ruins in zip(gross.curve_capitals[:-8:5], gross.curve_ruins[:-8:5], strict=True):
        assert ruins / run.paths == near(exact(capital, 10, premium), run.paths)
    for time, ruins in zip(run.times[::6], gross.at[0].ruins_by_time[::6], strict=True):
        assert ruins / run.paths == near(exact(3, time, premium), run.paths)
    assert exact(gross.needed.value, 10, premium) == near(0.005, run.paths)
    assert gross.at[0].deficit.mean == pytest.approx(1, abs=4 * gross.at[0].deficit.error)
    assert ("ruin.no_net_profit" in [each.code for each in run.notices]) == (premium < 1)


def test_the_capitals_interval_covers_the_true_capital():
    runs = [simulate_ruin(MODEL, None, [], 10, 500, seed, exact(10, 10)).gross.needed for seed in range(200)]
    assert 182 <= sum(each.low <= 10 <= each.high for each in runs) < 200


def test_workers_change_no_digit_and_the_summary_is_saved():
    arguments = HEAVY, Cover(2, 5, 0.8, 0.2), [5], 3, 12_000, 7
    run = simulate_ruin(*arguments)
    with ThreadPoolExecutor(3) as pool:
        assert simulate_ruin(*arguments, executor=pool) == run
    assert decode(encode(run, FiniteRuin, None), FiniteRuin, None) == run
    assert simulate_ruin(HEAVY, None, *arguments[2:]).gross == run.gross
    assert finite_table(run).column("Mean deficit").cell(0) == Missing("tail too heavy")


def test_no_ruined_path_gives_an_upper_bound():
    run = simulate_ruin(MODEL, None, [1000], 1, 1000, 1)
    assert run.gross.at[0].chance.high == pytest.approx(1 - 0.025 ** (1 / 1000))
    assert finite_headline(run).figures[0].value == Missing("< 0.37%")
    for plot in (capital_plot(run), horizon_plot(run)):
        assert all((each.y > 0).all() for each in plot.series if isinstance(each, Line))


def test_a_negative_premium_ruins_between_claims():
    found = simulate_ruin(RiskModel(Exponential(1), Poisson(1e-9), -2), None, [3, 5], 2, 50, 1).gross.at
    assert (found[0].ruins, found[0].time.mean, found[0].deficit.mean, found[1].ruins) == (50, 1.5, 0, 0)


def test_a_programme_without_annual_terms_is_the_simple_cover():
    programme = Programme((RiskExcess.read("5 xs 2"),), 1.2 * 4 / 0.6 * (3**-0.8 - 8**-0.8) / 0.8)
    by_treaty, simple = (
        simulate_ruin(HEAVY, x, [4], 2, 5000, 3).net for x in (programme, Cover(2, 5, 1, 0.2))
    )
    assert by_treaty.at[0].ruins == simple.at[0].ruins
    assert by_treaty.needed.value == pytest.approx(simple.needed.value)


def test_annual_terms_start_afresh_with_each_year_and_path():
    programme = Programme((RiskExcess.read("5 xs 2 1@100% premium 3"),), 3)
    paths = Paths(np.array([4, 1]), np.array([0.1, 0.2, 0.9, 1.1, 1.2]))
    split = programme.split(paths, np.full(5, 10.0), 1.5)
    assert split.net.tolist() == [5, 5, 10, 5, 5]
    assert split.reinstatement_premiums[0].tolist() == [3, 0, 0, 3, 3]


def test_reinstatement_premiums_drain_the_surplus():
    free, paid = (
        simulate_ruin(HEAVY, Programme((RiskExcess.read(terms),), 1), [4], 2, 3000, 1).net
        for terms in ("5 xs 2 1@0% premium 1", "5 xs 2 1@100% premium 1")
    )
    assert free.premium_rate == paid.premium_rate == 9
    assert paid.at[0].ruins > free.at[0].ruins


def test_the_fan_shows_the_runs_own_ruined_paths():
    found = simulate_ruin(HEAVY, None, [3], 40, 30, 2).gross.at[0]
    (ends,) = (each for each in fan_plot(HEAVY, None, 3, 40, 30, 2).series if isinstance(each, Points))
    assert len(ends.x) == found.ruins
    assert ends.x.mean() == pytest.approx(found.time.mean)


@pytest.mark.parametrize(("capital", "horizon", "paths"), [(-1, 1, 9), (1, 0, 9), (1, 1e9, 9), (1, 1, 0)])
def test_refusals(capital, horizon, paths):
    with pytest.raises(Refusal):
        simulate_ruin(MODEL, None, [capital], horizon, paths, 1)
