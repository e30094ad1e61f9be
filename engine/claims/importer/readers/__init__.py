"""The readers. To add a format, write `recognises` and `read` in a module here and list it in `READERS`."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from engine.claims.importer.cells import Book, Workbook
from engine.claims.importer.readers import delimited, ods, web_page, xls, xlsx
from engine.core.files import read_bytes
from engine.core.notices import Refusal
from engine.core.progress import Progress, silent

LARGEST_FILE = 100_000_000


@dataclass(frozen=True)
class Reader:
    """`recognises` goes by the bytes, never the extension. `read` takes the file's name for messages."""

    recognises: Callable[[bytes], bool]
    read: Callable[[bytes, str, Progress], Workbook]


READERS = (
    Reader(xlsx.recognises, xlsx.read),
    Reader(xls.recognises, xls.read),
    Reader(ods.recognises, ods.read),
    Reader(web_page.recognises, web_page.read),
    Reader(delimited.recognises, delimited.read),
)
"""The first that recognises a file reads it."""


def open_book(path: Path, progress: Progress = silent) -> Book:
    content = read_bytes(path, LARGEST_FILE)
    reader = next((reader for reader in READERS if reader.recognises(content)), None)
    if reader is None:
        raise Refusal(
            "import.format",
            f"{path.name} is damaged or in a format that cannot be read: save it from Excel as xlsx or csv.",
        )
    return _book(
        path.name, content, reader.read(content, path.name, progress), "choose a file that lists claims"
    )


def book_from_text(text: str, name: str, progress: Progress = silent) -> Book:
    """A block copied from a spreadsheet. `name` stands where a file's name would."""
    content = text.encode("utf-8", "replace")
    if len(content) > LARGEST_FILE:
        raise Refusal("file.too_large", f"{name} is too large to paste: open the file instead.")
    return _book(name, content, delimited.read(content, name, progress), "copy the cells with their headings")


def _book(name: str, content: bytes, workbook: Workbook, cure: str) -> Book:
    if not any(len(sheet.rows) for sheet in workbook.sheets):
        raise Refusal("import.empty", f"{name} is empty: {cure}.")
    return Book(name, hashlib.sha256(content).hexdigest(), workbook)
