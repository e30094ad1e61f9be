"""Shares, index clauses, quotes and selected losses in the workbook, and what may be sent out of it."""

import io
import math
import re
import zipfile
from dataclasses import replace

import pytest

from engine.core.exhibits import Table
from engine.core.notices import Refusal
from engine.pricing.layer import Costs, Layer, Programme, Selection
from engine.pricing.principles.registry import Principle
from engine.pricing.settlement import IndexClause
from engine.report.offer import build_offer
from engine.report.preview import sheet_preview
from engine.report.workbook import build_workbook
from engine.study.file import load_study, save_study
from engine.study.steps import price
from main import main
from tests.engine.report.test_workbook import study_with
from tests.spreadsheets import assert_recalculates, named, opened, texts, with_sheets

PROGRAMME = Programme(
    "Secret name",
    (
        Layer(
            1e6,
            1.2e6,
            (1.0, 0.5),
            aggregate_deductible=5e5,
            share=0.25,
            index_clause=IndexClause(),
            quote=876543.0,
        ),
        Layer(
            3e6,
            2.2e6,
            (1.0,),
            index_clause=IndexClause("severe", 0.1),
            selection=Selection("Secret blend", 0.3),
        ),
        Layer(
            math.inf,
            5.2e6,
            index_clause=IndexClause("franchise", 0.1),
            selection=Selection("Secret rate", amount=765432.0),
        ),
        Layer(1e6, 1.4e6, aggregate_limit=5e6),
        Layer(1e6, 5e5),
    ),
    Costs(0.1125, 0.0275, Principle("standard_deviation", 0.15)),
    subject_premium=8e7,
    payment_pattern=(0.2, 0.0, 0.3, 0.5),
    future_inflation=0.04,
)


@pytest.fixture(scope="module")
def study():
    base = study_with()
    report = replace(base.report, cedant="Mutual", prepared_by="Secret analyst", comment="Secret comment")
    return replace(base, programme=PROGRAMME, report=report)


@pytest.fixture(scope="module")
def content(study):
    return build_workbook(study)


def test_every_formula_gives_its_stored_result(content):
    assert assert_recalculates(content) > 1200
    live = opened(content, formulas=True)
    for name in ("Clause_2", "Selected_2", "Selected_3", "Share_premium_1", "Quoted_ratio_1"):
        assert named(live, name).data_type == "f"


def test_a_severe_clause_gives_the_burning_cost_worked_out_claim_by_claim(study, content):
    growth = 1 / (0.2 + 0.3 / 1.04**2 + 0.5 / 1.04**3)
    clause = 1 / (0.5 + 0.5 * 1.1 / 1.04**3)
    claims, by_year = study.listing.claims, {}
    for amount, year in zip(claims.amounts, claims.years, strict=True):
        if year != 2017:
            loss = min(max(growth * amount - clause * 2.2e6, 0), clause * 3e6)
            by_year[year] = by_year.get(year, 0) + loss
    burning = sum(min(loss, 2 * clause * 3e6) for loss in by_year.values()) / 7
    workbook = opened(content)
    assert named(workbook, "Burning_cost_2").value == pytest.approx(burning, rel=1e-12)
    blend = 0.3 * burning + 0.7 * named(workbook, "Model_loss_2").value
    assert named(workbook, "Selected_2").value == pytest.approx(blend, rel=1e-12)
    assert "Secret blend" in texts(workbook["Summary"])


@pytest.mark.parametrize("kept", [(), ("Burning cost", "Pricing"), ("Claims", "Model")])
def test_a_sheet_left_out_leaves_values_and_no_undefined_name(study, kept):
    workbook = opened(build_workbook(with_sheets(study, *kept)), formulas=True)
    assert workbook.sheetnames == ["Summary", "Inputs", *kept, "Audit", "Chart data"]
    cells = [cell for sheet in workbook for row in sheet.iter_rows() for cell in row]
    formulas = " ".join(cell.value for cell in cells if cell.data_type == "f")
    assert set(re.findall(r"\b[A-Z][a-z]+_\w+", formulas)) <= set(workbook.defined_names)
    assert "Sheets left out" in texts(workbook["Summary"])
    if not kept:
        premium = price.layer_results(study)[0].price.commercial_premium
        assert pytest.approx(premium) in [cell.value for cell in cells]


def test_the_preview_of_audit_lists_the_checks_that_are_written(study, content):
    (checks,) = (b for b in sheet_preview(study, "Audit") if isinstance(b, Table) and b.title == "Checks")
    written = [row[0] for row in opened(content)["Audit"].values]
    start = written.index("Check") + 1
    assert list(checks.column("Check").values) == written[start : start + len(checks)]
    assert "3m xs 2.2m: up-front premium" in checks.column("Check").values


def test_the_file_for_sending_out_holds_terms_and_prices_and_nothing_else(study):
    archive = zipfile.ZipFile(io.BytesIO(build_offer(study)))
    parts = {name: archive.read(name).decode() for name in archive.namelist()}
    assert not [name for name in parts if "comment" in name or "chart" in name]
    assert [name for name in parts if "sheets/" in name] == ["xl/worksheets/sheet1.xml"]
    words = "secret|claims.xlsx|broker|expense|risk|loading|deviation|threshold|pareto|burning|quote|<f>|=A1"
    assert not re.findall(words, " ".join([*parts, *parts.values()]), re.IGNORECASE)
    assert not re.search(r'hidden="1"|state="(?!frozen)|<dc:creator>[^<]', " ".join(parts.values()))

    allowed = []
    for result in price.layer_results(study):
        layer = result.layer
        allowed += [layer.limit, layer.retention, layer.aggregate_deductible, layer.annual_limit, layer.share]
        if premium := getattr(result.price, "commercial_premium", None):
            allowed += [premium, premium * layer.share, premium / layer.limit, premium / 8e7]
    cells = re.findall(r'<c r="\w+" s="\d+"><v>([^<]+)', parts["xl/worksheets/sheet1.xml"])
    assert len(cells) > 30
    assert all(pytest.approx(float(cell), rel=1e-12) in allowed for cell in cells)


def test_nothing_is_sent_out_without_a_price(study):
    with pytest.raises(Refusal, match="no price to send out"):
        build_offer(replace(study, programme=Programme(layers=(Layer(1e6, 5e5),))))


def test_the_command_line_sends_out_and_the_study_keeps_its_sheets(tmp_path):
    study, saved, terms = (
        study_with(layers=(Layer(3e6, 2.2e6),)),
        tmp_path / "s.tailwright",
        tmp_path / "t.xlsx",
    )
    save_study(study, saved)
    assert load_study(saved).report.sheets_left_out == study.report.sheets_left_out
    assert main(["run", str(saved), "--for-sending-out"]) != 0
    assert main(["run", str(saved), "-o", str(terms), "--for-sending-out"]) == 0
    assert opened(terms.read_bytes()).sheetnames == ["Terms and prices"]
