import zipfile
from datetime import date

import pytest

from engine.claims import exhibits
from engine.claims.importer import Question, open_book, preview, read_listing, with_role
from engine.claims.listing import ImportChoices
from engine.core.notices import Refusal
from engine.core.progress import Cancelled

UNASKED = ImportChoices()


def amounts(listing):
    return listing.claims.amounts.tolist()


def set_aside(listing):
    return [(row.row, row.reason) for row in listing.set_aside]


def codes(listing):
    return {notice.code.removeprefix("import.") for notice in listing.notices}


def answers(book, field):
    with pytest.raises(Question) as asked:
        read_listing(book, UNASKED)
    assert asked.value.field == field
    assert asked.value.cells
    return {answer.value_text: read_listing(book, answer.choices) for answer in asked.value.answers}


def test_every_row_is_used_set_aside_or_layout(read_text):
    listing = read_text(
        "Motor claims, in TEUR\n\nRef;Loss date;Cause;Incurred\nA;2020-01-05;Total loss;10\n"
        "B;2020-02-05;;#N/A\n"
        "C;2020-03-05;;\nD;2020-04-05;;tbc\nSubtotal;;;10\n\nRef;Loss date;Cause;Incurred\nE;;;30\nE;;;30\n"
        "F;2021-01-01;;0\nG;2021-01-01;;-5\n;;;65\nA note\n"
    )
    assert amounts(listing) == [10e3, 30e3]
    assert set_aside(listing) == [
        (5, "error"), (6, "blank"), (7, "unreadable"), (8, "total"),
        (12, "duplicate"), (13, "zero"), (14, "negative"), (15, "total"),
    ]  # fmt: skip
    assert (listing.currency, listing.rows_read, listing.rows_used) == ("EUR", 10, 2)
    assert codes(listing) == {"set_aside", "undated"}


def test_a_stale_total_is_reported(read_text):
    listing = read_text("Year,Loss\n2020,5\n2020,5\nTotal,11\n")
    assert amounts(listing) == [5, 5]
    assert "total_disagrees" in codes(listing)
    table = exhibits.reconciliation_table(listing)
    assert list(table.column("Amount").values) == [None, None, 10, 11, 10]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Sinistres, montant total\nMontant\n12,5\n7,25\n", [12.5, 7.25]),
        ("12,5\r7,25\r", [12.5, 7.25]),
        ("2020-01-01,12.5\n2021-01-01,7\n", [12.5, 7]),
        ("sep=:\nRef:Amount\nA:3\n", [3]),
        ('Ref,Cause,Amount\nA,"fire; total loss","1,200"\nB,flood; storm,4\n', [1200, 4]),
        ("Ref;Paid;Reserve\nA;1,200;2,5\nB;;3\n", [3.7, 3]),
        ("Foo;Bar\nx;3\ny;4\n", [3, 4]),
        ("Ref;Net;;Gross;\n;Paid;Total;Paid;Total\nA;1;2;3;4\n", [4]),
        ("Ref;Incurred Dec-21;Incurred Jun-22;Incurred 2020\nA;2;3;1\nB;5;;4\n", [3, 5]),
        ("Ref;Amount (000)\nA;2\nB;1.5m\n", [2000, 1.5e6]),
        ("Ref;Amount\nA1;tbc\nA2;-2\nA3;-3\n", [2, 3]),
        ("Ref;As at;Amount\nA;2022-12-31;7\nA;2021-12-31;9\n", [7]),
        ("Ref;Year;Amount\n1;2020;7\n1;2021;9\n", [7, 9]),
    ],
)
def test_layouts(read_text, text, expected):
    assert amounts(read_text(text)) == pytest.approx(expected)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_encodings(text_book, encoding):
    listing = read_listing(text_book("N°\tCoût (€)\né\t5\n", encoding), UNASKED)
    assert (listing.claims.ids.tolist(), listing.currency) == (["é"], "EUR")


def test_doubtful_decimal_mark(text_book):
    read = answers(text_book("Ref;Amount\nA;1,200\n"), "decimal")
    assert (amounts(read["."]), amounts(read[","])) == ([1200], [1.2])


def test_doubtful_day_order(text_book):
    read = answers(text_book("Date;Amount\n03/04/2020;1\n"), "day_first")
    assert [read[key].claims.dates[0].item() for key in ("yes", "no")] == [date(2020, 4, 3), date(2020, 3, 4)]


def test_half_converted_dates(excel_book):
    rows = [[date(2020, month, 11), 1] for month in range(1, 6)] + [["25/03/2020", 1]] * 5
    read = answers(excel_book({"Claims": [["Date", "Amount"], *rows]}), "swap_dates")
    assert [read[key].claims.dates[1].item() for key in ("yes", "no")] == [
        date(2020, 11, 2),
        date(2020, 2, 11),
    ]


def test_repeats(text_book):
    read = answers(text_book("Ref;Amount\nA;5\nB;1\nA;5\nA;2\n"), "repeats")
    assert {key: amounts(listing) for key, listing in read.items()} == {
        "sum": [12, 1], "last": [1, 2], "separate": [5, 1, 2],
    }  # fmt: skip


def test_transactions_that_cancel_are_no_claim(read_text):
    listing = read_text("Ref;Amount\nA;0.1\nA;0.2\nA;-0.3\nB;1\n", repeats="sum")
    assert set_aside(listing) == [(2, "zero"), (3, "zero"), (4, "zero")]


def test_currencies_are_never_added_without_a_rate(text_book, read_text):
    text = "Ref;Ccy;Amount\nA;EUR;10\nB;usd;20\nC;;1\n"
    assert amounts(answers(text_book(text), "currency")["EUR"]) == [10, 1]
    assert amounts(read_text(text, currency="EUR", rates=(("USD", 0.5),))) == [10, 10, 1]


def test_an_amount_that_may_be_fees(text_book):
    read = answers(text_book("Ref;Paid;Reserve;Cost\nA;10;5;1\n"), "amount")
    assert {key: amounts(listing) for key, listing in read.items()} == {"Cost": [1], "Paid + Reserve": [15]}


def test_yearly_sheets_stack_and_a_summary_loses(excel_book):
    sheets = {f"Motor {year}": [["Ref", "Amount"], ["A", year - 2000]] for year in (2020, 2021)}
    sheets |= {"Summary": [["Year", "Total"], [2020, 99]], "Fire": [["Ref", "Loss"], ["F", 7]]}
    read = answers(excel_book(sheets), "sheet")
    assert list(read) == ["Motor 2020 + Motor 2021", "Fire"]
    claims = read["Motor 2020 + Motor 2021"].claims
    assert (claims.amounts.tolist(), claims.years.tolist()) == ([20, 21], [2020, 2021])


def test_hidden_rows_uncalculated_formulas_and_a_stray_cell(excel_book):
    def edit(book):
        book["Claims"].row_dimensions[2].hidden = True
        book["Claims"]["XFD1000000"] = book["Claims"]["B900000"] = 5

    rows = [["Ref", "Paid", "Reserve", "Incurred"], ["A", 1, 2, "=B2+C2"], ["B", "=1+1", 1, "=B3+C3"]]
    listing = read_listing(excel_book({"Claims": rows}, edit), UNASKED)
    assert (amounts(listing), set_aside(listing), listing.hidden_rows_used) == ([3], [(3, "formula")], 1)
    assert {"hidden", "uncalculated"} <= codes(listing)
    with pytest.raises(Refusal, match="save it in Excel"):
        read_listing(excel_book({"Claims": [["Ref", "Incurred"], ["A", "=1+1"]]}), UNASKED)


def test_preview_and_roles_while_a_question_is_open(text_book):
    book = text_book("Title\nWhen;Incurred A;Incurred B\n2020-05-01;1;2\n")
    shown = preview(book, UNASKED)
    assert (shown.roles, shown.amount) == (("other", "incurred", "incurred"), ())
    assert (shown.row_numbers, shown.rows) == ((3,), (("2020-05-01", "1", "2"),))
    choices = with_role(with_role(UNASKED, "Incurred B", "amount"), "When", "date")
    listing = read_listing(book, choices)
    assert (amounts(listing), listing.claims.period) == ([2], (2020, 2020))
    assert preview(book, choices).roles == ("date", "incurred", "amount")


def test_a_listing_longer_than_one_slice(read_text):
    listing = read_text(
        "Ref,Year,Amount\n" + "".join(f"C{i},2020,{i}\n" for i in range(1, 9001)) + "C1,2020,1"
    )
    assert (amounts(listing), set_aside(listing)) == (list(range(1, 9001)), [(9002, "duplicate")])
    assert list(exhibits.largest_claims_table(listing, 2).column("Claim").values) == ["C9000", "C8999"]
    assert exhibits.listing_headline(listing).figures[1].value == 9000 * 9001 / 2
    assert list(exhibits.set_aside_table(listing).column("Content").values) == ["C1 | 2020 | 1"]
    assert "Amount" in exhibits.decisions_table(listing).column("Choice").values


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (" \n", "is empty"),
        ("PK\x03\x04broken", "damaged"),
        ('Ref,Amount\nA,1\n"B,2\nC,3\n', "row 3 .* never closed"),
        ("Ref,Amount\n", "no rows"),
        ("Dear all\nsee attached\n", "no column"),
        ("Ref,Paid\nA,0\n", "no usable claim"),
    ],
)
def test_refusals(read_text, text, cause):
    with pytest.raises(Refusal, match=cause):
        read_text(text)


def test_a_workbook_too_large_once_unzipped(tmp_path, monkeypatch):
    monkeypatch.setattr("engine.claims.importer.readers.archive.LARGEST_UNZIPPED", 2_000_000)
    with zipfile.ZipFile(tmp_path / "big.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", " " * 3_000_000)
    with pytest.raises(Refusal, match="3 MB unzipped"):
        open_book(tmp_path / "big.xlsx")


def test_cancelling_is_not_taken_for_damage(excel_book, tmp_path):
    def cancel(fraction):
        raise Cancelled

    excel_book({"Claims": [["Amount"], [1]]})
    with pytest.raises(Cancelled):
        open_book(tmp_path / "claims.xlsx", cancel)
