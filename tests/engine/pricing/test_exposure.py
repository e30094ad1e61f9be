from dataclasses import replace

import numpy as np
import pytest
from scipy import integrate

from engine.core.notices import Refusal
from engine.pricing.exposure.curve import Curve
from engine.pricing.exposure.entry import is_band, read_band
from engine.pricing.exposure.rating import ExposureChoices, Profile, RiskBand, exposure_cost
from engine.pricing.layer import Layer
from engine.study.example import example_study
from engine.study.steps import exposure, price


@pytest.mark.parametrize(("b", "g"), [(3.7, 30.0), (0.25, 900.0), (0.01, 5.0), (1e-12, 3.0)])
def test_the_curve_matches_the_closed_form_and_its_own_law(b, g):
    curve, x = Curve(b, g), np.array([0.01, 0.3, 0.9])
    closed = np.log(((g - 1) * b + (1 - g * b) * b**x) / (1 - b)) / np.log(g * b)
    assert curve.share_between(0, x) == pytest.approx(closed, rel=1e-10)
    assert curve.share_between(0, 5) == pytest.approx(1)
    assert integrate.quad(curve.sf, 0, 1)[0] == pytest.approx(curve.mean)
    assert integrate.quad(curve.pdf, 0, 1)[0] == pytest.approx(1 - 1 / g)


@pytest.mark.parametrize(("b", "g"), [(1.0, 20.0), (0.25, 4.0), (2.0, 1.0), (1.0, 1.0)])
def test_the_special_cases_are_limits(b, g):
    near = Curve(b * (1 + 1e-12), g * (1 + 1e-12))
    assert Curve(b, g).share_between(0.1, 0.4) == pytest.approx(near.share_between(0.1, 0.4), rel=1e-9)


@pytest.mark.parametrize(("b", "g"), [(0.0, 2.0), (2.0, 0.9), (float("nan"), 2.0)])
def test_impossible_curves_are_refused(b, g):
    with pytest.raises(Refusal):
        Curve(b, g)


def test_annual_terms_on_total_losses_follow_the_poisson_count():
    profile = Profile((RiskBand(100, 400),), 0.5, Curve(2, 1))  # two total losses a year
    assert exposure_cost(profile, Layer(30, 20)) == pytest.approx(60)
    assert exposure_cost(profile, Layer(30, 20, (1.0,))) == pytest.approx(30 * (2 - 4 * np.exp(-2)), rel=1e-5)


def test_a_remote_annual_limit_changes_nothing():
    profile = Profile((RiskBand(1000, 700), RiskBand(8000, 300)), 0.6, Curve.swiss_re(3))
    free = exposure_cost(profile, Layer(1500, 500))
    assert exposure_cost(profile, Layer(1500, 500, (1.0,) * 8)) == pytest.approx(free, rel=1e-5)
    thin = exposure_cost(profile, Layer(1e-4, 500)) / 1e-4
    assert profile.claims_reaching(Layer(1500, 500)) == pytest.approx(thin, rel=1e-5)


def test_pasted_bands():
    assert read_band(["1m - 2m", "500k"]) == RiskBand(1.5e6, 5e5)
    assert set(read_band(["1 - 2m", "500k"])) == {0}
    assert set(read_band(["1m", "-5"])) == {1}
    assert not any(map(is_band, (["Sum insured", "Premium 2025"], ["Total", "9m"], ["", ""])))


def test_a_selected_blend_prices_the_layer_and_warns_once_it_is_stale():
    choices = ExposureChoices((RiskBand(1e8, 5e7),), k=10.0)
    study = replace(example_study(), exposure=choices, chosen_layer=1)
    found = exposure.rating(study, 1)
    weight = found.expected_claims / (found.expected_claims + 10)
    study = exposure.with_selection(study, exposure.selection(study))
    selected = price.layer_results(study)[1].price.selected_loss
    assert selected == pytest.approx(weight * found.burning_cost + (1 - weight) * found.exposure)
    assert exposure.notices(study) == ()
    changed = replace(study, exposure=replace(choices, loss_ratio=0.7))
    assert [each.code for each in exposure.notices(changed)] == ["exposure.stale_selection"]
