"""Checks shared by the formats that are zip archives."""

import zipfile
from io import BytesIO

from engine.core.notices import Refusal

LARGEST_UNZIPPED = 300_000_000


def member_sizes(content: bytes) -> dict[str, int]:
    """Unzipped sizes by name, from the directory alone; empty if this is no sound archive."""
    try:
        with zipfile.ZipFile(BytesIO(content)) as archive:
            return {member.filename: member.file_size for member in archive.infolist()}
    except (zipfile.BadZipFile, NotImplementedError, ValueError, OverflowError):
        return {}


def member_start(content: bytes, member: str) -> bytes:
    """Up to a megabyte of a member; empty if it is absent or cannot be unzipped."""
    try:
        with zipfile.ZipFile(BytesIO(content)) as archive, archive.open(member) as source:
            return source.read(1 << 20)
    except Exception:  # each method of compression has exceptions of its own
        return b""


def check_size(content: bytes, name: str) -> None:
    size = sum(member_sizes(content).values())
    if size > LARGEST_UNZIPPED:
        raise Refusal(
            "file.too_large",
            f"{name} takes {size / 1e6:,.0f} MB unzipped and the limit is {LARGEST_UNZIPPED / 1e6:,.0f} MB: "
            "save a copy with only the sheets and columns that you need.",
        )
