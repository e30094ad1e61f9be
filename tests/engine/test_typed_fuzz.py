"""Whatever is typed or pasted, each reader answers or refuses. Listings have a file of their own."""

from functools import partial

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.claims.importer import book_from_text
from engine.claims.listing import ImportChoices
from engine.claims.year_rows import read_as_at
from engine.core import typed
from engine.core.notices import Refusal, attempt
from engine.fitting import entry
from engine.lab.editing import read_values
from engine.pricing import annual_choices, rows, terms
from engine.pricing.exposure.entry import read_band
from engine.pricing.treaties.registry import TREATIES
from engine.reserving import source
from engine.reserving.reading import pasted, read_source, read_valuation
from engine.reserving.to_price import read_shares
from engine.ruin.dependence.periods import read_coefficients
from engine.ruin.dependence.totals import read_series
from engine.tails.typed import read_chance, read_level

FIGURES = ("0", "1", "2", "12", "-1", "0.5", "1,200", "2m", "5%", "100%", "0%", "1e99", "1e-320", "2020", "²")
WORDS = ("xs", "unl", "nan", "inf", "to", "in", "1 in", "free", "aad", "aal", "dec", "9999", "9" * 5000, "")
FIGURE = st.sampled_from(FIGURES)
PIECE = FIGURE | st.sampled_from((*WORDS, *"@;,/-=%x.()")) | st.text(max_size=2)
TEXT = st.builds(str.join, st.sampled_from(("", " ", "; ", "/", "-")), st.lists(PIECE, max_size=5))
CELL = FIGURE | TEXT
READERS = (
    *(typed.read_amount, typed.read_number, typed.read_count, typed.read_percent, typed.read_years),
    *(entry.read_positive, entry.read_floor, entry.read_components, entry.read_shapes, entry.read_range),
    *(terms.read_reinstatements, terms.read_index_clause, terms.read_payment_pattern, terms.read_layer),
    *(annual_choices.read_levels, annual_choices.read_points, partial(read_values, "n"), read_shares),
    *(read_as_at, read_valuation, read_coefficients, read_series, read_chance, read_level),
    partial(terms.read_selection, reason="Judgement"),
)
many = settings(max_examples=60)


def assert_sound(answer):
    if isinstance(answer, Refusal):
        assert answer.cause
    else:
        assert "nan" not in repr(answer)


@st.composite
def slips(draw, example):
    """Good terms with a few words changed, which get further into a reader than noise does."""
    words = example.split()
    for _ in range(draw(st.integers(1, 3))):
        at = draw(st.integers(0, len(words)))
        words[at : at + draw(st.integers(0, 1))] = [draw(PIECE)]
    return " ".join(words)


@many
@given(TEXT | slips("31 12 2020") | slips("2 @ 100%") | slips("1 in 200"))
def test_any_text_in_any_field(text):
    for read in READERS:
        assert_sound(attempt(read, text))


@many
@given(slips("5m xs 5m, 2 @ 100%, aad 1m"), st.lists(st.just("") | CELL, min_size=6, max_size=6))
def test_any_layer_row(cover, others):
    assert_sound(attempt(terms.read_layer, cover))
    for first in (cover, "5m xs 5m"):
        layer, faults = rows.read_row(None, [first, *others])
        assert layer or faults or not first.strip()
        assert_sound(layer and rows.row_of(layer))


@pytest.mark.parametrize("kind", TREATIES.values())
@given(st.data())
def test_any_treaty_terms(kind, data):
    treaty = attempt(kind.read, data.draw(slips(kind.example.format(amount="2m"))))
    assert_sound(treaty if isinstance(treaty, Refusal) else (treaty, treaty.reading))


@many
@given(st.lists(st.lists(CELL, min_size=3, max_size=3), min_size=1, max_size=3))
def test_any_bands_or_policies(table):
    edges, counts, faults = entry.read_bands(table)
    assert_sound((edges, counts))
    assert not (faults and edges)
    assert_sound(annual_choices.read_policies(table)[0])
    band = read_band(table[0][:2])
    assert_sound(None if isinstance(band, dict) else band)


@many
@given(
    st.sampled_from(
        (
            ",12,24,36;2020,5,8,9;2021,6,9,;2022,7,,",
            "5,8,9;6,9,;7,,",
            "Claim no,Year,As at,Incurred;A,2020,31/12/2020,5;A,2020,31/12/2021,7;B,2021,31/12/2021,4",
        )
    ),
    st.lists(st.tuples(st.integers(0, 11), CELL), max_size=3),
)
def test_any_triangle(sound, changes):
    table = [line.split(",") for line in sound.split(";")]
    for place, text in changes:
        table[place % len(table)][place // len(table) % len(table[0])] = text
    text = "\n".join(map("\t".join, table))
    for read in (pasted, lambda text: read_source(book_from_text(text, "Claims"), ImportChoices())):
        found = attempt(read, text)
        triangle = found if isinstance(found, Refusal) else attempt(source.build_triangle, found)
        assert not isinstance(triangle, Refusal) or triangle.cause
