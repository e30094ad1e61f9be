import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import special, stats

from engine.claims.basis import Basis, YearTerms
from engine.claims.claims import Claims
from engine.claims.listing import Listing
from engine.core.formats import Missing
from engine.core.notices import Refusal
from engine.distributions.empirical import Empirical
from engine.distributions.frequency import Frequency
from engine.distributions.pareto import Pareto
from engine.fitting.model import LossModel
from engine.pricing.layer import Layer
from engine.pricing.price import price_layer
from engine.pricing.treaties.excess import EventExcess, RiskExcess, StopLoss
from engine.pricing.treaties.exhibits import simulated_table
from engine.pricing.treaties.inuring import cede
from engine.pricing.treaties.largest import Ecomor, LargestClaims
from engine.pricing.treaties.losses import Losses
from engine.pricing.treaties.proportional import QuotaShare, Surplus
from engine.pricing.treaties.registry import TREATIES, TreatyChoices, TreatyEntry
from engine.pricing.treaties.years import Sampler, simulated_years
from engine.study.document import Study
from engine.study.steps import treaties as steps


def read(key, terms):
    return TreatyEntry(key, terms).read()


def losses(amounts, years=None, events=None, sums=None):
    columns = (years or [0] * len(amounts), events, sums)
    return Losses(np.array(amounts, dtype=float), *(each and np.array(each) for each in columns))


def pareto(alpha):
    return Pareto(alpha, 1.0)


def test_two_layers_with_one_reinstatement_each_recover_60_and_85():
    claims = losses([80, 100, 55])
    low, high = (cede([read("risk_xl", f"{cover} 1@100%")], claims) for cover in ("30 xs 20", "50 xs 50"))
    assert (low.ceded.tolist(), high.ceded.tolist()) == ([[30, 30, 0]], [[30, 50, 5]])
    both = cede([read("risk_xl", "30 xs 20 1@100% premium 6; 50 xs 50 1@50% premium 10")], claims)
    assert both.net.tolist() == [20, 20, 50]
    assert both.reinstatement_premiums[0] == pytest.approx([6 + 3, 2, 0])


def test_a_proportional_treaty_reduces_the_sum_insured_for_the_next():
    split = cede([QuotaShare(0.5), Surplus(100, 2)], losses([200, 200, 200], sums=[200.0, 400.0, 1000.0]))
    assert split.ceded[1] == pytest.approx([0, 50, 40])


def test_events_use_up_cover_by_their_first_claim_and_end_with_the_year():
    claims = losses([10, 40, 40, 30, 99, 99], years=[1, 1, 1, 1, 1, 2], events=[9, 2, 2, 9, 5, 9])
    assert cede([read("catastrophe", "30 xs 20 nil")], claims).ceded[0] == pytest.approx([5, 5, 5, 15, 0, 0])


def test_a_huge_claim_does_not_blur_later_years():
    split = cede([read("risk_xl", "unl xs 0 aad 1")], losses([1e20, 0.5, 2], years=[0, 1, 1]))
    assert split.ceded[0, 1:].tolist() == [0, 1.5]


@pytest.mark.parametrize(
    ("key", "terms", "code"),
    [
        ("quota_share", "120%", "treaty.share"),
        ("risk_xl", "10 xs 5; 10 xs 10", "treaty.overlap"),
        ("surplus", "4 lines of 10", "treaty.no_sums_insured"),
        ("ecomor", "0", "treaty.r"),
        ("event_xl", "10 xs 5; min 0 risks", "treaty.min_risks"),
    ],
)
def test_refusals(key, terms, code):
    with pytest.raises(Refusal) as raised:
        cede([read(key, terms)], losses([1]))
    assert raised.value.code == code


@pytest.mark.parametrize("key", TREATIES)
def test_each_type_reads_its_own_example(key):
    assert type(read(key, TREATIES[key].example.format(amount="2m"))) is TREATIES[key]


_AMOUNT = st.integers(1, 100).map(float)


@st.composite
def _layers(draw):
    layers, top = [], draw(_AMOUNT) - 1
    for _ in range(draw(st.integers(1, 2))):
        rates = draw(st.sampled_from([None, (), (1.0,), (0.0, 0.5)]))
        layers.append(Layer(draw(_AMOUNT), top, rates, 0, draw(st.sampled_from([0, 25])), quote=1.0))
        top = layers[-1].top
    return tuple(layers)


_TREATY = st.one_of(
    st.builds(QuotaShare, st.floats(0, 1), st.sampled_from([math.inf, 30])),
    st.builds(Surplus, _AMOUNT, st.integers(0, 5)),
    *(st.builds(each, _layers()) for each in (RiskExcess, StopLoss)),
    st.builds(EventExcess, _layers(), st.integers(1, 3)),
    *(st.builds(each, st.integers(1, 3)) for each in (LargestClaims, Ecomor)),
)
_CLAIM = st.tuples(st.floats(0, 200), st.integers(0, 2), st.integers(0, 3), st.floats(1, 500))


@settings(max_examples=150, derandomize=True, deadline=None)
@given(st.lists(_TREATY, max_size=5), st.lists(_CLAIM, min_size=1, max_size=15))
def test_gross_is_ceded_plus_net_and_years_stand_alone(programme, rows):
    claims = losses(*map(list, zip(*rows, strict=True)))
    split = cede(programme, claims)
    for each in (split, split.totals(claims.years, 3)):
        assert each.ceded.sum(axis=0) + each.net == pytest.approx(each.gross, abs=1e-10)
        assert all((part >= 0).all() for part in (each.ceded, each.net, each.reinstatement_premiums))
    year = np.flatnonzero(claims.years == claims.years[0])
    assert cede(programme, claims.taken(year)).net == pytest.approx(split.net[year], abs=1e-10)


@pytest.mark.parametrize(
    ("frequency", "count"),
    [
        (Frequency(4.0), stats.poisson(4)),
        (Frequency.negbin(4, 12), stats.nbinom(2, 1 / 3)),
        (Frequency.binomial(5, 0.6), stats.binom(5, 0.6)),
        (Frequency.binomial(1, 0.6), stats.binom(1, 0.6)),
    ],
)
@pytest.mark.parametrize("alpha", [1.05, 3.0])
def test_expected_costs_match_the_means_of_pareto_order_statistics(frequency, count, alpha):
    def mean(j):
        n = np.arange(j, 300)
        return count.pmf(n) @ (special.poch(j, -1 / alpha) / special.poch(n + 1, -1 / alpha))

    largest = mean(1) + mean(2)
    assert LargestClaims(2).expected_cost(frequency, pareto(alpha)) == pytest.approx(largest, rel=1e-7)
    assert Ecomor(2).expected_cost(frequency, pareto(alpha)) == pytest.approx(largest - 2 * mean(3), rel=1e-7)


def test_the_expected_largest_claim_of_a_law_with_atoms():
    cost = LargestClaims(1).expected_cost(Frequency(2.0), Empirical(np.array([3.0, 10.0])))
    assert cost == pytest.approx(-3 * math.expm1(-2) - 7 * math.expm1(-1), rel=1e-8)


def test_simulation_agrees_with_the_fft_and_with_integration():
    model, layer = LossModel(pareto(2.5), Frequency.negbin(5, 10)), Layer(2, 2, (1.0,), quote=1.0)
    priced = price_layer(model, layer)
    tower, ecomor = (
        simulated_years([t], Sampler(model), 40_000, 1) for t in (RiskExcess((layer,)), Ecomor(2))
    )
    for values, exact in (
        (tower.ceded[0], priced.expected_loss),
        (tower.reinstatement_premiums[0], priced.reinstatement_factor),
        (ecomor.ceded[0], Ecomor(2).expected_cost(model.frequency, model.severity)),
    ):
        assert abs(values.mean() - exact) < 4 * values.std() / 200


def test_moments_that_the_model_lacks_are_not_taken_from_the_sample():
    programme = [read("risk_xl", "5 xs 5; unl xs 10")]
    years = simulated_years(programme, Sampler(LossModel(pareto(0.9), Frequency(3.0))), 2000, 1)
    table = simulated_table(programme, years, 0.9, "")
    assert [math.isinf(each) for each in table.column("Mean").values] == [True, True, False]
    assert [isinstance(each, Missing) for each in table.column("± mean").values] == [True, True, False]


def test_simulated_events_keep_the_mean_and_variance_of_the_count():
    sampler = Sampler(LossModel(pareto(3), Frequency.negbin(10, 50)), np.array([1, 1, 1, 4]))
    drawn = sampler.draw(np.random.default_rng(1), 20_000)
    counts = np.bincount(drawn.years)
    assert (counts.mean(), counts.var()) == pytest.approx((10, 50), rel=0.04)
    assert set(np.bincount(drawn.events)) == {1, 4}


def test_a_study_takes_order_events_and_sums_insured_from_its_listing():
    claims = Claims(
        np.array([50.0, 30.0, 20.0]),
        np.full(3, 2020),
        np.arange(3),
        dates=np.array(["2020-09-01", "2020-02-01", "2020-02-02"], dtype="datetime64[D]"),
        events=np.array(["", "storm", "storm"], dtype=np.dtypes.StringDType()),
        sums_insured=np.array([400.0, 100.0, 100.0]),
    )
    basis = Basis((2020, 2021), 0.0, "indexed", year_terms=(YearTerms(2020, development=2.0),))
    entries = TreatyEntry("surplus", "9 lines of 100"), TreatyEntry("catastrophe", "500 xs 10")
    study = Study(Listing(claims, "claims.csv", ""), basis, treaties=TreatyChoices(entries))
    years = steps.historical_years(study)
    assert (years.ceded.tolist(), years.net.tolist()) == ([[75, 0], [90, 0]], [35, 0])
    assert steps.notices(study) == ()
    bare = replace(study, listing=Listing(replace(claims, events=claims.events[:0]), "claims.csv", ""))
    assert [each.code for each in steps.notices(bare)] == ["treaty.no_events"]
