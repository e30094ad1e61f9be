"""OpenDocument spreadsheets."""

from engine.claims.importer.cells import ORIGIN_1900, ORIGIN_1904, Workbook
from engine.claims.importer.readers import child
from engine.claims.importer.readers.archive import check_size, member_start
from engine.claims.importer.readers.refusals import protected
from engine.core.progress import Progress


def recognises(content: bytes) -> bool:
    return content.startswith(b"PK") and b"opendocument.spreadsheet" in member_start(content, "mimetype")


def read(content: bytes, name: str, progress: Progress) -> Workbook:
    check_size(content, name)
    if b"encryption-data" in member_start(content, "META-INF/manifest.xml"):
        raise protected(name)
    from_1904 = b'null-date table:date-value="1904' in member_start(content, "content.xml")
    return child.read(content, name, progress, "ods", ORIGIN_1904 if from_1904 else ORIGIN_1900)
