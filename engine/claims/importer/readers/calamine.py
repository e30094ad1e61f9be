"""What the child process does: python-calamine's rows, turned into blocks of cells."""

import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, time, timedelta
from io import BytesIO
from itertools import chain, islice, repeat
from typing import Any, Literal

from engine.claims.importer.cells import FIRST_DATE_SERIAL, SLICE, Cells, Merge, Value
from engine.claims.importer.readers.xlsx_marks import Marks, sheet_marks

Kind = Literal["xlsx", "xls", "ods"]


@dataclass(frozen=True, eq=False)
class Rows:
    """Some rows that are not empty, by column. `done` is the share of the workbook read."""

    numbers: list[int]
    hidden: list[bool]
    columns: dict[int, Cells]
    done: float


@dataclass(frozen=True)
class SheetEnd:
    name: str
    visible: bool
    merges: tuple[Merge, ...] | None


Message = Rows | SheetEnd | Literal["done", "damaged", "protected"]


def _cells(values: list[Any], origin: date) -> Cells:
    def plain(value: Any) -> Value:
        if isinstance(value, date):
            serial = value.toordinal() - origin.toordinal()
            return serial if 0 < serial < FIRST_DATE_SERIAL else value
        return str(value) if isinstance(value, time | timedelta) else value

    kinds = set(map(type, values))
    if kinds == {str}:
        return Cells.of_texts(values)
    if kinds <= {float, int}:
        return Cells.of_numbers(values)
    if kinds == {date} and (min(values) - origin).days >= FIRST_DATE_SERIAL:
        return Cells.of_dates(values)
    return Cells.of_values(list(map(plain, values)))


def _is_empty(row: list[Any]) -> bool:
    first = row[0]
    if not isinstance(first, str) or first.strip():
        return False
    return row.count("") == len(row) or all(isinstance(value, str) and not value.strip() for value in row)


def _blocks(sheet: Any, marks: Marks, origin: date, index: int, count: int) -> Iterator[Rows]:
    # Calamine's rows start at the sheet's first row, but its columns at the first that holds a value.
    left, width = (sheet.start[1], sheet.width) if sheet.start else (0, 1)
    last = max(sheet.end[0] + 1 if sheet.end else 0, max(marks.faults, default=0))
    rows = zip(
        range(1, last + 1),
        chain(sheet.iter_rows() if sheet.start else (), repeat([""] * width)),
        strict=False,
    )
    filled = ((number, row) for number, row in rows if number in marks.faults or not _is_empty(row))
    while block := list(islice(filled, max(1, min(SLICE, 16 * SLICE // width)))):
        numbers = [number for number, _ in block]
        columns = dict(enumerate(map(list, zip(*(row for _, row in block), strict=True)), left))
        for place, number in enumerate(numbers):
            for column, fault in marks.faults.get(number, ()):
                if column not in columns:
                    columns[column] = [""] * len(block)
                columns[column][place] = fault
        yield Rows(
            numbers,
            [number in marks.hidden for number in numbers],
            {c: _cells(values, origin) for c, values in columns.items() if values.count("") < len(values)},
            (index + numbers[-1] / last) / count,
        )


def _sheets(content: bytes, kind: Kind, origin: date) -> Iterator[Message]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(BytesIO(content))
    listed = [entry for entry in book.sheets_metadata if entry.typ == SheetTypeEnum.WorkSheet]
    for index, entry in enumerate(listed):
        marks = sheet_marks(content, entry.name) if kind == "xlsx" else Marks()
        sheet = book.get_sheet_by_name(entry.name)
        yield from _blocks(sheet, marks, origin, index, len(listed))
        merges = tuple(Merge(a[0] + 1, b[0] + 1, a[1], b[1]) for a, b in sheet.merged_cell_ranges or ())
        yield SheetEnd(
            entry.name, entry.visible == SheetVisibleEnum.Visible, None if kind == "ods" else merges
        )


def messages(content: bytes, kind: Kind, origin: date) -> Iterator[Message]:
    """A stream that ends without a word means that the reader gave up; another may yet succeed."""
    from python_calamine import CalamineError, PasswordError, XmlError, ZipError

    try:
        yield from _sheets(content, kind, origin)
    except PasswordError:
        yield "protected"
    except (XmlError, ZipError, zipfile.BadZipFile, zlib.error, EOFError):
        yield "damaged"
    except MemoryError:
        return
    except BaseException as error:  # a panic in Rust is no Exception
        if not isinstance(error, CalamineError | OSError) and type(error).__name__ != "PanicException":
            raise
        if kind != "xlsx":
            yield "damaged"
    else:
        yield "done"
