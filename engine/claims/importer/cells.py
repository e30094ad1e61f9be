"""What a reader produces: sheets of cells, kept by column as arrays so that a million rows stay small."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import lru_cache
from itertools import zip_longest
from typing import Self, cast

import numpy as np
from numpy.typing import NDArray

from engine.core.arrays import BoolArray, FloatArray, IntArray, TextArray
from engine.core.formats import plain
from engine.core.progress import Progress, silent

BLANK, TEXT, NUMBER, DATE, ERROR, FORMULA = range(6)
STRINGS = np.dtypes.StringDType()
EPOCH = date(1970, 1, 1)
ORIGIN_1900, ORIGIN_1904 = date(1899, 12, 30), date(1904, 1, 1)
FIRST_DATE_SERIAL = 2101
"""Below this a number formatted as a date is a year, or a time of day."""
SLICE = 4096
"""Cells handled between two chances for another thread to run."""


@dataclass(frozen=True)
class Fault:
    """A cell with no value: an `ERROR` such as #N/A, or a `FORMULA` with no stored result."""

    kind: int
    text: str


NO_RESULT = Fault(FORMULA, "(formula with no result)")
Value = str | float | bool | date | Fault | None


def text_array(texts: Sequence[str]) -> TextArray:
    return cast("TextArray", np.array(texts, STRINGS))


def slices(length: int, progress: Progress = silent) -> Iterator[slice]:
    for start in range(0, length, SLICE):
        progress(start / length)
        yield slice(start, start + SLICE)


@dataclass(frozen=True, eq=False)
class Cells:
    """A run of cells. Each has its text; `numbers` holds a number's value, or a date's days from 1970."""

    kinds: NDArray[np.uint8]
    texts: TextArray
    numbers: FloatArray

    def __len__(self) -> int:
        return len(self.kinds)

    def __getitem__(self, which: slice | IntArray | BoolArray) -> "Cells":
        return Cells(self.kinds[which], self.texts[which], self.numbers[which])

    @property
    def filled(self) -> BoolArray:
        return np.not_equal(self.kinds, BLANK)

    @classmethod
    def blank(cls, length: int) -> Self:
        return cls(np.zeros(length, np.uint8), np.zeros(length, STRINGS), np.zeros(length))

    @classmethod
    def of_texts(cls, texts: Sequence[str]) -> Self:
        array = text_array([text.strip() for text in texts])
        return cls((array != "").astype(np.uint8), array, np.broadcast_to(0.0, len(array)))

    @classmethod
    def of_numbers(cls, values: Sequence[float]) -> Self:
        numbers = np.array(values, np.float64)
        if not np.isfinite(numbers).all():
            return cls.of_values(values)
        # One format for the whole run is twice as fast. Adding zero takes the sign from -0.0.
        joined = "%.15g " * len(values) % tuple((numbers + 0.0).tolist())
        texts = list(map(_figure, values)) if "e" in joined else joined.split()
        return cls(np.full(len(values), NUMBER, np.uint8), text_array(texts), numbers)

    @classmethod
    def of_dates(cls, values: Sequence[date]) -> Self:
        days = np.array(list(map(date.toordinal, values)), np.float64) - EPOCH.toordinal()
        return cls(np.full(len(values), DATE, np.uint8), text_array(list(map(_iso_day, values))), days)

    @classmethod
    def of_values(cls, values: Sequence[Value]) -> Self:
        kinds, texts, numbers = zip(*map(_cell, values), strict=True)
        return cls(np.array(kinds, np.uint8), text_array(texts), np.array(numbers, np.float64))


_iso_day = lru_cache(maxsize=1 << 15)(date.isoformat)
"""A long listing names the same few thousand days again and again."""


def _figure(value: float) -> str:
    """The 15 digits that a spreadsheet shows, or all those of a long claim number."""
    text = f"{value:z.15g}"
    return text if "e" not in text else str(int(value)) if 1 < abs(value) < 1e19 else plain(value, 15)


def _cell(value: Value) -> tuple[int, str, float]:
    if value is None or isinstance(value, str | bool):
        text = "" if value is None else str(value).strip()
        return TEXT if text else BLANK, text, 0.0
    if isinstance(value, Fault):
        return value.kind, value.text, 0.0
    if isinstance(value, date):
        days = value.toordinal() - EPOCH.toordinal()
        return DATE, (EPOCH + timedelta(days)).isoformat(), days
    if not math.isfinite(value):
        return TEXT, str(value), 0.0
    return NUMBER, _figure(value), value


@dataclass(frozen=True, eq=False)
class Run:
    """Some cells of one column, with their ascending positions among the sheet's rows."""

    positions: IntArray
    cells: Cells


@dataclass(frozen=True)
class Merge:
    """A merged range: rows count from 1, columns from 0, and both ends belong to it."""

    first_row: int
    last_row: int
    first_column: int
    last_column: int


@dataclass(frozen=True, eq=False)
class Sheet:
    """Only rows and cells that exist are kept. `rows` are their numbers as a spreadsheet shows them.

    `merges` is None where the format does not report them; `separator` is that of delimited text.
    """

    name: str
    rows: IntArray
    hidden: BoolArray
    columns: Mapping[int, Sequence[Run]]
    visible: bool = True
    merges: tuple[Merge, ...] | None = None
    separator: str = ""

    def cells(self, column: int, positions: IntArray) -> Cells:
        """The column's cells at ascending `positions`."""
        found = Cells.blank(len(positions))
        for run in self.columns.get(column, ()):
            start, end = np.searchsorted(positions, (run.positions[0], run.positions[-1] + 1))
            if start == end:
                continue
            source = np.searchsorted(run.positions, positions[start:end])
            exists = run.positions[source] == positions[start:end]
            whole = end - start == len(run.cells) and exists.all()
            target = slice(start, end) if whole else start + np.flatnonzero(exists)
            cells = run.cells if whole else run.cells[source[exists]]
            found.kinds[target] = cells.kinds
            found.texts[target] = cells.texts
            found.numbers[target] = cells.numbers
        return found

    def filled(self, column: int) -> BoolArray:
        filled = np.zeros(len(self.rows), bool)
        for run in self.columns.get(column, ()):
            filled[run.positions] = run.cells.filled
        return filled


@dataclass(frozen=True, eq=False)
class Workbook:
    """A reader's result. `serial_origin` is day 0 of the dates that are stored as numbers."""

    sheets: tuple[Sheet, ...]
    serial_origin: date = ORIGIN_1900


@dataclass(frozen=True, eq=False)
class Book:
    """An opened file, which can be read again with other choices without touching the disk."""

    file_name: str
    sha256: str
    content: Workbook


class SheetBuilder:
    """Takes a sheet's rows in order, either one at a time or in blocks, but not both."""

    def __init__(self) -> None:
        self._rows: list[int] = []
        self._hidden: list[int] = []
        self._runs: dict[int, list[Run]] = defaultdict(list)
        self._waiting: dict[int, dict[int, Value]] = defaultdict(dict)

    def add_row(self, number: int, values: Mapping[int, Value], hidden: bool = False) -> None:
        """`values` are by column, counted from 0."""
        present = {c: v for c, v in values.items() if (v.strip() if isinstance(v, str) else v is not None)}
        if not present:
            return
        for column, value in present.items():
            self._waiting[column][len(self._rows)] = value
        if hidden:
            self._hidden.append(len(self._rows))
        self._rows.append(number)
        if len(self._rows) % SLICE == 0:
            self._pack()

    def add_text_rows(self, first_number: int, rows: Sequence[Sequence[str]]) -> None:
        kept = [index for index, row in enumerate(rows) if "".join(row).strip()]
        positions = np.arange(len(self._rows), len(self._rows) + len(kept))
        self._rows.extend(first_number + index for index in kept)
        for column, texts in enumerate(zip_longest(*(rows[index] for index in kept), fillvalue="")):
            if any(texts):
                self._runs[column].append(Run(positions, Cells.of_texts(texts)))

    def add_block(self, numbers: Sequence[int], hidden: Sequence[bool], columns: Mapping[int, Cells]) -> None:
        """Rows that are not empty. Each column has a cell for every row."""
        positions = np.arange(len(self._rows), len(self._rows) + len(numbers))
        self._rows.extend(numbers)
        self._hidden.extend(positions[np.array(hidden, bool)].tolist())
        for column, cells in columns.items():
            self._runs[column].append(Run(positions, cells))

    def _pack(self) -> None:
        for column, values in self._waiting.items():
            self._runs[column].append(Run(np.array(list(values)), Cells.of_values(list(values.values()))))
        self._waiting.clear()

    def sheet(
        self, name: str, visible: bool = True, merges: tuple[Merge, ...] | None = None, separator: str = ""
    ) -> Sheet:
        self._pack()
        hidden = np.zeros(len(self._rows), bool)
        hidden[self._hidden] = True
        columns = dict(sorted(self._runs.items()))
        return Sheet(name, np.array(self._rows, np.int64), hidden, columns, visible, merges, separator)
