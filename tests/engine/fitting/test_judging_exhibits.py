"""The tables and plots that judge a fit, on each kind of data."""

import math

import numpy as np
import pytest

from engine.core.formats import Missing, text_of
from engine.core.notices import Refusal
from engine.distributions.registry import make_law
from engine.fitting.candidates import fit_severity
from engine.fitting.exhibits import judging_tables as tables
from engine.fitting.exhibits.judging_plots import (
    Overlay,
    density_plot,
    overlays,
    pp_plot,
    qq_plot,
    survival_plot,
)
from engine.fitting.judging.bootstrap import goodness_of_fit
from engine.fitting.sample import Bands, Sample

TRUE = Overlay("True", make_law("lomax", alpha=2.0, scale=3.0))
_RNG = np.random.default_rng(8)
CLAIMS = TRUE.law.sample(_RNG, 40_000)
_OWN = _RNG.choice([1.0, 2.0, 5.0], len(CLAIMS))
_EDGES = (1, 1.5, 2, 3, 5, 8, 12)
DATA = {
    "truncated": Sample.of(CLAIMS[CLAIMS > 1], 1.0),
    "censored": Sample.of(CLAIMS[CLAIMS > _OWN], _OWN[CLAIMS > _OWN], limits=30.0),
    "closed bands": Bands(_EDGES, tuple(np.histogram(CLAIMS, _EDGES)[0])),
    "open bands": Bands((0, *_EDGES, math.inf), tuple(np.histogram(CLAIMS, (0, *_EDGES, 1e99))[0])),
}


def texts(table):
    return [text_of(column.cell(row), column.kind) for column in table.columns for row in range(len(table))]


@pytest.mark.parametrize("kind", DATA)
def test_the_true_law_follows_the_claims_on_every_plot(kind):
    plots = (survival_plot, qq_plot, pp_plot, density_plot)
    survival, qq, pp, density = (plot(DATA[kind], [TRUE], "EUR").series for plot in plots)
    band, _, curve = survival
    model = np.exp(np.interp(np.log(band.x), np.log(curve.x), np.log(curve.y)))
    assert np.mean((band.low * 0.99 <= model) & (model <= band.high * 1.01)) > 0.7
    assert np.median(np.abs(np.log(qq[1].x / qq[1].y))) < 0.06
    assert pp[1].y == pytest.approx(pp[1].x, abs=0.015)
    areas = (
        np.trapezoid(density[0].high, np.log(density[0].x)),
        np.trapezoid(density[1].y, np.log(density[1].x)),
    )
    assert areas[0] == pytest.approx(areas[1], abs=0.01)


def test_thinning_keeps_the_200_largest():
    drawn = qq_plot(DATA["truncated"], [TRUE]).series[1].y
    assert len(drawn) < 600
    assert drawn[-200:].tolist() == np.sort(CLAIMS)[-200:].tolist()


@pytest.mark.parametrize("kind", DATA)
def test_the_true_family_beats_the_exponential_and_no_cell_is_blank(kind):
    data = DATA[kind]
    fits = [fit_severity(key, data) for key in ("exponential", "lomax")]
    table, ratios = tables.comparison_table(data, fits), tables.likelihood_ratio_table(fits)
    detail = (
        tables.kaplan_meier_table(data)
        if isinstance(data, Sample)
        else tables.chi_square_table(data, fits[1])
    )
    assert table.column("Rank").values == ["2", "best"]
    assert ratios.column("Prefer at 5%").values == [fits[1].title]
    assert all(texts(table) + texts(ratios) + texts(detail))


def test_a_boundary_has_no_rank_and_no_curve():
    sample = Sample.of(np.linspace(1, 2, 30))
    fits = [fit_severity(key, sample) for key in ("lomax", "exponential")]
    assert tables.comparison_table(sample, fits).column("Rank").values == [Missing("no maximum"), "best"]
    assert [each.name for each in overlays(fits)] == [fits[1].title]


def test_a_wrong_law_is_rejected_beside_one_that_was_not_tested():
    sample = Sample.of(CLAIMS[:400])
    test = goodness_of_fit(sample, fit_severity("exponential", sample), replicates=39)
    table = tables.goodness_table({"Exponential": test, "Other": Refusal("fit.boundary", "No maximum.")})
    assert table.column("KS p-value").values == [1 / 40, Missing("not tested")]
    assert table.column("At 5%").values[0] == "rejected by KS, CvM, AD"
    assert table.notices[0].text == "No maximum."
