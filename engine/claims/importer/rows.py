"""Telling claims from layout and from total rows."""

from collections.abc import Sequence

import numpy as np

from engine.claims.claims import UNDATED
from engine.claims.importer.amounts import Amounts
from engine.claims.importer.body import Body
from engine.claims.importer.cells import slices
from engine.claims.importer.loss_dates import LossDates
from engine.claims.importer.numbers import BLANK, READ, UNREADABLE
from engine.claims.importer.words import TOTAL_STEMS, WORDS, fold, unaccented
from engine.claims.listing import TotalCheck
from engine.core.arrays import BoolArray, IntArray
from engine.core.progress import Progress, part

FATES = (
    "used", "layout", "total", "error", "formula", "blank", "unreadable",
    "currency", "duplicate", "superseded", "zero", "negative",
)  # fmt: skip
FATE = {name: code for code, name in enumerate(FATES)}
"""What becomes of a row. All but the first two are reasons for setting it aside."""

_TOLERANCE = 1e-4
_FAR = 1000


def _repeated_headers(body: Body, places: IntArray, progress: Progress) -> list[int]:
    def words(texts: Sequence[str]) -> tuple[str, ...]:
        return tuple(text.casefold() for text in texts if text)

    known = {words(list(row.texts.values())) for header in body.headers for row in header.rows}
    return [
        place
        for rows in slices(len(places), progress)
        for place, texts in zip(places[rows].tolist(), body.texts(places[rows]), strict=True)
        if words(texts) in known
    ]


def find_layout(
    body: Body,
    money: Sequence[str],
    has_id: BoolArray,
    dates: LossDates,
    amounts: Amounts,
    progress: Progress,
) -> BoolArray:
    cell_count, has_money = np.zeros(len(body), np.int32), np.zeros(len(body), bool)
    for heading in body.headings:
        progress(0.0)
        filled = body.filled(heading)
        cell_count += filled
        has_money |= filled & (heading in money)
    apart = np.abs(np.diff(body.rows)) > _FAR
    stray = np.append(False, apart) & np.append(apart, True) & (np.append(0, np.diff(body.sheets)) == 0)
    undated = dates.years == UNDATED
    layout: BoolArray = (cell_count <= 1) & (stray | ~has_money)
    layout |= ~has_id & undated & (amounts.states == BLANK)
    suspects = np.flatnonzero(~layout & undated & np.isin(amounts.states, (BLANK, UNREADABLE)))
    layout[_repeated_headers(body, suspects, progress)] = True
    return layout


def _has_total_word(body: Body, heading: str, places: IntArray, progress: Progress) -> BoolArray:
    found = np.zeros(len(places), bool)
    for rows in slices(len(places), progress):
        texts = body.cells(heading, places[rows]).texts.tolist()
        joined = unaccented(" ".join(texts))
        if any(stem in joined for stem in TOTAL_STEMS):
            labels = {
                text for text in set(texts) if WORDS["total"].search(WORDS["not_total"].sub("", fold(text)))
            }
            found[rows] = [text in labels for text in texts]
    return found


def _labelled_totals(
    body: Body, id_heading: str | None, has_id: BoolArray, open_rows: BoolArray, progress: Progress
) -> BoolArray:
    labelled = np.zeros(len(body), bool)
    places = np.flatnonzero(open_rows & ~has_id)
    for index, heading in enumerate(body.headings):
        labelled[places] |= _has_total_word(
            body, heading, places, part(progress, *[index / len(body.headings)] * 2)
        )
    if id_heading:
        places = np.flatnonzero(open_rows & has_id)
        found = _has_total_word(body, id_heading, places, part(progress, 1, 1))
        # Claim numbers such as SUM-014 run down the whole column; labels do not.
        labelled[places] = found & (found.sum() < max(3, 0.9 * has_id.sum()))
    return labelled


def _margin_labels(body: Body, places: IntArray) -> list[int]:
    """Rows whose total word stands in a column without a heading."""
    found = []
    for index, header in enumerate(body.headers):
        own = places[body.sheets[places] == index]
        for column in header.sheet.columns.keys() - header.headings.keys():
            cells = header.sheet.cells(column, own - body.starts[index] + header.start)
            for place, text in zip(
                own[cells.filled].tolist(), cells.texts[cells.filled].tolist(), strict=True
            ):
                if WORDS["total"].search(WORDS["not_total"].sub("", fold(text))):
                    found.append(place)
    return found


def find_totals(
    body: Body,
    id_heading: str | None,
    has_id: BoolArray,
    dates: LossDates,
    amounts: Amounts,
    layout: BoolArray,
    progress: Progress,
) -> tuple[BoolArray, list[TotalCheck]]:
    """The total rows, and for each readable one the sum above it: of the sheet, or since the last total."""
    open_rows = ~layout & np.isnat(dates.dates)
    totals = _labelled_totals(body, id_heading, has_id, open_rows, progress)
    totals[_margin_labels(body, np.flatnonzero(open_rows & ~has_id))] = True
    readable = ~layout & (amounts.states == READ)
    bare = readable & ~has_id & (dates.years == UNDATED) & bool(id_heading or dates.headings)
    above = np.append(0.0, np.cumsum(np.where(readable & ~totals, amounts.values, 0.0)))
    checks, sheet, last, unlabelled = [], -1, 0, 0.0
    for count, place in enumerate(np.flatnonzero(totals | bare).tolist()):
        if count % 1024 == 0:
            progress(1.0)
        if body.sheets[place] != sheet:
            sheet, unlabelled = int(body.sheets[place]), 0.0
            last = int(body.starts[sheet])
        stated = float(amounts.values[place])
        sums = (above[place] - above[body.starts[sheet]] - unlabelled, above[place] - above[last])
        found = float(min(sums, key=lambda total: abs(total - stated)))
        agrees = abs(found - stated) <= _TOLERANCE * abs(found)
        if not totals[place]:
            if not (agrees and stated):
                continue
            totals[place] = True
            unlabelled += stated
        if readable[place]:
            checks.append(TotalCheck(body.sheet_name(place), int(body.rows[place]), stated, found, agrees))
        last = place + 1
    return totals, checks
