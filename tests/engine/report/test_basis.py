"""The workbook on an as-if basis, against a burning cost worked out claim by claim."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from engine.claims.basis import Basis, YearTerms
from engine.claims.claims import Claims
from engine.claims.listing import Listing
from engine.claims.selection import Exclusion, Selection
from engine.commands.outcome import outcome_of
from engine.commands.text import notices_text
from engine.core.acceptance import Acceptance
from engine.pricing.layer import Layer, Programme
from engine.report.workbook import build_workbook
from engine.study.document import Study
from engine.tails.choices import TailChoices
from tests.spreadsheets import assert_recalculates, named, opened, texts, with_sheets

AMOUNTS = 1e6 * np.random.default_rng(3).permutation((np.arange(120) + 0.5) / 120) ** -0.4
YEARS = np.resize(np.arange(2015, 2021), 120)
INDEX = dict(zip(range(2015, 2023), (100.0, 102.0, 105.0, 109.0, 110.0, 115.0, 121.0, 126.0), strict=True))
TERMS = (
    YearTerms(2015, exposure=80.0),
    YearTerms(2016, "Run-off book", exposure=85.0),
    YearTerms(2017, exposure=90.0),
    YearTerms(2018, exposure=95.0),
    YearTerms(2019, exposure=100.0, developed=0.9, development=1.05),
    YearTerms(2020, exposure=110.0, developed=0.6, development=1.2),
)


def exported(study):
    return build_workbook(with_sheets(study, "Claims", "Burning cost", "Model", "Pricing"))


def study_at(level, **changes):
    def text(values):
        return np.resize(np.array(values, dtype=np.dtypes.StringDType()), 120)

    claims = Claims(
        AMOUNTS,
        YEARS,
        np.arange(2, 122),
        ids=text([f"C{n}" for n in range(120)]),
        descriptions=text(["=1+1", "<b>x</b>", "Collision"]),
        lines=text(["Marine"] + ["Motor"] * 16),
    )
    selection = Selection(
        ("Marine",), (), (Exclusion("C2 (2017)", "Commuted"),), censor_at_limit=True, policy_limit=6e6
    )
    basis = Basis(
        years=(2015, 2020),
        reporting_threshold=1e6,
        price_level=level,
        inflation=0.04,
        index=tuple(INDEX.items()),
        treaty_year=2022,
        year_terms=TERMS,
        next_exposure=120.0,
        selection=selection,
    )
    return Study(
        listing=Listing(claims, "claims.csv", "0" * 64, "EUR", rows_read=120, rows_used=120),
        basis=replace(basis, **changes),
        tail=TailChoices(1.8e6, "pareto"),
        programme=Programme(layers=(Layer(3e6, 1.6e6),)),
        accepted=(Acceptance("data.indexed_twice", "rate", "The broker confirms original prices"),),
    )


@pytest.mark.parametrize(
    ("level", "factor"),
    [("rate", lambda year: 1.04 ** (2022 - year)), ("index", lambda year: INDEX[2022] / INDEX[year])],
)
def test_the_burning_cost_follows_the_basis_and_recalculates(level, factor):
    content = exported(study_at(level))
    terms = {each.year: each for each in TERMS if not each.left_out}
    losses = [
        min(max(amount * factor(year) * terms[year].development - 1.6e6, 0), 3e6)
        for n, (amount, year) in enumerate(zip(AMOUNTS, YEARS.tolist(), strict=True))
        if year in terms and n != 2 and n % 17
    ]
    exposure = sum(each.exposure * each.developed for each in terms.values())
    assert named(opened(content), "Burning_cost_1").value == pytest.approx(120 * sum(losses) / exposure)
    assert named(opened(content, formulas=True), "Index_factor")[0][0].data_type == "f"
    assert_recalculates(content)


def test_reasons_are_given_and_descriptions_stay_text():
    workbook = opened(exported(study_at("rate", as_at=date(2020, 9, 30))), formulas=True)
    for sheet, expected in {
        "Summary": ("without 2016, as at 2020-09-30", "4% a year to 2022", "Accepted: The broker confirms"),
        "Inputs": ("Run-off book",),
        "Claims": ("Excluded: Commuted", "Year left out: Run-off book", "Line left out: Marine", "Censored"),
        "Audit": ("Claim C2 (2017)\nCommuted", "Year 2016\nRun-off book", "Accepted: The broker confirms"),
    }.items():
        for text in expected:
            assert text in texts(workbook[sheet])
    cells = [cell for row in workbook["Claims"].iter_rows() for cell in row]
    assert {cell.data_type for cell in cells if cell.value in ("=1+1", "<b>x</b>")} == {"s"}


def test_the_command_line_gives_a_warning_with_its_acceptance():
    printed = " ".join(notices_text(outcome_of(study_at("rate")).notices).split())
    assert "Accepted warnings - Inflation of 4% a year" in printed
    assert "Accepted: The broker confirms original prices" in printed
