"""Data files that ship with the program."""

from pathlib import Path


def manual_folder() -> Path:
    """The pages of docs/. A wheel or a frozen folder carries them as resources/manual."""
    here = Path(__file__).parent
    return here / "manual" if (here / "manual").is_dir() else here.parent / "docs"
