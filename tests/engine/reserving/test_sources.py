from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.claims.importer import Question, book_from_text
from engine.claims.listing import ImportChoices
from engine.core.notices import Refusal
from engine.reserving.reading import pasted, read_source, read_valuation
from engine.reserving.source import SourceQuestion, build_triangle, claims_behind
from engine.reserving.valuations import Cut, Valuations, from_valuations
from engine.study.example import example_study_path
from engine.study.file import load_study

ROWS = [[100, 150, 170], [110, 160], [90]]


def tabbed(text):
    return text.replace("|", "\t").replace(";", "\n")


def read(text, **choices):
    return read_source(book_from_text(tabbed(text), "claims"), ImportChoices(**choices))


def cut(source, **changes):
    return replace(source, cut=replace(source.cut, **changes))


@settings(derandomize=True, max_examples=60, deadline=None)
@given(
    st.dictionaries(st.tuples(st.integers(0, 9), st.integers(0, 5)), st.integers(-5, 60)),
    st.integers(0, 30),
    st.integers(1, 30),
)
def test_cells_agree_with_a_claim_by_claim_count(amounts, attachment, limit):
    records = [(f"C{n}", 2019 + n % 6, 2019 + n % 6 + age, x) for (n, age), x in amounts.items()]
    valuations, layer = (
        Valuations.of_years(records),
        Cut(2020, date(2023, 12, 31), 12, "incurred", False, attachment, limit),
    )

    def standing(origin, year):
        return {name: x for name, o, v, x in sorted(records) if o == origin and v <= year}.values()

    cells = [[standing(origin, year) for year in range(origin, 2024)] for origin in range(2020, 2024)]
    assert from_valuations(valuations, layer).rows() == [
        [sum(min(max(x - attachment, 0), limit) for x in cell) for cell in row] for row in cells
    ]
    assert from_valuations(valuations, replace(layer, counts=True)).rows() == [
        [sum(x > attachment for x in cell) for cell in row] for row in cells
    ]


def test_a_year_with_no_claims_has_a_row_of_zeros():
    records = [("A", 2020, 2020, 5), ("B", 2022, 2023, 7), ("C", 2023, 2023, 9)]
    triangle = from_valuations(Valuations.of_years(records), Cut())
    assert triangle.rows() == [[5, 5, 5, 5], [0, 0, 0], [0, 7], [9]]


@pytest.mark.parametrize("second", [("A", 2020, 2020, 6), ("A", 2021, 2021, 5), ("B", 2021, 2020, 5)])
def test_contradictions_name_the_claim(second):
    with pytest.raises(Refusal, match=f"Claim {second[0]} "):
        Valuations.of_years([("A", 2020, 2020, 5), second])


@pytest.mark.parametrize(
    "text",
    [
        "100|150|170;110|160;90",
        "100|150|170;110|160|0;90|0|0",
        "2021|100|150|170;2022|110|160;2023|90",
        "|1|2|3;1|100|150|170;2|110|160;3|90",
        "12|24|36;100|150|170;110|160;90",
        "12|24|36;2021|100|150|170;2022|110|160;2023|90",
        "Motor;Year|12m|36m|24m|Total;2023|90|||90;2021|100|170|150|420;2022|110||160|270;Total|300|170|310",
        "Origin|Dev 0|Dev 1|Dev 2;2021 Q4|100|150|170;2022 Q1|110|160;2022 Q2|90;;Factor|1.5|1.1",
    ],
)
def test_layouts_of_one_triangle(text):
    assert build_triangle(pasted(tabbed(text), False)).rows() == ROWS
    assert build_triangle(replace(read(text), incremental=False)).rows() == ROWS


@pytest.mark.parametrize(
    "rows", [[[3, 4, 5], [2, 4], [0]], [[0, 100, 150, 150], [50, 100, 150], [0, 80], [40]]]
)
@pytest.mark.parametrize("label", ["", "202{}|", "2020 Q{}|"])
def test_small_figures_are_not_taken_for_ages(rows, label):
    text = ";".join(label.format(n) + "|".join(map(str, row)) for n, row in enumerate(rows, 1))
    assert build_triangle(pasted(tabbed(text), False)).rows() == rows


def test_figures_that_would_run_together_are_refused():
    with pytest.raises(Refusal, match="one column"):
        pasted("1 100 1 150 1 170\n1 110 1 160\n1 090")


def test_ages_sort_as_numbers():
    triangle = build_triangle(pasted(tabbed("Year|12|120|24;2021|100|170|150;2022|110||160;2023|90"), False))
    assert (triangle.ages, triangle.rows()) == (("12", "24", "120"), ROWS)
    assert "triangle.age_gap" in [notice.code for notice in triangle.notices]


def test_a_september_diagonal_in_a_sheet_is_refused():
    with pytest.raises(Refusal, match="out of step"):
        pasted(tabbed("Year|12|24|33;2021|100|150|170;2022|110|160;2023|90"))


def test_questions_come_in_turn_and_a_missing_increment_ends_its_row():
    source, asked = pasted(tabbed("2020|5,000||900|100;2021|4,000|2,000|500;2022|3,000|1,000;2023|2,000")), []
    for answer in ("5000", "Incremental", "Missing"):
        with pytest.raises(SourceQuestion) as question:
            build_triangle(source)
        asked.append(question.value.field)
        source = dict(question.value.answers)[answer]
    assert asked == ["decimal", "incremental", "blanks"]
    assert build_triangle(source).rows()[:2] == [[5000, None, None, None], [4000, 6000, 6500]]
    assert build_triangle(replace(source, blanks="zero")).rows()[0] == [5000, 5000, 5900, 6000]


LONG = "Claim no|Loss date|Valuation date|Incurred;A|2021-03-04|2021-12-31|10;A|2021-03-04|2022-12-31|30;"


@pytest.mark.parametrize(
    ("text", "repeats"),
    [
        (LONG + "B|2022-05-06|2022-12-31|7;Total|||47", "last"),
        ("Claim no|Accident year|Incurred 2021|Incurred 2022;A|2021|10|30;B|2022|0|7", None),
        (
            "Claim no|Loss date|Valuation date|Amount;A|2021-03-04|2021-04-01|5;A|2021-03-04|2021-04-01|5;"
            "A|2021-03-04|2022-02-01|20;B|2022-05-06|2022-12-20|7",
            "sum",
        ),
    ],
)
def test_three_forms_of_listing_agree(text, repeats):
    source = read(text, repeats=repeats)
    triangle = build_triangle(source)
    assert (triangle.rows(), triangle.ages, triangle.notices) == ([[10, 30], [7]], ("12", "24"), ())
    behind = claims_behind(cut(source, attachment=5.0, limit=20.0), 0, 1)
    assert [column.cell(0) for column in behind.columns] == ["A", 30, 20, 15]


def test_totals_or_movements_is_asked_and_bad_rows_are_named():
    with pytest.raises(Question, match="movement"):
        read(LONG)
    (notice,) = build_triangle(read(LONG + "B|2022-05-06|2022-12-31|tbc", repeats="last")).notices
    assert "row 4" in notice.text


def test_a_september_diagonal_offers_the_year_end():
    with pytest.raises(SourceQuestion) as question:
        build_triangle(read(LONG + "A|2021-03-04|2023-09-30|35", repeats="last"))
    ((label, mended),) = question.value.answers
    assert (label, build_triangle(mended).rows()) == ("Value at 2022-12-31", [[10, 30], [0]])
    septembers = build_triangle(read(LONG.replace("12-31", "09-30"), repeats="last"))
    assert (septembers.ages, septembers.rows()) == (("9", "21"), [[10, 30], [0]])


def test_a_typed_valuation_is_a_month_end():
    assert read_valuation("2024") == read_valuation("31/12/2024") == date(2024, 12, 31)
    with pytest.raises(Refusal):
        read_valuation("2024-12-15")


def test_the_example_ends_at_its_claims():
    study = load_study(example_study_path())
    claims, source = study.listing.claims, study.reserving.source
    assert build_triangle(source).latest.tolist() == np.bincount(claims.years - 2014, claims.amounts).tolist()
    assert np.nanmin(build_triangle(cut(source, money="paid")).increments) >= 0
