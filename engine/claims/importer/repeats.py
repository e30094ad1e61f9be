"""Rows that repeat a claim: the same claim number and loss year."""

from dataclasses import replace

import numpy as np

from engine.claims.importer.body import Body
from engine.claims.importer.cells import slices
from engine.claims.importer.dates import read_dates
from engine.claims.importer.loss_dates import settled_dates
from engine.claims.importer.questions import CHOSEN, Answer, Question, Record
from engine.claims.importer.rows import FATE
from engine.claims.listing import ImportChoices
from engine.core.arrays import BoolArray, IntArray, TextArray
from engine.core.formats import counted
from engine.core.progress import Progress, part

_TREATMENTS = {
    "sum": "Add them up: they are transactions",
    "last": "Keep the last: it corrects the others",
    "separate": "Keep each as a claim of its own",
}


def _shared(keys: IntArray) -> BoolArray:
    _, which, counts = np.unique(keys, return_inverse=True, return_counts=True)
    return np.greater(counts[which], 1)


def _first_rows(ids: TextArray, years: IntArray, places: IntArray, progress: Progress) -> IntArray:
    """For every row, the first of `places` with its claim number and year; itself if it is not among them."""
    # Hashes find the few rows worth comparing, without a dictionary of a million claim numbers.
    hashes = np.zeros(len(places), np.int64)
    for rows in slices(len(places), part(progress, 0, 0.5)):
        hashes[rows] = list(map(hash, ids[places[rows]].tolist()))
    places = places[_shared(hashes ^ years[places])]
    first = np.arange(len(ids))
    seen: dict[str, int] = {}
    for rows in slices(len(places), part(progress, 0.5, 1)):
        some = places[rows]
        claims = zip(some.tolist(), years[some].tolist(), ids[some].tolist(), strict=True)
        first[some] = [seen.setdefault(f"{year} {name}", place) for place, year, name in claims]
    return first


def _duplicates(body: Body, places: IntArray, first: IntArray, progress: Progress) -> list[int]:
    seen: set[str] = set()
    found = []
    for rows in slices(len(places), progress):
        some = places[rows]
        for place, texts in zip(some.tolist(), body.texts(some), strict=True):
            content = "\0".join((str(first[place]), *texts))
            if content in seen:
                found.append(place)
            seen.add(content)
    return found


def _superseded(
    body: Body,
    heading: str,
    places: IntArray,
    first: IntArray,
    choices: ImportChoices,
    record: Record,
    progress: Progress,
) -> IntArray:
    """A row with no valuation date cannot be ordered, and so is left for the question."""
    days = read_dates(body.cells(heading), body.serial_origin, progress)
    dates = settled_dates(body, heading, days, choices, record)
    year_ends = (days.years - 1969).astype("datetime64[Y]").astype("datetime64[D]") - np.timedelta64(1, "D")
    valued = np.where(days.full, dates, year_ends).astype(np.int64)
    places = places[days.years[places] > 0]
    latest = np.full(len(body), np.iinfo(np.int64).min)
    np.maximum.at(latest, first[places], valued[places])
    record.decide("roles", "Valuation date", heading, "each claim's latest valuation is kept")
    return places[valued[places] < latest[first[places]]]


def settle_repeats(
    body: Body,
    id_heading: str,
    years: IntArray,
    valuation: str | None,
    fates: IntArray,
    choices: ImportChoices,
    record: Record,
    progress: Progress,
) -> IntArray:
    """Marks duplicates and superseded rows in `fates`, and gives the row whose claim each row adds to."""
    ids = body.cells(id_heading).texts
    places = np.flatnonzero((fates == FATE["used"]) & body.filled(id_heading))
    first = _first_rows(ids, years, places, part(progress, 0, 0.5))

    def repeated() -> IntArray:
        live = places[fates[places] == FATE["used"]]
        counts: IntArray = np.bincount(first[live], minlength=len(body))[first[live]]
        return np.compress(counts > 1, live)

    owners = np.arange(len(body))
    if choices.repeats != "sum":
        # Yearly sheets may hold equal rows of different years, so the claim is part of what is compared.
        fates[_duplicates(body, repeated(), first, part(progress, 0.5, 0.8))] = FATE["duplicate"]
    if valuation and len(repeated()):
        older = _superseded(body, valuation, repeated(), first, choices, record, part(progress, 0.8, 1))
        fates[older] = FATE["superseded"]
    left = repeated()
    if not len(left):
        return owners
    if choices.repeats is None:
        raise Question(
            "repeats",
            f"Different rows share a claim number and year ({counted(len(np.unique(first[left])), 'claim')}, "
            f"such as {ids[left[0]]}): say whether to add them up, keep the last or keep them separate.",
            body.quote(body.headings, left[first[left] == first[left[0]]]),
            (
                Answer(_TREATMENTS[name], name, replace(choices, repeats=name))
                for name in ("sum", "last", "separate")
            ),
        )
    record.decide("repeats", "Rows of one claim", _TREATMENTS[choices.repeats], CHOSEN)
    if choices.repeats == "sum":
        leaders = np.full(len(body), len(body))
        np.minimum.at(leaders, first[left], left)
        owners[left] = leaders[first[left]]
    elif choices.repeats == "last":
        last = np.zeros(len(body), np.int64)
        np.maximum.at(last, first[left], left)
        fates[left[left != last[first[left]]]] = FATE["superseded"]
    return owners
