"""The rows beneath a header, or beneath the like headers of several sheets, seen as one table."""

from collections.abc import Sequence
from datetime import date
from functools import cached_property
from typing import cast

import numpy as np

from engine.claims.importer.cells import Cells
from engine.claims.importer.header import Header
from engine.claims.importer.numbers import mostly_numbers
from engine.claims.importer.questions import MOST_QUOTED
from engine.claims.importer.words import fold
from engine.core.arrays import BoolArray, IntArray, TextArray

_SAMPLE = 200


class Body:
    """Columns go by the first sheet's headings, and rows by their place in the whole, counted from 0."""

    def __init__(self, headers: Sequence[Header], serial_origin: date) -> None:
        self.headers = tuple(headers)
        self.serial_origin = serial_origin
        self.headings = tuple(headers[0].headings.values())
        self.name = " + ".join(header.sheet.name for header in headers)
        self._columns = [{fold(text): column for column, text in h.headings.items()} for h in headers]
        self._sizes = [len(header.sheet.rows) - header.start for header in headers]
        self.starts: IntArray = np.cumsum([0, *self._sizes])
        self.rows: IntArray = np.concatenate([header.sheet.rows[header.start :] for header in headers])
        self.hidden: BoolArray = np.concatenate([header.sheet.hidden[header.start :] for header in headers])
        self._samples: dict[str, Cells] = {}

    def __len__(self) -> int:
        return len(self.rows)

    @cached_property
    def sheets(self) -> IntArray:
        """Each row's index into `headers`."""
        return np.repeat(np.arange(len(self.headers)), self._sizes)

    def cells(self, heading: str, places: IntArray | None = None) -> Cells:
        """The whole column, or its cells at ascending `places`."""
        places = np.arange(len(self)) if places is None else places
        ends = np.searchsorted(places, self.starts)
        parts = [
            header.sheet.cells(
                self._columns[index][fold(heading)],
                places[ends[index] : ends[index + 1]] - self.starts[index] + header.start,
            )
            for index, header in enumerate(self.headers)
        ]
        if len(parts) == 1:
            return parts[0]
        return Cells(
            np.concatenate([part.kinds for part in parts]),
            cast("TextArray", np.concatenate([part.texts for part in parts])),
            np.concatenate([part.numbers for part in parts]),
        )

    def filled(self, heading: str) -> BoolArray:
        return np.concatenate(
            [
                header.sheet.filled(columns[fold(heading)])[header.start :]
                for header, columns in zip(self.headers, self._columns, strict=True)
            ]
        )

    def sample(self, heading: str) -> Cells:
        """Filled cells from all along the column: enough to tell what kind of column it is."""
        if heading not in self._samples:
            places = np.flatnonzero(self.filled(heading))
            cells = self.cells(heading, places[:: len(places) // _SAMPLE + 1])
            self._samples[heading] = cells[
                np.array([text not in heading or text.isdigit() for text in cells.texts], bool)
            ]
        return self._samples[heading]

    def is_numeric(self, heading: str) -> bool:
        sample = self.sample(heading)
        return mostly_numbers(sample.kinds.tolist(), sample.texts.tolist())

    def texts(self, places: IntArray) -> list[tuple[str, ...]]:
        """Whole rows, at ascending `places`."""
        return list(
            zip(*(self.cells(heading, places).texts.tolist() for heading in self.headings), strict=True)
        )

    def sheet_name(self, place: int) -> str:
        return self.headers[int(self.sheets[place])].sheet.name

    def where(self, place: int) -> str:
        """row 12, or row 12 of 2021 if sheets are stacked."""
        return f"row {self.rows[place]}" + (f" of {self.sheet_name(place)}" if len(self.headers) > 1 else "")

    def quote(self, headings: Sequence[str], places: IntArray) -> list[str]:
        """The first few of these rows, for a question."""
        places = places[:MOST_QUOTED]
        columns = [self.cells(heading, places).texts.tolist() for heading in headings]
        return [
            f"R{self.where(place)[1:]}: {' | '.join(texts)}"
            for place, *texts in zip(places.tolist(), *columns, strict=True)
        ]
