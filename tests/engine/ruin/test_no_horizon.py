import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.core.exhibits import Line
from engine.core.formats import Missing
from engine.core.notices import Refusal
from engine.distributions.empirical import Empirical
from engine.distributions.erlang_mixture import ErlangMixture
from engine.distributions.exp_mixture import ExponentialMixture
from engine.distributions.exponential import Exponential
from engine.distributions.gamma import Gamma
from engine.distributions.lognormal import Lognormal
from engine.distributions.lomax import Lomax
from engine.distributions.pareto import Pareto
from engine.distributions.registry import FAMILIES
from engine.distributions.weibull import Weibull
from engine.ruin import no_horizon_exhibits as exhibits
from engine.ruin.arrivals import Hawkes, MixedPoisson, Poisson
from engine.ruin.asymptotic import asymptotic_ruin
from engine.ruin.best_cover import best_cover
from engine.ruin.exact import capital_for, exact_ruin, quick_ruin, ruin_bounds, ruin_curve
from engine.ruin.lundberg import adjustment
from engine.ruin.model import Cover, RiskModel
from engine.ruin.rare import rare_ruin
from engine.ruin.transform import Transform


def loaded(law, loading=0.2):
    return RiskModel.with_loading(law, Poisson(3.0), loading)


@pytest.mark.parametrize(
    "law", [Exponential(2.0), Gamma(0.3, 4.0), ExponentialMixture((0.5, 0.3, 0.2), (1.0, 5.0, 1.0))]
)
def test_closed_forms_lie_between_the_lattice_bounds(law):
    model = loaded(law)
    found, (lower, upper) = exact_ruin(model, 15.0), ruin_bounds(model, 15.0)
    assert found.points == 0
    assert lower < found.psi < upper < 1.002 * lower


def test_the_lattice_keeps_the_digits_of_a_tiny_chance():
    found = exact_ruin(loaded(Weibull(1.0, 1.0), 0.5), 500.0)
    assert found.points > 0
    assert found.psi == pytest.approx(math.exp(-500 / 3) / 1.5, rel=1e-5, abs=0)


def test_claims_of_one_size_follow_erlangs_queue_formula():
    q, capital = 0.8, 3.5
    terms = ((q * (k - capital)) ** k / math.factorial(k) * math.exp(q * (capital - k)) for k in range(4))
    found = exact_ruin(loaded(Empirical(np.ones(3)), 0.25), capital)
    assert found.psi == pytest.approx(1 - (1 - q) * sum(terms), rel=1e-6)


@pytest.mark.parametrize("family", FAMILIES.values(), ids=list(FAMILIES))
def test_every_family_net_of_a_layer_meets_its_cramer_lundberg_value(family):
    lists = {"weights": (0.4, 0.6), "means": (1.0, 3.0), "shapes": (1, 4)}
    law = family(
        **{
            each.name: lists.get(each.name, 0.4 if each.name in ("xi", "sigma") else 2.5)
            for each in family.parameters
        }
    )
    retention = float(law.quantile(0.9))
    model = loaded(law).net(Cover(retention, loading=0.25))
    expected = adjustment(model).approximation(12 * retention)
    assert quick_ruin(model, 12 * retention) == pytest.approx(expected, rel=2e-3, abs=0)


@settings(derandomize=True, max_examples=25, deadline=None)
@given(st.floats(0.1, 9), st.none() | st.floats(0.1, 9), st.floats(0.1, 1))
def test_the_retained_law_is_that_of_the_retained_claims(retention, limit, share):
    claims, cover = np.array([0.5, 1.0, 2.0, 4.5, 8.0, 30.0]), Cover(retention, limit, share)
    expected = Empirical(share * (claims - np.clip(claims - retention, 0, limit)))
    law, edges = cover.retained_law(Empirical(claims)), np.array([0, 0.31, 1.13, 2.77, 6.1, np.inf])
    assert law.integrals(edges) == pytest.approx(expected.integrals(edges))
    assert cover.retained(claims) == pytest.approx(expected.amounts)
    assert cover.ceded_mean(Empirical(claims)) == pytest.approx(claims.mean() - expected.mean)


@pytest.mark.parametrize("r", [-1e4, -3.0, 1e-9, 0.3, 0.4999])
def test_the_transform_by_quadrature_matches_the_gamma_formula(r):
    assert Transform(ErlangMixture((1.0,), (3,), 2.0)).log(r) == pytest.approx(
        -3 * math.log1p(-2 * r), rel=1e-8
    )


def test_the_coefficient_is_the_root_below_the_pole():
    found = adjustment(loaded(Gamma(2.0, 1.0), 2.0))
    assert (found.coefficient, found.constant) == pytest.approx((0.5, 0.4))


def test_a_light_tail_stays_right_where_the_lattice_is_coarser_than_the_claims():
    assert quick_ruin(loaded(Weibull(1.0, 1.0), 1e-4), 2e4) == pytest.approx(math.exp(-2 / 1.0001) / 1.0001)


def test_capital_and_curve_return_the_target():
    model = loaded(Lomax(2.5, 1.5))
    capital = capital_for(model, 0.005)
    found = exact_ruin(model, capital)
    assert found.lower < 0.005 < found.upper
    assert ruin_curve(model, np.array([0.0, capital, 7 * capital]))[:2] == pytest.approx(
        [1 / 1.2, 0.005], rel=2e-3
    )
    assert capital_for(model, 0.9) == 0


def test_three_routes_agree_far_out_in_a_heavy_tail():
    model = loaded(Pareto(1.8, 1.0))
    exact = exact_ruin(model, 1e6).psi
    assert asymptotic_ruin(model, 1e6) == pytest.approx(exact, rel=5e-3)
    assert rare_ruin(model, 1e6, 20_000, 1).psi == pytest.approx(exact, rel=1e-3)


def test_the_best_covers_meet_their_large_capital_limits():
    model = loaded(Exponential(1.0))
    assert best_cover(model, 2e3, 0.3, "share").best == pytest.approx((1 + 1.3**-0.5) / 3, rel=2e-3)
    found = best_cover(model, 5e3, 0.3, "retention")
    assert found.best == pytest.approx(
        math.log(1.3) / adjustment(model.net(found.cover)).coefficient, rel=2e-3
    )
    assert not best_cover(model, 20.0, 2.0, "share").cover.cedes


@pytest.mark.parametrize(
    ("work", "code"),
    [
        (lambda: adjustment(loaded(Lognormal(0.0, 0.3))), "heavy_tail"),
        (lambda: adjustment(loaded(Lomax(3.0, 1.0)).net(Cover(2.0, 5.0))), "heavy_tail"),
        (lambda: adjustment(RiskModel(Exponential(1.0), MixedPoisson(1.0, 2.0), 2.0)), "mixed_poisson"),
        (lambda: adjustment(RiskModel(Exponential(1.0), Hawkes(1.0, 0.8, 1.0), 12.5)), "cluster_limit"),
        (lambda: asymptotic_ruin(loaded(Gamma(2.0, 1.0)), 9.0), "light_tail"),
        (lambda: capital_for(loaded(Exponential(1.0), 0.0), 0.01), "no_net_profit"),
        (lambda: loaded(Pareto(0.9, 1.0)), "infinite_mean"),
        (lambda: best_cover(loaded(Exponential(1.0)), 5.0, 0.2, "share"), "cheap_cover"),
    ],
)
def test_refusals_name_their_cause(work, code):
    with pytest.raises(Refusal) as refused:
        work()
    assert refused.value.code == f"ruin.{code}"


def test_the_table_never_shows_the_heavy_tail_formula_unqualified():
    table = exhibits.methods_table(loaded(Pareto(1.5, 1.0), 0.1), Cover(1.5, loading=0.9), 5.0, 1)
    chances = dict(zip(table.column("Method").values, table.column("Chance of ruin").values, strict=True))
    assert chances["Heavy-tail formula"] == Missing("not valid at this capital")
    assert chances["No net profit"] == 1
    assert {"ruin.asymptotic_off", "ruin.no_net_profit"} <= {each.code for each in table.notices}


def test_the_exhibits_put_net_beside_gross():
    model, cover = loaded(Exponential(1.0)), Cover(share=0.5, loading=0.2)
    table = exhibits.capital_table(model, cover, 0.02)
    assert table.column("Gross capital").values[2] == pytest.approx(-6 * math.log(0.024))
    assert table.column("Net capital").values[2] == pytest.approx(-3 * math.log(0.024))
    lines = {
        each.name: each for each in exhibits.capital_plot(model, cover, 5.0).series if isinstance(each, Line)
    }
    assert lines["Net, exact"].y == pytest.approx(np.exp(-lines["Net, exact"].x / 3) / 1.2)
    found = best_cover(model, 20.0, 0.3, "share")
    assert exhibits.best_cover_table(found).column("Share kept").values[2] == pytest.approx(1 / 3)
    assert exhibits.best_cover_plot(found).series[0].y.min() == pytest.approx(found.ruin.psi, rel=1e-2)
