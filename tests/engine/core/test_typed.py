import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.core.formats import Kind, Missing, money, probability, short_money, text_of
from engine.core.notices import Refusal, attempt
from engine.core.typed import (
    Doubt,
    amount_text,
    read_amount,
    read_count,
    read_number,
    read_percent,
    read_years,
)


@pytest.mark.parametrize("text", ["2.5m", "2,5M", "2500k", "2 500 000", "2,500,000", "2.5e6", "2.5 Mio"])
def test_amounts_as_analysts_type_them(text):
    assert read_amount(text) == 2_500_000


@pytest.mark.parametrize(
    ("read", "text", "values"),
    [
        (read_amount, "2,500", [2500, 2.5]),
        (read_amount, "2.500m", [2.5e9, 2.5e6]),
        (read_percent, "0.03", [0.03, 0.0003]),
    ],
)
def test_doubtful_text_offers_both_readings(read, text, values):
    with pytest.raises(Doubt) as doubt:
        read(text)
    assert [read(reading) for reading in doubt.value.readings] == pytest.approx(values)


@pytest.mark.parametrize("text", ["", "m", "nan", "inf", "1,2,3", "25,00,000", "5 x", "1e999"])
def test_what_is_no_amount_is_refused(text):
    with pytest.raises(Refusal):
        read_amount(text)


def test_percentages_counts_and_periods():
    assert read_percent("3") == read_percent("3 %") == 0.03
    assert read_count("10,000") == 10_000
    assert read_years("1988 – 2000") == (1988, 2000)
    assert isinstance(attempt(read_years, "2000-1988"), Refusal)


@given(st.floats(1e-6, 1e14))
def test_an_amount_reads_back(value):
    assert read_amount(amount_text(value)) == pytest.approx(value, rel=1e-11)


@given(st.text("0123456789.,' -+ekmb%²٣", max_size=12) | st.text(max_size=8))
def test_any_text_is_read_or_refused(text):
    for read in (read_amount, read_count, read_number, read_percent, read_years):
        assert isinstance(attempt(read, text), float | int | tuple | Refusal)


def test_figures_as_they_are_shown():
    assert money(1_890_901.4) == "1,890,901"
    assert short_money(999_999) == "1m"
    assert probability(0.005) == "0.50% (1 in 200)"
    assert text_of(Missing("infinite: alpha <= 1"), Kind.MONEY) == "infinite: alpha <= 1"
