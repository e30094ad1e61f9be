"""Delimited text: csv and its relatives."""

import codecs
import csv
import re
from collections.abc import Iterable, Iterator
from io import BytesIO, TextIOWrapper
from itertools import chain, islice
from pathlib import PurePath

from engine.claims.importer.cells import SLICE, SheetBuilder, Workbook
from engine.claims.importer.header import SEARCHED_ROWS, TopRow, best_header, top_rows
from engine.claims.importer.numbers import read_number
from engine.core.notices import Refusal
from engine.core.progress import Progress

_SEPARATORS = "\t;|,"
_ONE_COLUMN = "\x1f"
_END = "\x1e"
_UTF16 = (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)
_OTHER_FORMATS = (b"PK\x03\x04", b"%PDF")
_CONTROL = re.compile(rb"[\x00-\x08]")
_MARKUP = re.compile(rb"<(?:\?xml|!doctype|html|table)\b", re.IGNORECASE)


def recognises(content: bytes) -> bool:
    start = content[:4096]
    # Old systems leave the odd control character in a description; binary files are full of them.
    binary = start.startswith(_OTHER_FORMATS) or 100 * len(_CONTROL.findall(start)) > len(start)
    return start.startswith(_UTF16) or not (binary or _MARKUP.search(start[:200]))


def encoding_of(content: bytes) -> str:
    if content.startswith(_UTF16):
        return "utf-16"
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        for start in range(0, len(content), 1 << 20):
            decoder.decode(content[start : start + (1 << 20)])
        decoder.decode(b"", final=True)
    except UnicodeDecodeError:
        return "utf-8-sig" if content.startswith(codecs.BOM_UTF8) else "cp1252"
    return "utf-8-sig"


def _records(lines: Iterable[str], separator: str) -> Iterator[list[str]]:
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def _split(lines: list[str], separator: str) -> list[TopRow]:
    builder = SheetBuilder()
    builder.add_text_rows(1, list(_records(lines, separator)))
    return top_rows(builder.sheet(""))


def _separator(lines: list[str]) -> str:
    """The one that splits the best header; failing a header, the first that splits most lines."""
    splits = {mark: _split(lines, mark) for mark in _SEPARATORS if any(mark in line for line in lines)}
    known = {
        mark: rows[best].known
        for mark, rows in splits.items()
        if (best := best_header(rows)) is not None
        and len(rows[best].texts) > 1
        and any(not row.wordy for row in rows[best + 1 : best + 3])
    }
    filled = [line.strip() for line in lines if line.strip()]
    only_figures = 2 * sum(bool(read_number(line.strip('"'))) for line in filled) >= len(filled)
    if only_figures and "," in known:
        # Above "1234,56" a comma in a title is no separator, unless that line is itself the header.
        rows = splits[","]
        last_words = next((rows[i - 1] for i in range(1, len(rows)) if not rows[i].wordy), rows[0])
        if len(last_words.texts) == 1:
            del known[","]
    if known:
        return max(known, key=known.__getitem__)
    for mark in splits:
        if 2 * sum(mark in line for line in filled) > len(filled) and not (mark == "," and only_figures):
            return mark
    return _ONE_COLUMN


def _read(content: bytes, name: str, progress: Progress) -> Workbook:
    stream = BytesIO(content)
    text = TextIOWrapper(stream, encoding_of(content), errors="replace", newline="")
    top = list(islice(text, 2 * SEARCHED_ROWS))
    if declared := re.fullmatch(r'"?sep=([^"\r\n])"?\s*', top[0] if top else "", re.IGNORECASE):
        # A spreadsheet does not show this line, so it has no row number.
        separator, top = declared[1], top[1:]
    else:
        separator = _separator(top)
    records = _records(chain(top, text, [_END]), separator)
    builder, number, closed = SheetBuilder(), 1, False
    while rows := list(islice(records, SLICE)):
        progress(stream.tell() / max(len(content), 1))
        # An unclosed quotation mark swallows every later claim, and the end mark with them.
        closed = rows[-1] == [_END]
        builder.add_text_rows(number, rows[:-1] if closed else rows)
        number += len(rows)
    if not closed:
        raise Refusal(
            "import.damaged",
            f"A quotation mark in row {number - 1} of {name} is never closed: mend that row and try again.",
        )
    return Workbook((builder.sheet(PurePath(name).stem, separator=separator),))


def read(content: bytes, name: str, progress: Progress) -> Workbook:
    try:
        return _read(content, name, progress)
    except csv.Error as error:
        raise Refusal(
            "import.damaged",
            f"{name} is not a table of text, or has a quotation mark that is never closed: "
            "mend it, or save it again from Excel.",
        ) from error
