from dataclasses import fields, replace

import pytest

from engine.claims.importer import Question, book_from_text
from engine.claims.listing import ImportChoices
from engine.study.document import Study
from engine.study.renewal import read_as_before, renewal_news, renewed, with_listing
from scripts.keep_study_format import full_study, listing_text


def read(text, **before):
    return read_as_before(book_from_text(text, "New"), ImportChoices(**before))


def test_a_renewal_moves_on_resets_and_keeps():
    last = full_study()
    study = with_listing(renewed(last), read(listing_text(2025), unit=1000.0)[1])
    basis = study.basis
    assert (basis.years, basis.treaty_year) == ((2016, 2025), 2026)
    assert (basis.as_at, basis.next_exposure, study.accepted, study.report.reviewed_by) == (
        None,
        None,
        (),
        "",
    )
    assert {(each.developed, each.development) for each in basis.year_terms} == {(1, 1)}
    assert [(each.exposure, each.left_out) for each in basis.year_terms] == [
        (each.exposure, each.left_out) for each in last.basis.year_terms
    ]
    assert (basis.index, basis.selection) == (last.basis.index, last.basis.selection)
    assert study.previous == replace(last, previous=None)
    for name in {each.name for each in fields(Study)} - {
        "listing",
        "basis",
        "accepted",
        "report",
        "previous",
        "reserving",
    }:
        assert getattr(study, name) == getattr(last, name)
    assert study.reserving.source.is_empty
    assert "the triangle and its factors" in renewal_news(study)
    for words in ("2016-2025", "shares developed", "as-at date", "accepted warnings", "reviewer", "unit"):
        assert words in renewal_news(study)


@pytest.mark.parametrize(("observed_from", "listed_from", "start"), [(2016, 2017, 2017), (2012, 2016, 2012)])
def test_years_dropped_from_the_listing_are_not_claim_free(observed_from, listed_from, start):
    last = full_study()
    last = replace(last, basis=replace(last.basis, years=(observed_from, 2024)))
    assert with_listing(renewed(last), read(listing_text(2025, listed_from))[1]).basis.years == (start, 2025)


def test_choices_that_no_longer_fit_are_dropped():
    choices, listing = read(listing_text(2025), sheet="Gone", amount=("Gone",), swap_dates=True, unit=1000.0)
    assert choices == ImportChoices(unit=1000.0)
    assert len(listing.claims) == 80


def test_a_column_named_after_last_year_is_not_chosen_again():
    text = "Year\tIncurred 2024\tIncurred 2025\n2020\t100\t150\n2021\t200\t250\n"
    assert read(text, amount=("Incurred 2024",))[0].amount == ()


def test_last_years_answer_settles_a_doubt_but_never_overrules_the_file():
    doubtful = "Date of loss\tIncurred\n01/02/2020\t100\n03/04/2021\t200\n"
    assert isinstance(read(doubtful)[1], Question)
    assert str(read(doubtful, day_first=True)[1].claims.dates[0]) == "2020-02-01"
    assert str(read(doubtful + "12/25/2021\t300\n", day_first=True)[1].claims.dates[0]) == "2020-01-02"
