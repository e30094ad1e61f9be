import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.core.formats import Missing
from engine.core.notices import Refusal, attempt
from engine.core.progress import Cancelled
from engine.reserving import exhibits, plots
from engine.reserving.bootstrap import odp_bootstrap
from engine.reserving.development import Development, Selection
from engine.reserving.factors import fit_pattern
from engine.reserving.mack import mack, selected_errors
from engine.reserving.methods import bornhuetter, cape_cod, chain_ladder, select_reserves
from engine.reserving.triangle import Triangle

# The Reinsurance Association of America's 1991 study, as used by Mack (1994).
RAA = Triangle.of_rows(
    [
        [5012, 8269, 10907, 11805, 13539, 16181, 18009, 18608, 18662, 18834],
        [106, 4285, 5396, 10666, 13782, 15599, 15496, 16169, 16704],
        [3410, 8992, 13873, 16141, 18735, 22214, 22863, 23466],
        [5655, 11555, 15766, 21266, 23425, 26083, 27067],
        [1092, 9565, 15836, 22169, 25955, 26180],
        [1513, 6445, 11702, 12935, 15852],
        [557, 4020, 10946, 12314],
        [1351, 6947, 13112],
        [3133, 5395],
        [2063],
    ]
)
LAYER = Triangle.of_rows([[0, 100, 150, 150], [50, 100, 150], [0, 80], [40]])
SMALL = Triangle.of_rows([[100, 200, 220], [100, 150], [100]])
FROM_NOTHING = Triangle.of_rows([[0, 2, 4], [0, 1], [0]])
PLAIN = Development()


def ladder(triangle, development=PLAIN):
    return chain_ladder(triangle, fit_pattern(triangle, development))


def codes(result):
    return {each.code for each in result.notices}


def test_pairs_that_start_at_zero_stay_in():
    assert fit_pattern(LAYER, PLAIN).factors[0] == pytest.approx(5.6)
    assert ladder(LAYER).reserve == pytest.approx(336)


def test_the_simple_average_says_what_it_leaves_out():
    pattern = fit_pattern(LAYER, Development("simple"))
    assert pattern.factors[0] == 2
    assert "leaves out 2 pairs" in pattern.notices[0].text


def test_a_typed_pattern_longer_than_the_triangle_goes_into_the_tail():
    pattern = fit_pattern(SMALL, Development(typed=(1.5, 1.2, 1.1, 1.05)))
    assert pattern.tail == pytest.approx(1.155)
    assert pattern.to_ultimate[0] == pytest.approx(1.5 * 1.2 * 1.155)


def test_an_exclusion_does_not_pull_in_an_older_pair():
    pattern = fit_pattern(RAA, Development(last=2).toggled(8, 0))
    assert pattern.factors[0] == pytest.approx(6947 / 1351)


def test_the_exponential_tail_keeps_each_factor_at_its_own_age():
    typed = (1.5, 1.0, 1.125, 1.0625)
    pattern = fit_pattern(Triangle.of_rows([[1] * 5]), Development(typed=typed, exponential_tail=True))
    assert pattern.tail == pytest.approx(math.prod(1 + 0.5**n for n in range(5, 105)))


@pytest.mark.parametrize(
    ("triangle", "development", "code"),
    [
        (SMALL, Development(excluded=((0, 1),)), "reserve.no_factor"),
        (Triangle.of_rows([[5, 0], [5]]), PLAIN, "reserve.no_factor"),
        (Triangle.of_rows([[-5, -6], [5]]), PLAIN, "reserve.no_factor"),
        (SMALL, Development(typed=(0.0,)), "reserve.typed_factor"),
        (SMALL, Development(tail=0), "reserve.tail"),
        (SMALL, Development(exponential_tail=True), "reserve.tail_points"),
        (RAA, Development(typed=(1.1,) * 9, exponential_tail=True), "reserve.tail_slope"),
        (FROM_NOTHING, PLAIN, "reserve.infinite_factor"),
    ],
)
def test_the_chain_ladder_refuses(triangle, development, code):
    assert attempt(ladder, triangle, development).code == code


def test_older_origins_keep_the_chain_ladder_when_the_youngest_cannot():
    selection = Selection(exposure=(10, 10, 10), prior=0.3).with_method(2, "bornhuetter")
    found = select_reserves(FROM_NOTHING, fit_pattern(FROM_NOTHING, PLAIN), selection)
    assert found.selected.ultimates == pytest.approx([4, 2, 3])
    assert isinstance(found.estimates["chain_ladder"], Refusal)


def test_cape_cod_recovers_a_trend_in_years_from_quarters():
    ultimates = 100 * 1.2 ** (np.arange(3) / 4)
    rows = [(each * np.array([0.5, 0.8, 1]))[: 3 - row].tolist() for row, each in enumerate(ultimates)]
    triangle = replace(Triangle.of_rows(rows), months=3)
    found = cape_cod(triangle, fit_pattern(triangle, PLAIN), (10, 10, 10), 0.2)
    assert found.ultimates == pytest.approx(ultimates)
    assert found.prior == pytest.approx(ultimates[-1] / 10)


@pytest.mark.parametrize("exposure", [(), (1, 1), (1, 0, 1), (1, None, 1)])
def test_each_origin_needs_an_exposure(exposure):
    assert attempt(bornhuetter, SMALL, fit_pattern(SMALL, PLAIN), exposure, 1.0).field == "exposure"


def test_raa_has_its_published_errors():
    found = mack(RAA, PLAIN)
    figures = found.reserve, found.total_se, found.total_one_year_se
    assert figures == pytest.approx((52_135, 26_909, 25_182), abs=0.5)


@settings(derandomize=True, max_examples=40, deadline=None)
@given(st.integers(0, 2**32), st.integers(4, 9), st.integers(0, 3))
def test_macks_errors_agree_with_his_recursion(seed, ages, extra):
    square = np.random.default_rng(seed).gamma(2, 50, (ages + extra, ages)).cumsum(axis=1)
    triangle = Triangle.of_rows([row[: ages + extra - n] for n, row in enumerate(square.tolist())])
    found, pattern = mack(triangle, PLAIN), fit_pattern(triangle, PLAIN)
    amount = variance = 0.0
    for step, factor in enumerate(pattern.factors):
        amount += triangle.latest[triangle.last == step].sum()
        added = found.sigma[step] ** 2 * (amount + amount**2 / pattern.links.starts[step])
        amount, variance = amount * factor, variance * factor**2 + added
    assert found.total_se == pytest.approx(math.sqrt(variance))
    assert (found.one_year_se <= found.se * (1 + 1e-12)).all()
    assert found.one_year_se[extra + 1] == pytest.approx(found.se[extra + 1])
    assert found.total_one_year_se < found.total_se


def test_mack_names_the_cells_it_cannot_take_until_they_are_excluded():
    triangle = Triangle.of_rows([[0, 8269, 10907, 11805], *(row[:4] for row in RAA.rows()[1:])])
    assert "1 (1 to 2)" in attempt(mack, triangle, PLAIN).cause
    assert mack(triangle, PLAIN.toggled(0, 0)).total_se > 0


def test_errors_scale_to_a_reserve_with_a_tail():
    found, tailed = mack(RAA, PLAIN), ladder(RAA, Development(tail=1.05))
    errors = selected_errors(found, tailed)
    assert errors.scaled
    assert not selected_errors(found, ladder(RAA)).scaled
    assert errors.total_se / tailed.reserve == pytest.approx(26_909 / 52_135, rel=1e-4)
    assert isinstance(errors.se[0], Missing)
    assert errors.percentile(0.5) == pytest.approx(tailed.reserve / math.hypot(1, 26_909 / 52_135), rel=1e-4)


def test_the_bootstrap_of_raa():
    found = odp_bootstrap(RAA, 20_000, 3)
    assert found.phi == pytest.approx(983.6, abs=0.05)
    assert found.mean == pytest.approx(52_135 * 1.034, rel=0.01)
    assert found.sd == pytest.approx(18_900, rel=0.03)
    assert found.means.sum() == pytest.approx(found.mean)
    assert np.array_equal(found.totals, odp_bootstrap(RAA, 20_000, 3).totals)


def test_the_bootstrap_keeps_origins_in_their_order():
    found = odp_bootstrap(Triangle.of_rows(RAA.rows()[::-1]), 5000)
    assert found.sds[::-1] == pytest.approx(odp_bootstrap(RAA, 5000).sds, rel=0.15)


def test_an_exact_fit_has_no_spread():
    found = odp_bootstrap(Triangle.of_rows([[10, 30, 33], [20, 60], [30]]))
    assert (found.phi, found.sd, found.mean) == (0, 0, pytest.approx(75))


@pytest.mark.parametrize(
    ("triangle", "code"),
    [
        (LAYER, "odp.unstable"),
        (FROM_NOTHING, "odp.factor"),
        (Triangle.of_rows([[1, 2], [1]]), "odp.too_small"),
        (Triangle.of_rows([[1, None, 3], [1, 2, 3], [1, 2]]), "odp.missing"),
    ],
)
def test_the_bootstrap_refuses(triangle, code):
    assert attempt(odp_bootstrap, triangle).code == code


def test_the_bootstrap_can_be_cancelled():
    def stop(fraction):
        if 0 < fraction < 1:
            raise Cancelled

    with pytest.raises(Cancelled):
        odp_bootstrap(RAA, progress=stop)


def test_projected_curves_follow_the_factors():
    plot = plots.development_plot(select_reserves(SMALL, fit_pattern(SMALL, PLAIN), Selection()))
    assert plot.series[1].y[-5:-1] == pytest.approx([100, 175, 192.5, 192.5])


def test_a_shock_shows_in_its_calendar_period():
    rows = [[*row[:-1], row[-1] * 2] for row in RAA.rows()]
    mean = plots.residual_plot(Triangle.of_rows(rows), PLAIN, "calendar").series[-1]
    assert mean.x[mean.y.argmax()] == 9


cells = st.one_of(st.sampled_from([0, 0, -3, None]), *[st.integers(1, 60)] * 4)


@pytest.mark.filterwarnings("error")
@settings(derandomize=True, max_examples=200, deadline=None)
@given(
    st.lists(st.lists(cells, min_size=6, max_size=6), min_size=1, max_size=6), st.booleans(), st.booleans()
)
def test_any_triangle_gives_figures_or_a_refusal(square, incremental, cape):
    triangle = attempt(
        Triangle.of_rows, [row[: len(square) - n] for n, row in enumerate(square)], incremental
    )
    if isinstance(triangle, Refusal):
        return
    tables, paths = [], attempt(odp_bootstrap, triangle, 100)
    attempt(plots.residual_plot, triangle, PLAIN, "calendar")
    if not isinstance(paths, Refusal):
        tables.append(exhibits.bootstrap_table(triangle, paths))
        attempt(plots.histogram_plot, paths)
    selection = Selection("cape_cod" if cape else None, exposure=(1.0,) * len(square))
    found = attempt(lambda: select_reserves(triangle, fit_pattern(triangle, PLAIN), selection))
    if not isinstance(found, Refusal):
        errors = attempt(lambda: selected_errors(mack(triangle, PLAIN), found.selected))
        tables += [exhibits.results_table(found, errors), exhibits.percentiles_table(errors, paths)]
        if not isinstance(errors, Refusal):
            tables.append(exhibits.errors_table(found, errors))
        assert exhibits.reserve_headline(found, errors).figures[0].value == found.selected.reserve
        plots.development_plot(found)
    for table in tables:
        for column in table.columns:
            assert len(column.values) == len(table)
            assert not any(isinstance(each, float) and math.isnan(each) for each in column.values)


def test_young_origins_and_a_missing_tail_are_flagged():
    found = select_reserves(RAA, fit_pattern(RAA, PLAIN), Selection())
    assert codes(found) == {"reserve.young", "reserve.no_tail"}
