"""xlsx and xlsm, through openpyxl or, if large, calamine. No macro or link is run."""

import warnings
from datetime import date, timedelta
from io import BytesIO
from typing import Any

from engine.claims.importer.cells import (
    ERROR,
    FIRST_DATE_SERIAL,
    NO_RESULT,
    Fault,
    Merge,
    Sheet,
    SheetBuilder,
    Value,
    Workbook,
)
from engine.claims.importer.readers import child, xlsx_marks
from engine.claims.importer.readers.archive import check_size, member_sizes
from engine.claims.importer.readers.refusals import damaged
from engine.core.notices import Refusal
from engine.core.progress import Cancelled, Progress, part

LARGE = 3_000_000
"""Unzipped bytes from which calamine's speed repays the start of a second process."""
_LAST_DATE_SERIAL = 2_900_000


def recognises(content: bytes) -> bool:
    return content.startswith(b"PK") and any(
        name.startswith("xl/workbook") and name.endswith(".xml") for name in member_sizes(content)
    )


def _read_sheet(book: Any, sheet: Any, origin: date, size: int, progress: Progress) -> Sheet:
    # openpyxl's public rows pad out the box and hide formulas, merges and hidden rows. Its parser shows them
    # all in one pass over the cells that exist.
    from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

    class Parser(WorkSheetParser):
        def parse_cell(self, element: Any) -> Any:
            cell: Any = super().parse_cell(element)
            value = cell["value"]
            if value is None:
                # A formula whose result is empty text is marked as a string.
                if element.find(FORMULA_TAG) is not None and element.get("t") != "str":
                    cell["value"] = NO_RESULT
            elif cell["data_type"] == "e":
                cell["value"] = Fault(ERROR, str(value))
            elif cell["data_type"] == "n":
                if cell["style_id"] in book._date_formats and FIRST_DATE_SERIAL <= value < _LAST_DATE_SERIAL:
                    cell["value"] = origin + timedelta(int(value))
            elif not isinstance(value, str | bool | date):
                cell["value"] = str(value)
            return cell

    builder = SheetBuilder()
    with sheet._get_source() as source:
        parser: Any = Parser(source, sheet._shared_strings, data_only=True)
        for count, (number, cells) in enumerate(parser.parse()):
            if count % 64 == 0:
                progress(min(source.tell() / size, 1.0))
            values: dict[int, Value] = {cell["column"] - 1: cell["value"] for cell in cells}
            hidden = parser.row_dimensions.pop(str(number), {}).get("hidden") in ("1", "true")
            builder.add_row(number, values, hidden)
    ranges = parser.merged_cells.mergeCell if parser.merged_cells else ()
    merges = tuple(Merge(r.min_row, r.max_row, r.min_col - 1, r.max_col - 1) for r in ranges)
    return builder.sheet(sheet.title, sheet.sheet_state == "visible", merges)


def _read(content: bytes, progress: Progress) -> Workbook:
    import openpyxl

    # It warns of styles and extensions that it would drop on saving, and nothing is saved here.
    warnings.filterwarnings("ignore", category=UserWarning, module="openpyxl")
    book: Any = openpyxl.load_workbook(BytesIO(content), read_only=True, data_only=True, keep_links=False)
    try:
        origin, members = book.epoch.date(), member_sizes(content)
        sizes = [members.get(sheet._worksheet_path) or 1 for sheet in book.worksheets]
        sheets = []
        for index, sheet in enumerate(book.worksheets):
            stage = part(progress, sum(sizes[:index]) / sum(sizes), sum(sizes[: index + 1]) / sum(sizes))
            sheets.append(_read_sheet(book, sheet, origin, sizes[index], stage))
        return Workbook(tuple(sheets), origin)
    finally:
        book.close()


def read(content: bytes, name: str, progress: Progress) -> Workbook:
    check_size(content, name)
    if sum(size for member, size in member_sizes(content).items() if member.endswith(".xml")) > LARGE:
        try:
            return child.read(content, name, progress, "xlsx", xlsx_marks.serial_origin(content))
        except Refusal as refusal:
            # openpyxl is slow, but it walks only the cells that exist.
            if refusal.code != "import.reader_stopped":
                raise
    try:
        return _read(content, progress)
    except (Cancelled, MemoryError):
        raise
    except Exception as error:  # damage surfaces as almost any exception of zip, XML or openpyxl
        raise damaged(name) from error
