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
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        return {}


def check_size(content: bytes, name: str) -> None:
    size = sum(member_sizes(content).values())
    if size > LARGEST_UNZIPPED:
        raise Refusal(
            "file.too_large",
            f"{name} takes {size / 1e6:,.0f} MB unzipped and the limit is {LARGEST_UNZIPPED / 1e6:,.0f} MB: "
            "save a copy with only the sheets and columns that you need.",
        )
