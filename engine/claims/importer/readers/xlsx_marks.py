"""What calamine does not report of an xlsx file: hidden rows, errors, missing results and the 1904 flag.

Searching the XML's bytes finds them in a fraction of the time that parsing it takes.
"""

import posixpath
import re
import zipfile
from dataclasses import dataclass, field
from datetime import date
from io import BytesIO
from xml.etree import ElementTree

from engine.claims.importer.cells import ERROR, NO_RESULT, ORIGIN_1900, ORIGIN_1904, Fault
from engine.claims.importer.readers.archive import member_start

_WORKBOOK = "xl/workbook.xml"
_1904 = re.compile(rb"""date1904=["'](?:1|true)""")
_HIDDEN = re.compile(rb'hidden="(?:1|true)"')
_ERROR = re.compile(rb't="e"[^<>]*>(?:<(?:\w+:)?f\b[^>]*>(?:[^<]*</(?:\w+:)?f>)?)?<(?:\w+:)?v>([^<]*)')
_NO_RESULT = re.compile(rb"<(?:\w+:)?f\b[^>]*(?:/>|>[^<]*</(?:\w+:)?f>)(?!\s*<(?:\w+:)?(?:v>[^<]|is>))")
_ROW = re.compile(rb'<(?:\w+:)?row\b[^>]*?\sr="(\d+)"')
_CELL = re.compile(rb'<(?:\w+:)?c\b[^>]*?\sr="([A-Z]+)(\d+)"')
_CHUNK = 1 << 22


@dataclass
class Marks:
    """Rows count from 1. `faults` gives a row's pairs of column and fault."""

    hidden: set[int] = field(default_factory=set)
    faults: dict[int, list[tuple[int, Fault]]] = field(default_factory=dict)


def serial_origin(content: bytes) -> date:
    return ORIGIN_1904 if _1904.search(member_start(content, _WORKBOOK)) else ORIGIN_1900


def _sheet_path(archive: zipfile.ZipFile, name: str) -> str:
    elements = ElementTree.fromstring(archive.read(_WORKBOOK)).iterfind(".//{*}sheet")
    sheet = next(element for element in elements if element.get("name") == name)
    link = next(value for key, value in sheet.items() if key.endswith("}id"))
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    target = next(element.attrib["Target"] for element in links if element.get("Id") == link)
    return posixpath.normpath(posixpath.join("/xl", target)).lstrip("/")


def _add_fault(marks: Marks, cell: re.Match[bytes] | None, fault: Fault) -> None:
    if cell:
        column = 0
        for letter in cell[1]:
            column = 26 * column + letter - ord("A") + 1
        marks.faults.setdefault(int(cell[2]), []).append((column - 1, fault))


def _search(xml: bytes, marks: Marks) -> None:
    def tag_before(match: re.Match[bytes]) -> int:
        return xml.rfind(b"<", 0, match.start())

    for match in _HIDDEN.finditer(xml):
        if row := _ROW.match(xml, tag_before(match)):
            marks.hidden.add(int(row[1]))
    for match in _ERROR.finditer(xml):
        _add_fault(
            marks, _CELL.match(xml, tag_before(match)), Fault(ERROR, match[1].decode(errors="replace"))
        )
    if b"<f" in xml or b":f" in xml:
        for match in _NO_RESULT.finditer(xml):
            # A formula whose result is empty text is marked as a string.
            if b't="str"' not in xml[tag_before(match) : match.start()]:
                _add_fault(marks, _CELL.match(xml, tag_before(match)), NO_RESULT)


def sheet_marks(content: bytes, name: str) -> Marks:
    """Reading to the end also checks the sheet against its checksum."""
    marks, rest = Marks(), b""
    with zipfile.ZipFile(BytesIO(content)) as archive, archive.open(_sheet_path(archive, name)) as source:
        while chunk := source.read(_CHUNK):
            rows, _, rest = (rest + chunk).rpartition(b"row>")
            _search(rows, marks)
    return marks
