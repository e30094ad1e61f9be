"""The three files in `listings` hold the same synthetic workbook, with dates counted from 1904."""

import io
import subprocess
import sys
import zipfile
from datetime import date, datetime, time
from pathlib import Path

import openpyxl
import pytest

import main
from engine.claims.exhibits import listing_facts
from engine.claims.importer import book_from_text, open_book, read_listing
from engine.claims.importer.readers import LARGEST_FILE, child, xlsx
from engine.claims.listing import ImportChoices
from engine.core.notices import Refusal
from engine.core.progress import Cancelled

LISTINGS = Path(__file__).parent / "listings"
HEADER = ["Claim no", "Date of loss", "Amount"]
CLAIMS = [HEADER, ["A1", date(2019, 3, 14), 100], ["A2", date(2020, 5, 1), 250.5]]


def facts(book):
    return listing_facts(read_listing(book, ImportChoices()))


@pytest.fixture
def opened(tmp_path):
    def make(content):
        (tmp_path / "claims.dat").write_bytes(content if isinstance(content, bytes) else content.encode())
        return open_book(tmp_path / "claims.dat")

    return make


@pytest.fixture
def as_large(monkeypatch):
    monkeypatch.setattr(xlsx, "LARGE", 0)


def rezipped(name, member, change):
    result = io.BytesIO()
    with zipfile.ZipFile(LISTINGS / name) as source, zipfile.ZipFile(result, "w") as target:
        for each in source.namelist():
            target.writestr(each, change(source.read(each)) if each == member else source.read(each))
    return result.getvalue()


def refusal_of(action, *arguments):
    with pytest.raises(Refusal) as caught:
        action(*arguments)
    return caught.value.code


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_every_format_gives_the_same_claims_whatever_its_name(opened, suffix):
    listing = read_listing(opened((LISTINGS / f"claims-1904.{suffix}").read_bytes()), ImportChoices())
    assert listing.claims.amounts.tolist() == [120_500, 1_500]
    assert listing.claims.dates.tolist() == [date(2019, 3, 14), date(2019, 12, 31)]
    assert listing.claims.rows.tolist() == [6, 7]
    assert [(row.row, row.reason) for row in listing.set_aside] == [(8, "blank"), (9, "total")]
    assert listing.currency == "EUR"


def test_a_large_workbook_loses_nothing_that_a_small_one_shows(excel_book, monkeypatch):
    rows = [
        [],
        *([None, *row] for row in CLAIMS),
        [None, "A3", datetime(2021, 6, 1, 14, 30), "#N/A"],
        [None, "A4", 2021, "=1+1"],
        [None, "A5", 43000, 7, time(9, 30)],
        [None, "A6", 2022, True, "=D3"],
        [None, 1234567890123456, 2018, 1e-7],
        [None, None, None, "=SUM(D3:D9)"],
    ]

    def edit(book):
        book.epoch = openpyxl.utils.datetime.CALENDAR_MAC_1904
        book["Claims"].row_dimensions[3].hidden = True
        book["Claims"]["C9"].number_format = "dd/mm/yyyy"

    small = excel_book({"Claims": rows, "Empty": []}, edit)
    monkeypatch.setattr(xlsx, "LARGE", 0)
    monkeypatch.delattr(xlsx, "_read")
    large = excel_book({"Claims": rows, "Empty": []}, edit)
    found = facts(large)
    assert found == facts(small)
    assert found["set_aside"] == [[5, "error"], [6, "formula"], [8, "unreadable"], [10, "formula"]]
    assert (found["hidden"], found["first_year"], found["last_date"]) == (1, 2018, "2021-09-23")


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the memory cap")
def test_a_far_cell_that_exhausts_the_reader_falls_back(excel_book, as_large):
    book = excel_book({"Claims": CLAIMS}, lambda book: book["Claims"].cell(1_000_000, 200, "x"))
    assert facts(book)["total"] == 350.5


def test_a_reader_that_dies_is_a_refusal(monkeypatch):
    monkeypatch.setattr(child, "command", lambda: [sys.executable, "-c", "import os; os._exit(134)"])
    assert refusal_of(open_book, LISTINGS / "claims-1904.ods") == "import.reader_stopped"


def test_cancel_ends_a_reader_that_says_nothing(monkeypatch):
    started, start = [], subprocess.Popen
    monkeypatch.setattr(child, "command", lambda: [sys.executable, "-c", "import time; time.sleep(600)"])
    monkeypatch.setattr(subprocess, "Popen", lambda *a, **k: started.append(start(*a, **k)) or started[0])

    def progress(fraction):
        if fraction > 0:
            raise Cancelled

    with pytest.raises(Cancelled):
        open_book(LISTINGS / "claims-1904.xls", progress)
    assert started[0].poll() is not None


def test_a_frozen_build_starts_itself_as_the_reader(monkeypatch):
    monkeypatch.setattr(sys, "frozen", True, raising=False)
    program, *arguments = child.command()
    monkeypatch.setattr(child, "command", lambda: [program, main.__file__, *arguments])
    assert facts(open_book(LISTINGS / "claims-1904.xls"))["count"] == 2


def test_files_with_a_password_are_refused_as_such(opened):
    binary = (LISTINGS / "claims-1904.xls").read_bytes()
    second_record = binary.index(bytes.fromhex("0908100000060500")) + 20
    for content in (
        binary[:second_record] + b"\x2f\x00" + binary[second_record + 2 :],
        binary[:512] + "EncryptedPackage".encode("utf-16-le"),
        rezipped(
            "claims-1904.ods", "META-INF/manifest.xml", lambda xml: xml + b"<manifest:encryption-data/>"
        ),
    ):
        assert refusal_of(opened, content) == "import.password"


def test_files_cut_short_are_refused_as_damaged(opened, as_large):
    for content in (
        (LISTINGS / "claims-1904.xls").read_bytes()[:3000],
        rezipped("claims-1904.xlsx", "xl/worksheets/sheet1.xml", lambda xml: xml[: xml.index(b'<row r="8"')]),
        rezipped("claims-1904.ods", "content.xml", lambda xml: xml[: xml.index(b"<text:p>A2")]),
        "<table><tr><td>Year<td>Amount<tr><td>2020<td>12",
    ):
        assert refusal_of(opened, content) == "import.damaged"


def test_files_past_the_limits_are_refused_unread(tmp_path):
    path = tmp_path / "large.xlsx"
    path.write_bytes((LISTINGS / "claims-1904.xlsx").read_bytes())
    with (
        zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/worksheets/sheet9.xml", "w") as sheet,
    ):
        for _ in range(301):
            sheet.write(b"<c><v>1</v></c>" * 66_667)
    with pytest.raises(Refusal, match="301 MB unzipped"):
        open_book(path)
    with path.open("wb") as file:
        file.truncate(LARGEST_FILE + 1)
    with pytest.raises(Refusal, match="limit is 100 MB"):
        open_book(path)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1252"])
def test_a_web_page_keeps_its_unit_spans_and_hidden_rows(opened, encoding):
    header = "<tr><th rowspan=2>N° sinistre<th rowspan=2>Année<th colspan=2>Brut<tr><th>Réglé<th>Provision"
    page = (
        "<html><head><style>td {width: 1em}</style></head><h1>Sinistres en k&euro;</h1>"
        f"<table>{header}<tr><td>A&amp;1<td>2019<td><b>1&nbsp;200,5</b><td>&nbsp;</table>"
        f"<table>{header}<tr style='display: none'><td>A2<td>2020<td>3<td>4</table>"
        "<table><tr><td>Année<td>Prime<tr><td>2019<td>90</table></html>"
    )
    listing = read_listing(opened(page.encode(encoding)), ImportChoices())
    assert listing.claims.amounts.tolist() == [1_200_500, 7_000]
    assert listing.claims.ids.tolist() == ["A&1", "A2"]
    assert (listing.claims.rows.tolist(), listing.hidden_rows_used, listing.currency) == ([3, 6], 1, "EUR")


def test_a_pasted_block_is_read_like_a_file():
    block = 'Year\tCause\tAmount\r\n2020\t"Fire,\nhall"\t1.200,50\r\n2021\t=1+1\t30\r\n'
    claims = read_listing(book_from_text(block, "Pasted"), ImportChoices()).claims
    assert (claims.amounts.tolist(), claims.descriptions.tolist()) == ([1200.5, 30], ["Fire,\nhall", "=1+1"])
    assert refusal_of(book_from_text, " \t\r\n", "Pasted") == "import.empty"


def test_a_stray_control_character_does_not_make_text_binary(opened):
    assert facts(opened("Year,Cause,Amount\n2020,Fi\0re,5\n" + "2021,Hail,1\n" * 10))["total"] == 15
    assert refusal_of(opened, bytes(range(256))) == "import.format"
