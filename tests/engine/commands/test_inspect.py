from dataclasses import fields

import openpyxl
import pytest

from engine.claims.listing import ImportChoices
from engine.commands.reading import IMPORT_FLAGS
from engine.study.example import example_listing_path, example_study, example_study_path


def test_the_example_reads_as_its_own_total_row_and_study_say(tailwright):
    rows = list(openpyxl.load_workbook(example_listing_path(), data_only=True).active.values)
    found = tailwright("inspect", example_listing_path(), "--json").json
    assert (found["claims"], found["total"]) == (len(rows) - 5, rows[-1][-1])
    assert found["total"] == example_study().listing.claims.amounts.sum()
    assert "Synthetic" in rows[0][0]
    text = tailwright("inspect", example_listing_path()).out
    assert f"{found['total']:,.0f}" in text
    assert "Incurred (EUR)" in text


def test_each_of_the_importers_choices_has_a_flag():
    assert {flag.field for flag in IMPORT_FLAGS} == {field.name for field in fields(ImportChoices)}


@pytest.mark.parametrize(
    ("content", "answer", "total"),
    [
        ("Year,Incurred A,Incurred B\n2020,10,1\n2021,20,2\n", ("--amount", "Incurred B"), 3),
        ("Year;Amount\n2020;1,200\n2021;2,500\n", ("--decimal", "."), 3700),
        ("Date,Amount\n03/04/2020,10\n05/06/2021,20\n", ("--day-first", "no"), 30),
        ("Claim no,Year,Amount\nA1,2020,10\nA1,2020,25\nA2,2020,5\n", ("--repeats", "last"), 30),
        ("Year,Amount,Currency\n2020,10,EUR\n2021,20,GBP\n", ("--currency", "eur", "--rate", "GBP=1.5"), 40),
    ],
)
def test_a_question_names_the_flag_that_answers_it(tailwright, tmp_path, content, answer, total):
    (tmp_path / "claims.csv").write_text(content)
    assert answer[0] in tailwright("inspect", "claims.csv").refusal
    assert tailwright("inspect", "claims.csv", *answer, "--json").json["total"] == total


def test_the_sheet_the_unit_and_a_role_can_be_chosen(tailwright, tmp_path):
    book = openpyxl.Workbook()
    for name, amount in (("Fire", 10), ("Marine", 20)):
        sheet = book.create_sheet(name)
        for row in (("Claim no", "When", "Amount"), ("A1", 2020, amount), ("A2", 2021, 1)):
            sheet.append(row)
    book.save(tmp_path / "two.xlsx")
    assert "--sheet" in tailwright("inspect", "two.xlsx").refusal
    flags = ("--sheet", "Marine", "--unit", "1k", "--role", "When=date")
    found = tailwright("inspect", "two.xlsx", *flags, "--json").json
    assert (found["total"], found["last_year"]) == (21_000, 2021)


@pytest.mark.parametrize("command", [("inspect",), ("price", "--layer", "5m xs 5m")])
def test_a_file_that_is_not_a_listing_is_refused(tailwright, tmp_path, command):
    (tmp_path / "empty.csv").touch()
    (tmp_path / "cut.xlsx").write_bytes(example_listing_path().read_bytes()[:3000])
    for path, cause in (
        ("absent.xlsx", "no file"),
        ("empty.csv", "empty"),
        ("cut.xlsx", "damaged"),
        (tmp_path, "folder"),
        (example_study_path(), "tailwright run"),
    ):
        assert cause in tailwright(*command, path).refusal
