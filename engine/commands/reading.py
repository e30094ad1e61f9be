"""The listing argument, and a flag for each of the importer's choices."""

import argparse
from pathlib import Path
from typing import Any

from engine.claims.importer import ROLES, open_book, read_listing
from engine.claims.listing import ImportChoices, Listing
from engine.commands.flags import Flag, naming, one_of
from engine.core.notices import Refusal
from engine.core.typed import read_amount, read_number
from engine.study.file import is_study


def _read_pair(text: str, example: str) -> tuple[str, str]:
    name, _, value = text.rpartition("=")
    if not name.strip() or not value.strip():
        raise Refusal("usage.pair", f"'{text}' needs two parts: type it like {example}.")
    return name.strip(), value.strip()


def _read_code(text: str) -> str:
    return text.strip().upper()


def _read_rate(text: str) -> tuple[str, float]:
    code, rate = _read_pair(text, "GBP=1.17")
    return _read_code(code), read_number(rate)


def _read_role(text: str) -> tuple[str, str]:
    heading, role = _read_pair(text, "Reference=id")
    return heading, one_of({key: key for key in ROLES})(role)


_read_yes = one_of({"yes": True, "no": False})
_read_mark = one_of({".": ".", ",": ","})
_read_repeats = one_of({choice: choice for choice in ("sum", "last", "separate")})

IMPORT_FLAGS = (
    Flag("--sheet", "NAME", "the sheet that holds the claims", "sheet"),
    Flag("--amount", "HEADING", "the column of amounts; repeat it to add columns", "amount", repeated=True),
    Flag(
        "--role", "HEADING=ROLE", "what a column holds; may be repeated", "roles", _read_role, repeated=True
    ),
    Flag("--unit", "AMOUNT", "what 1 in the file stands for: 1, 1k or 1m", "unit", read_amount),
    Flag("--decimal", ".|,", "the decimal mark in doubtful text such as 1,200", "decimal", _read_mark),
    Flag("--day-first", "yes|no", "whether 03/04/2020 is 3 April", "day_first", _read_yes),
    Flag(
        "--swap-dates", "yes|no", "whether to exchange day and month in date cells", "swap_dates", _read_yes
    ),
    Flag("--repeats", "sum|last|separate", "what several rows of one claim mean", "repeats", _read_repeats),
    Flag("--currency", "CODE", "the currency to work in", "currency", _read_code),
    Flag("--rate", "CODE=RATE", "one unit's value in --currency; may be repeated", "rates", _read_rate, True),
)


def declare_listing(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("listing", type=Path, metavar="LISTING", help="a spreadsheet or text file of claims")
    group = parser.add_argument_group("reading the listing")
    for flag in IMPORT_FLAGS:
        flag.declare(group)


def listing_from(arguments: argparse.Namespace) -> Listing:
    given: dict[str, Any] = {
        flag.field: value for flag in IMPORT_FLAGS if (value := flag.value(arguments)) is not None
    }
    path: Path = arguments.listing
    if is_study(path):
        raise Refusal("usage.study", f"{path.name} is a study, not a listing: give it to tailwright run.")
    with naming(IMPORT_FLAGS):
        return read_listing(open_book(path), ImportChoices(**given))
