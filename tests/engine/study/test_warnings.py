"""Each warning that saves money, with its figures, on the Secura claims kept beside the checkout."""

import io
from dataclasses import replace
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from engine.claims.basis import Basis
from engine.claims.claims import Claims
from engine.claims.listing import Listing
from engine.core.notices import Refusal
from engine.pricing.layer import Layer, Programme
from engine.pricing.settlement import IndexClause
from engine.report.sheets.registry import SHEETS
from engine.report.workbook import build_workbook
from engine.study.document import Study
from engine.study.setting import Setting
from engine.study.steps import price, steadiness
from engine.study.steps.warnings import all_notices
from engine.tails.choices import TailChoices
from tests.spreadsheets import texts

DATA = Path(__file__).resolve().parents[4] / "shared" / "data" / "secura.csv"
pytestmark = pytest.mark.skipif(not DATA.is_file(), reason="the public data are not in ../shared/data")

TOWER = (Layer(2.5e6, 2.5e6, (1.0,) * 3), Layer(5e6, 5e6, (1.0,) * 2), Layer(10e6, 10e6, (1.0,)))
SEVEN_YEARS = (0.0,) * 7 + (1.0,)


def secura(threshold=2.5e6, family="pareto", layers=TOWER, cap=np.inf, pattern=(), **basis):
    years, amounts = np.loadtxt(DATA, delimiter=",", skiprows=1, unpack=True)
    claims = Claims(np.minimum(amounts, cap), years.astype(np.int64), np.arange(len(years)) + 2)
    return Study(
        Listing(claims, "secura.csv", ""),
        Basis(**{"years": (1988, 2000), "price_level": "indexed", **basis}),
        TailChoices(threshold, family),
        Programme(layers=layers, payment_pattern=pattern),
    )


INDEXED = {"price_level": "rate", "inflation": 0.03, "treaty_year": 2002}
CLAUSE = (replace(TOWER[1], index_clause=IndexClause()),)
CASES = [
    ("data.indexed_twice", INDEXED, "3% a year"),
    ("tail.below_reporting_threshold", {**INDEXED, "threshold": 1.5e6}, "1,815,10"),
    ("price.below_reporting", {**INDEXED, "layers": (Layer(1e6, 1.5e6),)}, "1,815,10"),
    ("data.moved_threshold", {"years": (1988, 2001)}, "1997-2001 have no as-if claim under 1.46m"),
    ("data.thin_last_year", {"years": (1988, 2001)}, "2001 has 7 claims against 28"),
    ("data.no_exposure", {}, "No exposure"),
    ("price.above_largest", {}, "largest claim (7.9m)"),
    ("price.rests_on_threshold", {}, "10m xs 10m has a model loss of 201k, but"),
    ("price.rests_on_family", {}, "201k, but 118k as Generalised Pareto"),
    ("tail.few_claims", {"threshold": 4e6}, "rests on only"),
    ("price.beyond_end_point", {"threshold": 4e6, "family": "gpd"}, "ends at 10.4m"),
    ("price.against_experience", {"threshold": 1.25e6}, "5m xs 5m has a model loss"),
    ("price.cover_used_up", {}, "2.5m xs 2.5m uses up its annual cover in 1"),
    ("price.no_future_inflation", {"pattern": SEVEN_YEARS}, "add 106% to its model loss with no index"),
    ("price.no_future_inflation", {"pattern": SEVEN_YEARS, "layers": CLAUSE}, "add 23% to its model loss"),
    ("price.gap", {"layers": TOWER[::2]}, "from 5m to 10m"),
    ("price.overlap", {"layers": (TOWER[0], Layer(5e6, 4e6))}, "overlaps 2.5m xs 2.5m"),
    ("price.far_above", {"layers": (Layer(5e9, 5e9),)}, "100 times"),
    ("price.below_smallest", {"layers": (Layer(5e3, 5e3),), "reporting_threshold": 0.0}, "claim (1.21m)"),
    ("data.round_amounts", {"cap": 7e6}, "claims are exactly 7m"),
]


@pytest.mark.parametrize(("code", "choices", "words"), CASES, ids=[case[0] for case in CASES])
def test_the_warning_gives_its_figures_in_the_list_of_all(code, choices, words):
    found = [each.text for each in all_notices(secura(**choices)) if each.code == code]
    assert any(words in text for text in found), found


def test_the_worked_example_raises_these_and_no_others():
    found = {(each.code, each.subject) for each in all_notices(secura()) if each.code.startswith("price.")}
    assert found == {
        ("price.cover_used_up", "2.5m xs 2.5m"),
        ("price.above_largest", "5m xs 5m"),
        ("price.above_largest", "10m xs 10m"),
        ("price.rests_on_threshold", "5m xs 5m"),
        ("price.rests_on_threshold", "10m xs 10m"),
        ("price.rests_on_family", "10m xs 10m"),
    }


def test_an_attachment_below_a_model_without_a_body_is_refused():
    study = secura(layers=(Layer(1e6, 2e6),))
    model = replace(price.loss_model(study), lowest=2.5e6, lowest_is_reporting=False)
    (refusal,) = price.layer_prices(study, model)
    assert isinstance(refusal, Refusal)
    assert refusal.code == "price.below_model"


def test_they_stand_beside_the_prices_and_in_the_workbook():
    study = secura(pattern=SEVEN_YEARS)
    warned = {each.text for each in all_notices(study) if each.code.startswith(("price.", "data."))}
    assert warned <= {each.text for each in price.price_table(study).notices}
    study = Setting("report", "sheets_left_out").put(study, tuple(sheet.name for sheet in SHEETS))
    written = texts(openpyxl.load_workbook(io.BytesIO(build_workbook(study)))["Audit"])
    assert all(text in written for text in warned)


def test_the_quick_prices_refit_nothing(monkeypatch):
    monkeypatch.setattr(steadiness, "notices", lambda *_: pytest.fail("refitted"))
    price.price_table(secura(), with_intervals=False)
