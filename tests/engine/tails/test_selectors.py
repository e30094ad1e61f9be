import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.core.formats import Missing
from engine.core.notices import Refusal, attempt
from engine.core.progress import Cancelled, silent
from engine.pricing.layer import Layer, Programme
from engine.study.steps import price, tail, tail_selectors
from engine.tails.ranked import rank
from engine.tails.second_order import second_order
from engine.tails.selectors.choices import SelectorChoices
from engine.tails.selectors.double_bootstrap import _criterion_sums
from engine.tails.selectors.registry import SELECTORS, select
from tests.engine.tails.studies import pareto_amounts, study_of


def lomax(count, seed=3):
    return np.sort(np.random.default_rng(seed).pareto(2.0, count))[::-1]


def chosen(amounts, key, censored=None, seed=1, progress=silent):
    return select(rank(amounts, censored), key, SELECTORS[key].typed(SelectorChoices()), seed, progress)


def hill(x, k):
    return np.log(x[:k] / x[k]).mean()


def priced(amounts, family="gpd"):
    study = study_of(amounts, family=family)
    return replace(
        study,
        basis=replace(study.basis, price_level="indexed"),
        programme=Programme(layers=(Layer(limit=5e6, retention=5e6),)),
    )


@pytest.mark.parametrize(
    ("key", "typed", "count"),
    [("top10", 0.1, 100), ("top5", 0.29, 290), ("sqrt", 0.5, 31), ("sqrt", 2 / 3, 100)],
)
def test_rules_of_thumb_count_only_the_positive_claims(key, typed, count):
    amounts = lomax(1000)
    found = select(rank([*amounts, 0, 0, *[-1] * 200]), key, typed, 1)
    assert (found.count, found.threshold, found.clamped) == (count, amounts[count], False)


@pytest.mark.parametrize(("share", "count"), [(0.01, 10), (0.9, 50)])
def test_a_count_out_of_range_is_held_with_a_warning(share, count):
    found = select(rank(lomax(101)), "top10", share, 1)
    assert (found.count, [notice.code for notice in found.notices]) == (count, ["selector.clamped"])


def test_the_searches_agree_with_their_definitions():
    x = lomax(600)
    ranks, path = np.arange(1, 90), np.array([hill(x, k) for k in range(1, 301)])
    distance = {k: np.abs(x[ranks] - x[k - 1] * (k / ranks) ** path[k - 1]).max() for k in range(10, 90)}
    spread = {
        k: np.mean(np.arange(1, k + 1) ** 0.3 * np.abs(path[:k] - np.median(path[:k])))
        for k in range(10, 301)
    }
    bias = second_order(rank(x))
    error = {k: 1 / k + (bias.b * (600 / k) ** bias.rho / (1 - bias.rho)) ** 2 for k in range(10, 301)}
    assert chosen(x, "ks").count == min(distance, key=distance.get)
    assert chosen(x, "reiss_thomas").count == min(spread, key=spread.get)
    assert min(error, key=error.get) - chosen(x, "amse").count in (0, 1)


def test_the_bootstrap_criterion_is_the_squared_gap_between_moments():
    logs = np.log(lomax(80))
    drawn = logs[np.sort(np.random.default_rng(5).integers(80, size=(3, 40), dtype=np.int32))]
    gaps = [drawn[:, :k] - drawn[:, k, None] for k in range(1, 40)]
    expected = [(((gap**2).mean(1) - 2 * gap.mean(1) ** 2) ** 2).sum() for gap in gaps]
    assert _criterion_sums(logs, 40, np.random.default_rng(5), 3) == pytest.approx(expected, rel=1e-9)


def test_quantile_discrepancy_finds_the_start_of_the_tail():
    amounts = np.concatenate((pareto_amounts(200), np.linspace(9e5, 1e6, 800)))
    assert chosen(amounts, "eqd").count == 200


@settings(max_examples=3, deadline=None, derandomize=True)
@given(st.integers(0, 1000), st.sampled_from([1e-6, 7.45, 1e6]))
@pytest.mark.parametrize("key", SELECTORS)
def test_currency_and_row_order_change_no_count(key, seed, rate):
    amounts = lomax(120, seed)
    found, moved = chosen(amounts, key), chosen(np.random.default_rng(seed).permutation(amounts) * rate, key)
    assert (moved.count, moved.threshold) == (found.count, found.threshold * rate)


def test_the_study_seeds_the_resampling():
    study = study_of(1 + lomax(300))
    counts = [tail_selectors.selection(replace(study, seed=n), "double_bootstrap").count for n in range(6)]
    assert len(set(counts)) > 1
    assert counts[4] == chosen(1 + lomax(300), "double_bootstrap", seed=4).count


@pytest.mark.parametrize("key", ["eqd", "double_bootstrap", "ks", "reiss_thomas"])
def test_a_search_can_be_cancelled(key):
    def stop_midway(fraction):
        if fraction > 0.4:
            raise Cancelled

    with pytest.raises(Cancelled):
        chosen(lomax(500), key, progress=stop_midway)


def test_too_few_claims_and_censoring_are_refused():
    with pytest.raises(Refusal, match="needs 50 claims above 0 and the study has 49"):
        chosen([*lomax(49), 0], "top10")
    found = {key: attempt(chosen, lomax(200), key, np.arange(200) < 3) for key in SELECTORS}
    assert [key for key, each in found.items() if not isinstance(each, Refusal)] == ["top10", "top5", "sqrt"]


@pytest.mark.parametrize(
    "amounts",
    [
        np.full(60, 5e6),
        np.round(pareto_amounts(120), -6),
        np.minimum(pareto_amounts(120), 1.5e6),
        pareto_amounts(120, alpha=0.7),
    ],
    ids=["equal", "ties", "capped", "infinite mean"],
)
def test_awkward_claims_leave_no_cell_blank_and_no_gap_unexplained(amounts):
    table = tail_selectors.selector_table(priced(amounts))
    cells = [cell for column in table.columns[1:] for cell in column.values]
    assert all(isinstance(cell, Missing) or not math.isnan(cell) for cell in cells)
    assert table.notices


def test_a_row_has_the_figures_that_adopting_it_gives():
    study = priced(pareto_amounts())
    found = tail_selectors.comparison(study)
    row = found.table.column("Selector").values.index("Top 5%")
    adopted = replace(study, tail=replace(study.tail, threshold=found.offers[row]))
    fit = tail.tail_fit(adopted)
    risk = fit.threshold + fit.scale * ((20 / 400 / 0.005) ** fit.xi - 1) / fit.xi
    assert found.offers[row] == pareto_amounts()[20]
    assert found.table.column("xi").cell(row) == fit.xi
    assert found.table.column("VaR 99.5%").cell(row) == pytest.approx(risk)
    assert found.table.columns[-1].cell(row) == price.layer_results(adopted)[0].price.expected_loss


def test_the_threshold_for_the_generalised_pareto_is_not_offered_for_the_pareto():
    found = tail_selectors.comparison(priced(pareto_amounts(), "pareto"))
    assert found.offers[1].code == "selector.other_family"
    assert found.table.column("Selector").cell(2) == "Least Hill error *"
