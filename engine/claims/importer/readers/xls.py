"""The binary workbooks of Excel 97 to 2003."""

import re
import struct
from datetime import date

from engine.claims.importer.cells import ORIGIN_1900, ORIGIN_1904, Workbook
from engine.claims.importer.readers import child
from engine.claims.importer.readers.refusals import protected
from engine.core.progress import Progress

_CONTAINER = bytes.fromhex("d0cf11e0a1b11ae1")
_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")
_WORKBOOK_START = re.compile(rb"\x09\x08[\x08\x10]\x00\x00[\x05\x06]\x05\x00")
_DATE_MODE, _PASSWORD, _END = 0x22, 0x2F, 0x0A


def recognises(content: bytes) -> bool:
    """An xlsx with a password comes in the same container."""
    return content.startswith(_CONTAINER)


def _serial_origin(content: bytes, name: str) -> date:
    """Walks the first records: each is a type and a length, then that many bytes ([MS-XLS] 2.1.4)."""
    start = _WORKBOOK_START.search(content)
    place = start.start() if start else len(content)
    for _ in range(1000):
        if place + 6 > len(content):
            break
        record, length, value = struct.unpack_from("<HHH", content, place)
        if record == _PASSWORD:
            raise protected(name)
        if record in (_DATE_MODE, _END):
            return ORIGIN_1904 if (record, value) == (_DATE_MODE, 1) else ORIGIN_1900
        place += 4 + length
    return ORIGIN_1900


def read(content: bytes, name: str, progress: Progress) -> Workbook:
    if _ENCRYPTED in content:
        raise protected(name)
    return child.read(content, name, progress, "xls", _serial_origin(content, name))
