from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.claims.importer.cells import EPOCH
from engine.claims.importer.dates import NO_DAY, read_date
from engine.claims.importer.numbers import read_number
from engine.claims.importer.words import heading_roles, named_currency, named_unit


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1.234,5", 1234.5), ("1,234,567", 1234567), ("0,125", 0.125), ("1234,567", 1234.567),
        ("1’234.50", 1234.5), ("1\u202f234", 1234), ("(5)", -5), ("5-", -5), ("−5", -5),
        ("$ (1,200.00)", -1200),
        ("-", 0), ("$ -", 0), ("nil", 0), ("1.2E+06", 1.2e6), ("EUR 1.1m", 1.1e6), ("3,5 Mio. €", 3.5e6),
        ("250 k€", 250e3), ("2bn", 2e9), ("1'200.-", 1200),
    ],
)  # fmt: skip
def test_text_that_speaks_for_itself(text, value):
    number = read_number(text)
    assert (number.with_point, number.with_comma) == (value, value)


@pytest.mark.parametrize(
    "text", ["n/a", "tbc", "nan", "inf", "True", "14.03.2019", "5%", "1-2", "12 34", "--5"]
)
def test_unreadable_text(text):
    assert read_number(text) is None


@given(st.integers(0, 10**13), st.sampled_from([",.", ".,", " ,", "'."]))
def test_any_style_with_cents_reads_back(cents, marks):
    text = f"{cents // 100:,}".replace(",", marks[0]) + f"{marks[1]}{cents % 100:02}"
    assert read_number(text)[:3] == (cents / 100, cents / 100, marks[1])


@given(
    st.dates(date(1950, 1, 1), date(2049, 12, 31)),
    st.sampled_from(["%Y-%m-%d", "%Y%m%d", "%d.%m.%y", "%d-%b-%y", "%B %d, %Y", "%Y-%m-%dT10:30:00"]),
)
def test_dates_read_back(day, style):
    assert read_date(day.strftime(style))[:3] == (day.year, (day - EPOCH).days, (day - EPOCH).days)


@pytest.mark.parametrize("text", ["1er mars 2019", "1. März 2019", "1 de marzo de 2019", "43525"])
def test_month_names_and_serials(text):
    assert read_date(text).day_first == (date(2019, 3, 1) - EPOCH).days


def test_a_year_is_no_day_and_an_impossible_date_is_no_year():
    assert read_date("2019")[:2] == (2019, NO_DAY)
    assert read_date("30/02/2019").year == 0


@pytest.mark.parametrize(
    ("text", "unit", "currency"),
    [
        ("Incurred (£000)", 1e3, "GBP"), ("EUR'000", 1e3, "EUR"), ("in TEUR", 1e3, "EUR"), ("k€", 1e3, "EUR"),
        ("MEUR", 1e6, "EUR"), ("Incurred 2021 (USD m)", 1e6, "USD"), ("Loss (CAD $)", None, "CAD"),
        ("above EUR 1m", None, "EUR"), ("over 250 000", None, None), ("above DKK 1 million", None, "DKK"),
        ("ALL CLAIMS, TOP 50", None, None), ("Prepared by M. Dupont", None, None),
        ("in 1.000 CHF", 1e3, "CHF"),
    ],
)  # fmt: skip
def test_units_and_currencies(text, unit, currency):
    assert (named_unit(text), named_currency(text)) == (unit, currency)


@pytest.mark.parametrize(
    ("heading", "role"),
    [
        ("Paid to date", "paid"), ("Claim #", "id"), ("Date reported", "other_date"), ("As at", "valuation"),
        ("Policy no.", "other"), ("Schadenhöhe", "amount"), ("O/S", "outstanding"),
        ("Total incurred", "incurred"),
    ],
)  # fmt: skip
def test_heading_roles(heading, role):
    assert heading_roles(heading)[0] == role


@pytest.mark.parametrize(
    "text", ["Thursday, 14 March 2019", "jeudi 14 mars 2019", "14/03/2019 10h30", "14.03.2019 10:30 Uhr"]
)
def test_weekdays_and_times_are_dropped(text):
    assert read_date(text) == read_date("2019-03-14")._replace(order=read_date(text).order)


def test_a_threshold_that_looks_like_a_year_names_no_unit():
    assert named_unit("Losses above EUR 2000 k") is None
    assert named_unit("Losses 2019 k€") == 1000
