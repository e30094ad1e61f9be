"""Whatever the input, the importer answers or refuses."""

import io
import math
import zipfile
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.claims.importer import book_from_text, open_book, preview, read_listing
from engine.claims.importer.dates import read_date
from engine.claims.importer.numbers import read_number
from engine.claims.listing import ImportChoices
from engine.core.notices import Refusal, attempt

LISTINGS = Path(__file__).parent / "listings"
seeded = settings(derandomize=True, deadline=None, database=None, max_examples=150)


def joined(*pieces, most=8):
    return st.lists(st.sampled_from(pieces) | st.text(max_size=2), max_size=most).map("".join)


FIGURES = joined(*"0129.,-()' /:€²٣", "000", "2019", "31", "e+9", "k", "Mio", "EUR", "mars", "de", "nil")
HEADINGS = (
    "Claim no",
    "Date",
    "Year",
    "Paid",
    "Reserve",
    "Incurred 2020",
    "Amount",
    "Ccy",
    "Limit",
    "As at",
    "",
)
CELLS = FIGURES | st.sampled_from(("A1", "Total", "#N/A", "2020", "1/2/2020", "1,200", "5", "GBP", *HEADINGS))
TAGS = (
    "<table>",
    "</table>",
    "<tr>",
    "<td>",
    "</td>",
    "<td colspan=3>",
    "<td rowspan=2>",
    "<![",
    "&#",
    "<style>",
)


def assert_sound(book):
    if isinstance(book, Refusal):
        assert book.cause.endswith(".")
        return
    attempt(preview, book, ImportChoices())
    listing = attempt(read_listing, book, ImportChoices())
    for _ in range(8):
        if answers := getattr(listing, "answers", ()):
            listing = attempt(read_listing, book, answers[0].choices)
    assert not getattr(listing, "answers", ())
    if not isinstance(listing, Refusal):
        assert (np.isfinite(listing.claims.amounts) & (listing.claims.amounts > 0)).all()
        assert listing.rows_read == listing.rows_used + len(listing.set_aside)


@settings(seeded, max_examples=600)
@given(FIGURES)
def test_any_text_is_a_finite_number_a_plausible_date_or_neither(text):
    number, day = read_number(text), read_date(text)
    assert number is None or math.isfinite(number.with_point + number.with_comma)
    assert not day.year or 1900 <= day.year <= 2119


@seeded
@given(
    st.lists(st.sampled_from(HEADINGS), max_size=5),
    st.lists(st.lists(CELLS, max_size=5), max_size=6),
    st.sampled_from("\t;,"),
)
def test_any_table_of_text(header, rows, separator):
    assert_sound(attempt(book_from_text, "\n".join(map(separator.join, [header, *rows])), "Pasted"))


@pytest.fixture(scope="module")
def opened(tmp_path_factory):
    path = tmp_path_factory.mktemp("fuzz") / "claims"

    def make(content):
        path.write_bytes(content)
        return attempt(open_book, path)

    return make


@seeded
@given(st.binary(max_size=60) | joined(*TAGS, "Amount", "12", most=20).map(lambda t: f"<tr>{t}".encode()))
def test_any_bytes_or_markup(opened, content):
    assert_sound(opened(content))


def spoilt(content, rng):
    content = bytearray(content)
    for place in rng.integers(len(content), size=2):
        content[place] = rng.integers(48, 58)
    return bytes(content)


@pytest.mark.parametrize(("suffix", "count"), [("xlsx", 40), ("xls", 2), ("ods", 2)])
def test_a_workbook_with_bytes_changed(opened, suffix, count):
    content, rng = (LISTINGS / f"claims-1904.{suffix}").read_bytes(), np.random.default_rng(1)
    for _ in range(count):
        assert_sound(opened(spoilt(content, rng)))


def test_a_sheet_with_bytes_changed_inside_a_sound_archive(opened):
    rng = np.random.default_rng(2)
    for _ in range(40):
        result = io.BytesIO()
        with zipfile.ZipFile(LISTINGS / "claims-1904.xlsx") as source, zipfile.ZipFile(result, "w") as target:
            for name in source.namelist():
                target.writestr(
                    name, spoilt(source.read(name), rng) if "sheet1" in name else source.read(name)
                )
        assert_sound(opened(result.getvalue()))
