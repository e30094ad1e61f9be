from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import minimize

from engine.core.exhibits import Line, Marker
from engine.core.formats import Missing
from engine.core.notices import Refusal
from engine.core.progress import Cancelled
from engine.distributions.composites import LognormalLomax
from engine.fitting.candidates import fit_severity
from engine.fitting.exhibits.composites import composite_table, profile_plot
from engine.fitting.fit import FitOptions
from engine.fitting.sample import Bands, Sample

DANISH = Path(__file__).resolve().parents[4] / "shared" / "data" / "danish2492.csv"
KEYS = ("cooray_ananda", "lognormal_pareto1", "lognormal_lomax", "lognormal_burr")
TRUE = LognormalLomax(2.0, 0.4, 2.0, 0.5)
CLAIMS = TRUE.sample(np.random.default_rng(4), 800)
EDGES = (0.5, 0.8, 1.1, 1.5, 2, 2.5, 3, 4, 6, 10, 20, np.inf)
SAMPLES = {
    "complete": Sample.of(CLAIMS),
    "truncated and censored": Sample.of(CLAIMS[CLAIMS > 0.8], 0.8, limits=12.0),
    "grouped": Bands(EDGES, tuple(np.histogram(CLAIMS, EDGES)[0])),
}


def loglik(law, data):
    """From the law's own functions, which share no formula with the search."""
    if isinstance(data, Bands):
        return np.dot(data.counts, np.log(-np.diff(law.sf(data.edges)) / law.sf(data.lower)))
    censored = data.amounts[data.censored]
    return law.log_pdf(data.exact).sum() + law.log_sf(censored).sum() - law.log_sf(data.thresholds).sum()


@pytest.mark.parametrize("key", KEYS[:3])
@pytest.mark.parametrize("name", SAMPLES)
def test_no_other_optimiser_climbs_higher(key, name):
    data = SAMPLES[name]
    fit = fit_severity(key, data)
    assert fit.loglik == pytest.approx(loglik(fit.law, data), abs=1e-7)
    other = minimize(lambda at: -loglik(fit.law_at(at), data), fit.working + 0.1, method="Nelder-Mead")
    assert -other.fun == pytest.approx(fit.loglik, abs=1e-3)
    assert -other.fun <= fit.loglik + 1e-7


def test_the_true_parameters_lie_within_the_errors_in_any_unit():
    fit, scaled = (fit_severity("lognormal_lomax", Sample.of(CLAIMS * unit)) for unit in (1, 1e6))
    for each in fit.estimates:
        assert abs(each.value - getattr(TRUE, each.name)) < 3 * each.error
    assert scaled.law.theta == pytest.approx(1e6 * fit.law.theta, rel=1e-4)
    assert scaled.loglik == pytest.approx(fit.loglik - len(CLAIMS) * np.log(1e6), abs=1e-6)


def test_a_range_that_misses_the_peak_ends_on_its_edge():
    fit = fit_severity("lognormal_pareto1", SAMPLES["complete"], FitOptions(theta_range=(6.0, 9.0)))
    assert (fit.limit_model, fit.law, fit.estimates) == ("edge", None, ())
    assert fit.theta == pytest.approx(6.0)
    assert "lower end" in fit.notices[0].text


@pytest.mark.parametrize(
    ("data", "theta_range", "code"),
    [
        (Sample.of(CLAIMS[:29]), None, "fit.too_few"),
        (Sample.of([1.0, 2.0, 4.0] + [3.0] * 40), None, "fit.too_few"),
        (Bands((0, 1, 2, np.inf), (30, 30, 30)), None, "fit.too_few"),
        (SAMPLES["complete"], (3.0, 2.0), "fit.theta_range"),
        (SAMPLES["complete"], (1e6, 2e6), "fit.theta_range"),
    ],
)
def test_refusals(data, theta_range, code):
    with pytest.raises(Refusal) as refused:
        fit_severity("lognormal_pareto1", data, FitOptions(theta_range=theta_range))
    assert refused.value.code == code


def test_the_search_can_be_cancelled():
    def cancel(fraction):
        if fraction > 0.05:
            raise Cancelled

    with pytest.raises(Cancelled):
        fit_severity("lognormal_burr", SAMPLES["complete"], progress=cancel)


def test_exhibits_need_a_composite():
    with pytest.raises(Refusal, match="No composite"):
        profile_plot([fit_severity("lognormal", SAMPLES["complete"])])


@pytest.mark.skipif(not DANISH.exists(), reason="needs the Danish fire losses")
def test_the_published_danish_fits_and_the_plain_burr_that_beats_them():
    data = Sample.of(np.loadtxt(DANISH, skiprows=1, delimiter=",", usecols=-1))
    fits = [fit_severity(key, data) for key in KEYS]
    table = composite_table(fits)
    logliks = dict(zip(table.column("Law").values, table.column("Log-likelihood").values, strict=True))
    assert list(logliks.values())[:4] == pytest.approx([-3877.844, -3865.864, -3860.471, -3831.57], abs=2e-3)
    assert logliks["Burr"] == pytest.approx(-3835.119, abs=1e-3)
    assert table.column("Theta").values[:4] == pytest.approx([1.385, 1.207, 1.145, 0.837], abs=1e-3)
    assert table.column("AIC").values[3] == Missing("no maximum")
    series = profile_plot(fits).series
    assert [each.y.max() for each in series if isinstance(each, Line)] == pytest.approx(
        [f.loglik for f in fits]
    )
    assert [each.name for each in series if isinstance(each, Marker)] == ["Burr alone"]
    local = fit_severity("lognormal_burr", data, FitOptions(theta_range=(1.05, 1.5)))
    assert local.loglik == pytest.approx(-3857.827, abs=1e-3)
    assert local.notices[0].code == "fit.plain_better"
