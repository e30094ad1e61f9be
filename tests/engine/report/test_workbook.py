import hashlib
import math
import re
from dataclasses import replace

import numpy as np
import pytest

from engine.claims.basis import Basis
from engine.claims.claims import UNDATED, Claims
from engine.claims.listing import Listing, SetAside, TotalCheck
from engine.core.notices import Refusal
from engine.core.progress import Cancelled
from engine.pricing.layer import Costs, Layer, Programme
from engine.report.sheets import claims as claims_sheet
from engine.report.sheets.summary import OUT_OF_DATE, UP_TO_DATE
from engine.report.workbook import build_workbook, export_workbook
from engine.study.document import ReportChoices, Study
from engine.study.file import save_study
from engine.study.steps import price
from engine.tails.choices import TailChoices
from tests.spreadsheets import assert_recalculates, named, opened, recalculated, texts, with_sheets

SOURCE = b"the broker's file"
LIVE_SHEETS = ("Claims", "Burning cost", "Model", "Pricing")
LAYERS = (
    Layer(1e6, 1.2e6, (1.0, 0.5), aggregate_deductible=5e5),
    Layer(3e6, 2.2e6, (1.0,)),
    Layer(math.inf, 5.2e6),
    Layer(4e5, 1.05e6),
    Layer(1e6, 5e5),
)


def study_with(xi=0.4, layers=LAYERS, family="gpd"):
    """200 claims at the quantiles of a generalised Pareto law; none in 2014, and one undated."""
    chances = np.random.default_rng(1).permutation((np.arange(200) + 0.5) / 200)
    amounts = 1e6 + 6e5 * (chances**-xi - 1) / xi
    years = np.resize([2010, 2011, 2012, 2013, 2015, 2016, 2017], 200)
    years[np.argsort(amounts)[-3]] = UNDATED
    ids = np.array([f"=A{n}" for n in range(200)], dtype=np.dtypes.StringDType())
    listing = Listing(
        Claims(amounts, years, np.arange(2, 202), ids=ids),
        "claims.xlsx",
        hashlib.sha256(SOURCE).hexdigest(),
        "EUR",
        rows_read=201,
        rows_used=200,
        set_aside=(SetAside("Claims", 202, "Total row", "Total"),),
        totals=(TotalCheck("Claims", 202, 1.0, float(amounts.sum()), False),),
    )
    study = Study(
        listing=listing,
        basis=Basis((2010, 2016), 1e6, "indexed"),
        tail=TailChoices(1.5e6, family),
        programme=Programme(layers=layers, costs=Costs(0.1, 0.02)),
        report=ReportChoices("=Cedant", comment="=1+1"),
    )
    return with_sheets(study, *LIVE_SHEETS)


@pytest.fixture(scope="module")
def study():
    return study_with()


@pytest.fixture(scope="module")
def content(study):
    return build_workbook(study)


def test_every_formula_gives_its_stored_result(content):
    assert assert_recalculates(content) > 1200


def test_the_sheets_are_those_chosen(content):
    names = ["Summary", "Inputs", *LIVE_SHEETS, "Audit", "Chart data"]
    assert opened(content).sheetnames == names


def test_prices_are_the_studys_and_a_refused_layer_says_why(study, content):
    workbook = opened(content)
    *priced, refused = price.layer_results(study)
    for n, result in enumerate(priced, 1):
        assert named(workbook, f"Premium_{n}").value == pytest.approx(
            result.price.commercial_premium, rel=1e-14
        )
    assert named(workbook, "Premium_5").value == "not priced"
    for sheet in ("Summary", "Burning cost", "Model", "Pricing", "Audit"):
        assert refused.price.cause in texts(workbook[sheet])


def test_the_summary_and_the_charts_follow_the_live_cells(content):
    workbook = opened(content, formulas=True)
    for name in ("=Burning_cost_2", "=Model_loss_2", "=Premium_2", "=Rate_on_line_2"):
        assert name in texts(workbook["Summary"])
    for name in ("=INDEX(After_terms_2,1)", "=Burning_cost_2", "=Model_loss_2"):
        assert name in texts(workbook["Chart data"])


def test_summary_and_audit_tell_of_the_source(content):
    workbook = opened(content)
    assert UP_TO_DATE in texts(workbook["Summary"])
    assert "do NOT all agree" in texts(workbook["Summary"])
    for text in (hashlib.sha256(SOURCE).hexdigest(), "Claims, row 202", "Tail: threshold", "1500000"):
        assert text in texts(workbook["Audit"])


def test_formulas_use_only_old_functions_and_users_text_is_none_of_them(content):
    cells = (cell for sheet in opened(content, formulas=True) for row in sheet.iter_rows() for cell in row)
    formulas = {cell.value for cell in cells if cell.data_type == "f"}
    allowed = "ABS COUNTIF COUNTIFS EXP IF IFERROR INDEX ISNUMBER LN MATCH MAX MIN SUM SUMIFS SUMPRODUCT"
    assert set(re.findall(r"([A-Z.]+)\(", " ".join(formulas))) <= set(allowed.split())
    assert not formulas & {"=1+1", "=A1", "=Cedant"}


def test_an_edit_moves_the_burning_cost_and_raises_the_flag(study, content):
    workbook = recalculated(content, {"Attach_3": 3e6, "Index_factor": 1.5})
    claims = study.listing.claims
    as_if = [
        x * {2010: 1.5, UNDATED: 7.5 / 7}.get(year, 1)  # an undated claim takes the mean factor
        for x, year in zip(claims.amounts, claims.years, strict=True)
        if year != 2017
    ]
    assert named(workbook, "Burning_cost_3").value == pytest.approx(sum(max(x - 3e6, 0) for x in as_if) / 7)
    assert OUT_OF_DATE in texts(workbook["Summary"])


def test_a_tail_that_ends_recalculates():
    layers = (Layer(5e6, 1.6e6), Layer(1e6, 2e7, (1.0,)), Layer(math.inf, 1.2e6))
    content = build_workbook(study_with(-0.2, layers))
    assert named(opened(content), "Premium_2").value == 0
    assert_recalculates(content)


def test_a_long_listing_says_what_is_listed(monkeypatch):
    monkeypatch.setattr(claims_sheet, "MOST_LISTED", 60)
    study = study_with(1.6, LAYERS[:4], "pareto")
    content = build_workbook(study)
    assert "Only the 60 largest as-if claims of 200" in texts(opened(content)["Claims"])
    assert "infinite expected loss" in texts(opened(content)["Summary"])
    assert_recalculates(content)


def test_a_refused_model_leaves_the_burning_cost(study):
    content = build_workbook(replace(study, tail=TailChoices(1e9)))
    workbook = opened(content)
    assert named(workbook, "Burning_cost_2").value > 0
    assert "No claim is above the threshold" in texts(workbook["Model"])
    assert_recalculates(content)


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"basis": Basis()}, "price level"),
        ({"basis": Basis(None, 1e12, "indexed")}, "above the largest claim"),
        ({"programme": Programme()}, "no layers"),
    ],
)
def test_an_unfinished_study_says_what_is_missing_and_uses_no_undefined_name(study, change, reason):
    workbook = opened(build_workbook(replace(study, **change)), formulas=True)
    assert reason in texts(workbook["Summary"])
    formulas = [c.value for sheet in workbook for row in sheet.iter_rows() for c in row if c.data_type == "f"]
    assert set(re.findall(r"\b[A-Z][a-z]+_\w+", " ".join(formulas))) <= set(workbook.defined_names)


def test_no_claims_is_refused():
    with pytest.raises(Refusal, match="import a listing"):
        build_workbook(Study())


def test_neither_the_source_nor_a_study_is_overwritten(study, tmp_path):
    source, saved = tmp_path / "renamed.xlsx", tmp_path / "saved.tailwright"
    source.write_bytes(SOURCE)
    save_study(study, saved)
    for path in (source, saved):
        before = path.read_bytes()
        with pytest.raises(Refusal, match="another name"):
            export_workbook(study, path)
        assert path.read_bytes() == before


def test_cancelling_keeps_the_old_file_and_finishing_replaces_it(study, tmp_path):
    def cancel(fraction):
        if fraction > 0.7:
            raise Cancelled

    path = tmp_path / "report.xlsx"
    path.write_bytes(b"old")
    with pytest.raises(Cancelled):
        export_workbook(study, path, cancel)
    assert path.read_bytes() == b"old"
    export_workbook(study, path)
    assert opened(path.read_bytes()).sheetnames[0] == "Summary"
