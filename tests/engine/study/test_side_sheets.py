import math

import pytest

from engine.claims.importer import book_from_text, read_listing
from engine.claims.importer.side_sheets import SideChoices
from engine.claims.listing import ImportChoices
from engine.pricing.layer import Layer
from engine.study.document import Study
from engine.study.side_sheets import offer


def outcome(subject, text, **choices):
    claims = book_from_text("Year\tAmount (EUR)\n2020\t5\n2021\t6\n", "claims")
    study = Study(read_listing(claims, ImportChoices()))
    book = book_from_text(text.replace("|", "\t"), "side")
    return offer(study, book, subject, SideChoices(book.content.sheets[0].name, **choices)).outcome


@pytest.mark.parametrize(
    ("text", "layer"),
    [
        ("Layer|Reinstatements\n5m xs 2m|1@100%", Layer(5e6, 2e6, (1.0,))),
        ("In EUR 000\n\nPortée|Priorité\nillimitée|2 000", Layer(math.inf, 2e6)),
        ("Limit|Excess|Reinstatements|Reinstatement %\n5m|2m|2|1", Layer(5e6, 2e6, (1.0, 1.0))),
        ("Limit|Excess|Reinstatements|AAL|AAD\n5m|2m|1 free|10m|1m", Layer(5e6, 2e6, (0.0,), 0.0, 1e6)),
    ],
)
def test_layers_as_brokers_write_them(text, layer):
    assert outcome("programme", text)[1].programme.layers == (layer,)


@pytest.mark.parametrize(
    ("subject", "text", "cause"),
    [
        ("programme", "Limit|Retention|Reinstatements\n5m|2m|2", "price of the reinstatements"),
        ("programme", "Limit|Retention\n5m|2m\n5m|tbc", "row 3"),
        ("programme", "Limit (USD)|Retention (USD)\n5m|2m", "claims in EUR"),
        ("premium", "Year|Premium\n2020|10\n2022|12", "no figure for 2021"),
        ("premium", "Year|Premium\n2020|10\n2020|11\n2021|12", "2020 comes again"),
        ("index", "Year|Index\n2020|1,000\n2021|1,050", "decimal mark"),
    ],
)
def test_what_cannot_be_read_safely_is_refused(subject, text, cause):
    assert cause in outcome(subject, text).cause


def test_the_decimal_mark_settles_an_index():
    _, study = outcome("index", "Year|Index\n2020|1,000\n2021|1,050", decimal=",")
    assert study.basis.index == ((2020, 1.0), (2021, 1.05))
