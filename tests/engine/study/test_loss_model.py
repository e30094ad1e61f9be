"""Any law as the study's model: it prices, is saved and reopened, and reaches the workbook."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import integrate, stats

from engine.claims.basis import Basis
from engine.claims.claims import Claims
from engine.claims.listing import Listing
from engine.claims.selection import Selection
from engine.commands.outcome import outcome_of
from engine.commands.targets import Targets
from engine.core.formats import Missing
from engine.core.notices import Refusal
from engine.distributions.registry import FAMILIES
from engine.fitting.candidates import CANDIDATES
from engine.fitting.choices import BandTable, ModelChoices, TypedCount, TypedLaw, Value
from engine.fitting.fit import FitOptions
from engine.pricing.layer import Layer, Programme
from engine.report import workbook
from engine.study.cache import clear_caches
from engine.study.document import Study
from engine.study.file import load_study, save_study
from engine.study.steps import fit, model, price
from engine.study.steps.overview import overview
from engine.study.steps.warnings import all_notices
from engine.tails.choices import TailChoices
from tests.spreadsheets import assert_recalculates, named, opened, texts, with_sheets

LAYER = Layer(20.0, 10.0)
TYPED = {
    "exponential": {"mean": 6.0},
    "gamma": {"shape": 2.0, "scale": 3.0},
    "weibull": {"shape": 0.7, "scale": 4.0},
    "lognormal": {"mu": 1.5, "sigma": 0.9},
    "pareto1": {"alpha": 1.7, "min": 2.0},
    "lomax": {"alpha": 2.5, "scale": 9.0},
    "burr": {"alpha": 1.2, "tau": 2.0, "scale": 5.0},
    "loggamma": {"shape": 4.0, "rate": 2.5},
    "frechet": {"alpha": 2.0, "scale": 4.0},
    "gpd": {"xi": 0.3, "scale": 4.0, "threshold": 2.0},
    "exp_mixture": {"weights": (0.7, 0.3), "means": (2.0, 12.0)},
    "erlang_mixture": {"weights": (0.7, 0.3), "shapes": (1.0, 5.0), "scale": 3.0},
    "cooray_ananda": {"theta": 3.0, "alpha": 1.5},
    "lognormal_pareto1": {"theta": 3.0, "sigma": 0.4, "alpha": 1.5},
    "lognormal_lomax": {"theta": 3.0, "sigma": 0.4, "alpha": 1.8, "scale": 1.0},
    "lognormal_burr": {"theta": 3.0, "sigma": 0.3, "alpha": 0.6, "tau": 3.0, "scale": 2.0},
}


def law_of(key):
    return FAMILIES[key](**TYPED[key])


def study_of(amounts, choices=None, years=None):
    years = np.resize(np.arange(2011, 2021), len(amounts)) if years is None else years
    claims = Claims(np.asarray(amounts), years, np.arange(2, len(amounts) + 2))
    return Study(
        Listing(claims, "claims.csv", "0" * 64, "EUR", rows_read=len(amounts), rows_used=len(amounts)),
        Basis((2011, 2020), 0.0, "indexed"),
        TailChoices(6.0),
        Programme(layers=(LAYER,)),
        model=choices or ModelChoices(),
    )


def claims_of(key, n=200):
    return law_of(key).quantile((np.arange(n) + 0.5) / n)


def typed_study(key):
    law = TypedLaw(key, tuple(Value(*pair) for pair in TYPED[key].items()))
    choices = ModelChoices("typed", typed=law, typed_count=TypedCount(3.0))
    return Study(programme=Programme(layers=(LAYER,)), model=choices)


def loss_of(study):
    return price.layer_results(study)[0].price.expected_loss


def area(sf):
    return integrate.quad(sf, LAYER.retention, LAYER.top)[0]


def assert_kept_and_exported(study, path):
    loss = loss_of(study)
    save_study(study, path)
    reopened = load_study(path)
    assert reopened.model == study.model
    book = opened(workbook.build_workbook(with_sheets(reopened, "Model", "Pricing")))
    assert named(book, "Model_loss_1").value == pytest.approx(loss, rel=1e-12)
    for sheet in ("Summary", "Model"):
        assert model.model_title(study) in texts(book[sheet])


@pytest.mark.parametrize("key", FAMILIES)
def test_every_typed_law_prices_is_kept_and_exported_without_claims(key, tmp_path):
    study = typed_study(key)
    assert loss_of(study) == pytest.approx(3 * area(law_of(key).sf), rel=1e-6)
    assert_kept_and_exported(study, tmp_path / "typed.tailwright")
    assert model.model_title(study) in outcome_of(study).written((), Targets(), as_json=False)


@pytest.mark.parametrize("key", CANDIDATES)
def test_every_candidate_prices_is_kept_and_exported(key, tmp_path):
    amounts = claims_of(key if key in TYPED else "lognormal")
    study = study_of(amounts, ModelChoices("all", key))
    if key == "gpd":  # these claims start at 2, where this law would start at 0
        study = fit.choose(study_of(amounts), key)
    truth = 20 * area(law_of(key if key in TYPED else "lognormal").sf)
    assert loss_of(study) == pytest.approx(truth, rel=0.15)
    assert_kept_and_exported(study, tmp_path / "fitted.tailwright")


def test_a_law_above_the_threshold_leaves_the_claims_below_it():
    amounts = claims_of("lognormal")
    study = fit.choose(study_of(amounts), "exponential")
    study = replace(study, programme=Programme(layers=(Layer(26.0, 4.0),)))
    excesses = amounts[amounts > 6] - 6
    tail = len(excesses) * excesses.mean() * -math.expm1(-24 / excesses.mean())
    assert loss_of(study) == pytest.approx((np.clip(amounts - 4, 0, 2).sum() + tail) / 10, rel=1e-6)
    assert "Model: Exponential above 6" in overview(study)
    assert model.tail_headline(study).notices[0].code == "model.not_the_tail"
    assert fit.choose(study, "pareto1") == replace(
        study, tail=TailChoices(6.0, "pareto"), model=ModelChoices()
    )


def test_the_table_gives_each_candidate_the_price_that_choosing_it_gives():
    study = study_of(claims_of("weibull"))
    table = fit.candidates_table(study)
    prices = dict(zip(fit.candidate_keys(study), table.columns[-1].values, strict=True))
    for key in ("gpd", "pareto1", "weibull"):
        clear_caches()
        assert prices[key] == loss_of(fit.choose(study, key))


def test_a_failed_candidate_leaves_the_others():
    study = study_of(claims_of("gamma") / 10, ModelChoices("all", "gamma"))
    table = fit.table_of(study, [fit.candidate(study, key) for key in ("loggamma", "gamma")])
    status = dict(zip(fit.candidate_keys(study), table.column("Status").values, strict=True))
    assert (status["loggamma"], status["gamma"], status["burr"]) == ("not fitted", "chosen", Missing("…"))


def test_an_override_needs_a_reason_and_keeps_the_fitted_value_in_view():
    amounts = claims_of("pareto1")
    study = fit.choose(study_of(amounts), "pareto1")
    with pytest.raises(Refusal, match="give a reason"):
        model.loss_model(fit.with_override(study, "alpha", 2.0))
    market = fit.with_override(study, "alpha", 2.0, "Market alpha")
    assert loss_of(market) == pytest.approx((amounts > 6).sum() / 10 * 36 * (1 / 10 - 1 / 30), rel=1e-6)
    fitted = 1 / np.log(amounts[amounts > 6] / 6).mean()
    assert any(f"{fitted:.3f}" in each.text and "Market" in each.text for each in all_notices(market))
    assert isinstance(price.price_table(market).column("90% to").values[0], Missing)
    assert fit.choose(market, "lognormal").model.overrides == ()


@pytest.mark.parametrize("body", ["empirical", "lognormal"])
def test_the_tail_of_a_splice_can_be_overridden(body):
    amounts = claims_of("lognormal")
    options = FitOptions(splice_body=body, splice_tail="pareto1")
    study = study_of(amounts, ModelChoices("all", "splice", options))
    assert [each.name for each, _ in fit.overridable(study)] == ["alpha"]
    market = fit.with_override(study, "alpha", 2.0, "Market alpha")
    assert loss_of(market) == pytest.approx((amounts > 6).sum() / 10 * 36 * (1 / 10 - 1 / 30), rel=1e-6)


def test_policy_limits_reach_the_sample():
    study = study_of(claims_of("lognormal"))
    selection = Selection(censor_at_limit=True, policy_limit=15.0)
    sample = fit.fitted_data(replace(study, basis=replace(study.basis, selection=selection)))
    assert sample.censored.sum() == (sample.amounts >= 15).sum() > 0
    assert sample.limits[~sample.censored] == pytest.approx(15)


def test_overdispersed_counts_widen_the_year_but_keep_its_mean():
    years = np.repeat(np.arange(2011, 2021), [2, 60, 3, 45, 5, 1, 50, 4, 25, 5])
    amounts = np.random.default_rng(1).permutation(claims_of("lognormal"))
    poisson = study_of(amounts, years=years)
    (plain,), (wide,) = price.layer_results(poisson), price.layer_results(fit.draft(poisson))
    assert wide.price.expected_loss == pytest.approx(plain.price.expected_loss, rel=1e-6)
    assert wide.price.sd > 1.2 * plain.price.sd
    assert "counts.overdispersed" in {each.code for each in all_notices(poisson)}


def test_the_review_sets_counts_against_the_poisson_range():
    amounts = claims_of("lognormal")
    table = fit.review_table(study_of(amounts))
    _, _, observed, mean, low, high = (column.values[0] for column in table.columns)
    assert observed == (amounts > 10).sum()
    assert (low, high) == tuple(stats.poisson.ppf([0.025, 0.975], mean))


@pytest.mark.parametrize("last", [math.inf, 16.0])
def test_bands_price_without_claims_whether_or_not_the_last_is_open(last):
    edges = np.array([2.0, 4.0, 8.0, 12.0, last])
    counts = np.round(1e6 * -np.diff(np.exp(-(edges - 2) / 6)))
    bands = BandTable(tuple(edges.tolist()), tuple(counts.tolist()), 1e5)
    study = Study(
        programme=Programme(layers=(LAYER,)), model=ModelChoices("bands", "exponential", bands=bands)
    )
    assert loss_of(study) == pytest.approx(10 * area(lambda x: math.exp(-(x - 2) / 6)), rel=1e-4)


def test_a_layer_below_a_typed_pareto_is_refused():
    study = replace(typed_study("pareto1"), programme=Programme(layers=(Layer(5.0, 1.0),)))
    assert price.layer_results(study)[0].price.code == "price.below_model"


@pytest.mark.parametrize("claims", [False, True])
def test_the_workbook_recalculates(claims):
    fitted = fit.choose(fit.draft(study_of(claims_of("lognormal", 100))), "lognormal")
    content = workbook.build_workbook(
        with_sheets(
            fitted if claims else typed_study("pareto1"), "Claims", "Burning cost", "Model", "Pricing", "Fit"
        )
    )
    assert assert_recalculates(content) > 20
    assert ("Fit" in opened(content).sheetnames) == claims
