"""Why a file cannot be opened, in the same words for every format."""

from engine.core.notices import Refusal


def damaged(name: str) -> Refusal:
    return Refusal(
        "import.damaged", f"{name} is damaged: open and save it in Excel, or ask for another copy."
    )


def protected(name: str) -> Refusal:
    return Refusal("import.password", f"{name} is protected by a password: save a copy without one.")


def reader_stopped(name: str) -> Refusal:
    return Refusal(
        "import.reader_stopped",
        f"Reading {name} stopped short, which a stray cell far from the table can cause by using up "
        "the memory: save it from Excel as xlsx or csv.",
    )
