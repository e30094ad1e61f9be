"""Last year's choices on a new listing. Whatever is not named here carries over unchanged."""

import re
from dataclasses import fields, replace
from typing import TYPE_CHECKING

from engine.claims.basis import YearTerms, period_of
from engine.claims.listing import ImportChoices, Listing
from engine.core.notices import Refusal, attempt
from engine.core.progress import Progress, silent
from engine.reserving.choices import ReservingChoices
from engine.study.document import Study

if TYPE_CHECKING:
    from engine.claims.importer import Book

# "Incurred 2025" may well be in the new file too, as the column that is now out of date.
_NAMES_A_YEAR = re.compile(r"(?<!\d)(19|20)\d\d(?!\d)|\d\d[./-]\d\d")


def read_as_before(
    book: "Book", before: ImportChoices, progress: Progress = silent
) -> tuple[ImportChoices, Listing | Refusal]:
    """Those of last year's choices that fit the new file, and what reading with them gives.

    The decimal mark and the order of day and month are used only if the file leaves them in doubt.
    Exchanging day and month mended one file, so it is never repeated unasked.
    """
    from engine.claims.importer import Question, read_listing

    choices = replace(
        before,
        sheet=None if _NAMES_A_YEAR.search(before.sheet or "") else before.sheet,
        amount=() if any(map(_NAMES_A_YEAR.search, before.amount)) else before.amount,
        roles=tuple(pair for pair in before.roles if not _NAMES_A_YEAR.search(pair[0])),
        decimal=None,
        day_first=None,
        swap_dates=None,
    )
    while True:
        read = attempt(read_listing, book, choices, progress)
        if isinstance(read, Listing):
            return choices, read
        if isinstance(read, Question):
            source, settles = before, ("decimal", "day_first")
        else:
            source, settles = ImportChoices(), ("sheet", "amount")
        if read.field not in settles or getattr(choices, read.field) == getattr(source, read.field):
            return choices, read
        choices = replace(choices, **{read.field: getattr(source, read.field)})


def renewed(last: Study) -> Study:
    """Next year's study, still without claims."""
    if last.listing is None:
        raise Refusal("renew.no_claims", "There is nothing to renew: open last year's study first.")
    basis = last.basis
    period = attempt(period_of, last.listing.claims, basis)
    terms = (replace(each, developed=1.0, development=1.0) for each in basis.year_terms)
    return replace(
        last,
        listing=None,
        basis=replace(
            basis,
            years=None if isinstance(period, Refusal) else (period[0], period[1] + 1),
            treaty_year=None if basis.treaty_year is None else basis.treaty_year + 1,
            as_at=None,
            ibner=(),
            next_exposure=None,
            year_terms=tuple(each for each in terms if each != YearTerms(each.year)),
        ),
        accepted=(),
        reserving=ReservingChoices(
            paths=last.reserving.paths, pricing=replace(last.reserving.pricing, used_above=None)
        ),
        report=replace(last.report, reviewed_by=""),
        previous=replace(last, previous=None),
    )


def with_listing(study: Study, listing: Listing) -> Study:
    """A renewal's first listing may have lost its oldest years, which must not count as free of claims."""
    years, old = study.basis.years, study.previous.listing if study.previous else None
    if study.listing is None and years and old and old.claims.period and listing.claims.period:
        first = listing.claims.period[0]
        if first > old.claims.period[0] and years[0] < first <= years[1]:
            study = replace(study, basis=replace(study.basis, years=(first, years[1])))
    return replace(study, listing=listing)


def _other_sections(study: Study) -> list[str]:
    """Every further section that holds a choice, so that a new one is named without a change here."""
    named = ("listing", "basis", "tail", "programme", "model", "report", "previous", "accepted")
    blank = Study()
    return [
        f"the choices for {each.name.replace('_', ' ')}"
        for each in fields(study)
        if each.name not in named
        and not isinstance(value := getattr(study, each.name), int)
        and value != getattr(blank, each.name)
    ]


def renewal_news(study: Study) -> str:
    """What moved, what was reset and what deserves a second look, naming only what last year's study had."""
    last, basis = study.previous or Study(), study.basis
    choices = study.listing.choices if study.listing else ImportChoices()
    reset = {
        "shares developed": any(each.developed != 1 for each in last.basis.year_terms),
        "development factors": any(each.development != 1 for each in last.basis.year_terms),
        "IBNER factors": bool(last.basis.ibner),
        "the triangle and its factors": not last.reserving.source.is_empty,
        "as-at date": last.basis.as_at is not None,
        "next year's exposure": last.basis.next_exposure is not None,
        "accepted warnings": bool(last.accepted),
        "reviewer": bool(last.report.reviewed_by),
    }
    kept = {
        "that amounts are already indexed": basis.price_level == "indexed",
        "inflation": basis.price_level == "rate",
        "the index": basis.price_level == "index",
        "exposures": any(each.exposure is not None for each in basis.year_terms),
        "the unit of amounts": choices.unit is not None,
        "exchange rates": bool(choices.rates),
        "thresholds": basis.reporting_threshold is not None or study.tail.threshold is not None,
        "overridden parameters": bool(study.model.overrides),
        "the typed law": study.model.source == "typed",
        "the typed count": "typed" in (study.model.source, study.model.frequency),
        "the bands": study.model.source == "bands",
        "the choice of law": study.model.family is not None and study.model.source != "typed",
        "layer terms": bool(study.programme.layers),
        "quoted premiums": any(each.quote is not None for each in study.programme.layers),
        "selected losses": any(each.selection for each in study.programme.layers),
        "the subject premium": study.programme.subject_premium is not None,
        **dict.fromkeys(_other_sections(study), True),
    }
    sentences = ["Renewed as a new, unsaved study."]
    if basis.years:
        treaty_year = basis.treaty_year or basis.years[1] + 1
        sentences.append(
            f"The period is now {basis.years[0]}-{basis.years[1]}, for treaty year {treaty_year}."
        )
    for lead, items in (("Cleared, to be given again", reset), ("Kept, to be checked", kept)):
        if named := [name for name, applies in items.items() if applies]:
            sentences.append(f"{lead}: {', '.join(named)}.")
    return " ".join(sentences)
