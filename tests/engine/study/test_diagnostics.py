"""Every registered diagnostic, on listings that break naive code."""

import math
from dataclasses import replace

import numpy as np
import pytest

from engine.claims.basis import Basis
from engine.core.exhibits import Band, Marker, Plot, Table
from engine.core.formats import Missing
from engine.core.notices import Refusal, attempt
from engine.core.progress import silent
from engine.pricing.layer import Layer, Programme
from engine.study.steps import tail
from engine.study.steps.diagnostics import DIAGNOSTICS, diagnostic
from engine.tails.choices import TailChoices
from engine.tails.typed import read_chance, read_level
from tests.engine.tails.studies import pareto_amounts, study_of

PROGRAMME = Programme((Layer(limit=2e6, retention=2e6), Layer(limit=math.inf, retention=4e6)))
ORDINARY = pareto_amounts(200)


def study(amounts, threshold=None, **choices):
    """Shuffled, so that every year has large claims."""
    plain = study_of(np.random.default_rng(1).permutation(amounts), threshold)
    return replace(
        plain,
        tail=replace(plain.tail, **choices),
        programme=PROGRAMME,
        basis=Basis(reporting_threshold=0.0, price_level="indexed"),
    )


AWKWARD = {
    "one claim": study([2e6]),
    "ten claims": study(pareto_amounts(10)),
    "ten claims, all above": study(pareto_amounts(10), 1e6),
    "all equal": study([2e6] * 80),
    "all equal, all above": study([2e6] * 80, 1e6),
    "all zero": study([0.0] * 80),
    "zeros among them": study([*[0.0] * 60, *ORDINARY[:70]], 0.0),
    "heavy ties": study(np.round(ORDINARY, -6), 1e6),
    "capped": study(np.minimum(ORDINARY, 3e6)),
    "infinite mean": study(pareto_amounts(200, 0.6)),
    "threshold above all": study(ORDINARY, 1e9),
}
each_diagnostic = pytest.mark.parametrize("key", [each.key for each in DIAGNOSTICS])


def assert_readable(result):
    texts = [notice.text for notice in result.notices]
    if isinstance(result, Table):
        assert len(result)
        cells = [column.cell(row) for column in result.columns for row in range(len(result))]
        assert not any(isinstance(cell, float) and math.isnan(cell) for cell in cells)
        texts += [result.note, *(cell for cell in cells if isinstance(cell, str))]
    else:
        assert result.help
        assert any(_drawn(result, series).any() for series in result.series if not isinstance(series, Marker))
        for axis in (result.x, result.y):
            assert axis.span is None or np.isfinite(axis.span).all()
    assert not any("nan" in text.lower().split() for text in texts)


def _drawn(plot, series):
    y = series.high if isinstance(series, Band) else series.y
    on_axes = ((series.x > 0) | (not plot.x.log)) & ((y > 0) | (not plot.y.log))
    return np.isfinite(series.x) & np.isfinite(y) & on_axes


@each_diagnostic
@pytest.mark.parametrize("case", AWKWARD)
def test_awkward_claims_give_an_exhibit_or_a_reason(case, key):
    result = attempt(diagnostic(key).step, AWKWARD[case], silent)
    if isinstance(result, Refusal):
        assert len(result.cause) > 20
        assert "nan" not in result.cause.lower().split()
    else:
        assert_readable(result)


@each_diagnostic
def test_ordinary_claims_give_every_exhibit(key):
    assert_readable(diagnostic(key).step(study(ORDINARY), silent))


@pytest.mark.parametrize(
    ("case", "code"),
    [
        ("ten claims, all above", "tail.few_claims"),
        ("infinite mean", "tail.infinite_mean"),
        ("threshold above all", "tail.above_all_claims"),
    ],
)
def test_the_headline_carries_the_warning(case, code):
    assert code in [notice.code for notice in tail.headline(AWKWARD[case]).notices]


def test_keys_are_distinct_and_the_default_tiles_are_plots():
    assert len({each.key for each in DIAGNOSTICS}) == len(DIAGNOSTICS)
    assert all(isinstance(diagnostic(key).step(study(ORDINARY), silent), Plot) for key in TailChoices.shown)


@each_diagnostic
def test_every_band_widens_with_the_confidence(key):
    narrow, wide = (diagnostic(key).step(study(ORDINARY, level=level), silent) for level in (0.8, 0.99))
    for first, second in zip(getattr(narrow, "series", ()), getattr(wide, "series", ()), strict=True):
        if isinstance(first, Band) and "%" in first.name:
            assert np.nanmedian(first.high - first.low) < np.nanmedian(second.high - second.low)


def test_an_xi_near_zero_gives_no_alpha():
    excesses = -np.log((np.arange(60) + 0.5) / 60)
    near_zero = study(1e6 + 1e5 * np.expm1(0.05 * excesses) / 0.05, 1e6)
    _, _, alpha, xi = tail.headline(near_zero).figures
    assert 0 < xi.value < 0.05
    assert alpha.value == tail.parameter_table(near_zero).column("alpha = 1/xi").cell(0)
    assert alpha.value == Missing("none: xi near 0")


def test_steps_pass_over_ties_and_stop_where_a_fit_ends():
    tied = study([*range(40, 20, -1), *[20] * 5, 19, 18], 20.0)
    assert [tail.stepped_threshold(tied, more) for more in (1, 6, -1, -15, 99)] == [19, 18, 21, 30, 0]
    assert [tail.counted_threshold(tied, count) for count in (-3, 12.4, 22, 99)] == [30, 28, 20, 18]
    assert tail.stepped_threshold(study(range(1, 41), 1e3), 1) == 30


def test_chance_and_confidence_are_read_or_refused():
    assert read_chance("0.5%") == read_chance("1 in 200") == 0.005
    assert read_level("90") == 0.9
    wrong = [(read_chance, "0%"), (read_chance, "1 in 0"), (read_chance, "100"), (read_level, "100%")]
    assert all(isinstance(attempt(read, text), Refusal) for read, text in wrong)
