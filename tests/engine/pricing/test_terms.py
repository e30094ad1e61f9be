import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.core.notices import Refusal
from engine.core.typed import Doubt
from engine.pricing.layer import Costs, Layer, Programme
from engine.pricing.rows import next_layer, read_row, row_of
from engine.pricing.terms import annual_reading, cover_reading, layer_text, read_layer

UNCHANGED = ("100%", "none", "")


@pytest.mark.parametrize(
    ("text", "layer"),
    [
        ("5m xs 2m", Layer(5e6, 2e6)),
        ("5M X 2M", Layer(5e6, 2e6)),
        ("5mxs2m", Layer(5e6, 2e6)),
        ("5m xs of 2m", Layer(5e6, 2e6)),
        ("2,5m xs 2 500 000", Layer(2.5e6, 2.5e6)),
        ("30 xs 20", Layer(30, 20)),
        ("5m xs 0", Layer(5e6, 0)),
        ("unl xs 10m", Layer(math.inf, 1e7)),
        ("unl xs 10", Layer(math.inf, 10)),
        ("5m xs 2m 1@100%", Layer(5e6, 2e6, (1.0,))),
        ("5m xs 2 000 000 1 @ 100", Layer(5e6, 2e6, (1.0,))),
        ("5m xs 2m, 1@0%, 2@50%", Layer(5e6, 2e6, (0.0, 0.5, 0.5))),
        ("5m xs 2m 1@100,2@50", Layer(5e6, 2e6, (1.0, 0.5, 0.5))),
        ("5m xs 2m 1@12,5%", Layer(5e6, 2e6, (0.125,))),
        ("5m xs 2m 1 free + 2@50%", Layer(5e6, 2e6, (0.0, 0.5, 0.5))),
        ("5m xs 2m nil", Layer(5e6, 2e6, ())),
        ("5m xs 2m 0", Layer(5e6, 2e6, ())),
        ("5m xs 2m unl free", Layer(5e6, 2e6)),
        ("5m xs 2m unl@50%", Layer(5e6, 2e6, None, 0.5)),
        ("5m xs 2m 1 free AAD 1m", Layer(5e6, 2e6, (0.0,), aggregate_deductible=1e6)),
        ("5m xs 2m aal 12m aad 1m", Layer(5e6, 2e6, aggregate_deductible=1e6, aggregate_limit=12e6)),
    ],
)
def test_market_terms_are_read(text, layer):
    assert read_layer(text) == layer


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "missing"),
        ("5m xs", "a limit and an attachment"),
        ("5m", "a limit and an attachment"),
        ("0 xs 2m", "limit must be above 0"),
        ("5m xs -2m", "attachment must be 0 or more"),
        ("5m xs 2m 1.5@100%", "whole number"),
        ("5m xs 2m 1@-5%", "less than 0%"),
        ("5m xs 2m 1@", "cannot be read"),
        ("5m xs 2m 999999999@100%", "over 100"),
        ("5m xs 2m 1 free + unl@50%", "one price"),
        ("unl xs 2m 1@100%", "no limit to reinstate"),
        ("5m xs 2m 1@100% aal 7m", "not both"),
        ("5m xs 2m aad", "with a value"),
        ("5m xs 2m aad -1m", "0 or more"),
    ],
)
def test_bad_terms_are_refused_with_their_cause(text, cause):
    with pytest.raises(Refusal, match=cause):
        read_layer(text)


@pytest.mark.parametrize(
    ("text", "meanings"),
    [
        ("5 xs 2m 1@100%", [Layer(5e6, 2e6, (1.0,)), Layer(5, 2e6, (1.0,))]),
        ("5m xs 2", [Layer(5e6, 2e6), Layer(5e6, 2)]),
        ("2,500k xs 1m", [Layer(2.5e6, 1e6), Layer(2500, 1e6)]),
        ("5m xs 2m 1@0.5", [Layer(5e6, 2e6, (0.5,)), Layer(5e6, 2e6, (0.005,))]),
        ("5m xs 2m 2", [Layer(5e6, 2e6, (1.0, 1.0)), Layer(5e6, 2e6, (0.0, 0.0))]),
    ],
)
def test_a_doubt_offers_whole_texts_with_one_reading_each(text, meanings):
    with pytest.raises(Doubt) as raised:
        read_layer(text)
    assert [read_layer(reading) for reading in raised.value.readings] == meanings


amounts = st.builds(
    lambda digits, power: float(f"{digits}e{power}"), st.integers(1, 99_999), st.integers(-3, 6)
)
rates = st.none() | st.lists(st.sampled_from([0.0, 0.005, 0.5, 1.0, 1.25]), max_size=5).map(tuple)


@given(st.builds(Layer, amounts, amounts | st.just(0.0), rates, aggregate_deductible=amounts | st.just(0.0)))
def test_a_layer_reads_back_from_its_text_and_its_row(layer):
    assert read_layer(layer_text(layer)) == layer
    assert read_row(None, row_of(layer)) == (layer, {})


def test_readings_spell_out_the_cover():
    layer = read_layer("5m xs 5m 1@100%")
    assert cover_reading(layer) == "5,000,000 xs 5,000,000: pays from 5m to 10m"
    assert annual_reading(layer) == "2 limits (10m) a year"


def test_a_row_takes_its_good_cells_and_refuses_the_rest():
    layer, refused = read_row(Layer(5e6, 5e6, (1.0,)), ["unl xs 5m", "1@100%", "1m", "soon", *UNCHANGED])
    assert layer == Layer(5e6, 5e6, (1.0,), aggregate_deductible=1e6)
    assert sorted(refused) == [0, 3]
    assert read_row(layer, ["unl xs 5m", "", "0", "", *UNCHANGED]) == (Layer(math.inf, 5e6), {})
    assert read_row(layer, ["4m xs 5m unl free", "1@100%", "0", "", *UNCHANGED]) == (Layer(4e6, 5e6), {})


def test_the_next_layer_sits_on_the_last():
    assert next_layer([], 2_431_007.0) == Layer(2.5e6, 2.5e6)
    assert next_layer([Layer(3e6, 2e6, ())], 0.0) == Layer(5e6, 5e6)


def test_repeated_covers_get_their_own_names():
    programme = Programme(layers=(Layer(5, 5), Layer(10, 10), Layer(5, 5, ())))
    assert programme.layer_names == ("5 xs 5 (1)", "10 xs 10", "5 xs 5 (2)")


def test_costs_cannot_take_the_whole_premium():
    with pytest.raises(Refusal, match="under 100%"):
        Costs(0.7, 0.3)
