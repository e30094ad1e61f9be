"""A listing as the study keeps it: the claims, and the record of how the file was read."""

from dataclasses import dataclass
from typing import Literal

from engine.claims.claims import Claims
from engine.core.notices import Notice


@dataclass(frozen=True)
class ImportChoices:
    """The user's answers. None or empty leaves a choice to the importer, which asks if it cannot tell."""

    sheet: str | None = None
    amount: tuple[str, ...] = ()
    """Headings of the columns to add up."""
    roles: tuple[tuple[str, str], ...] = ()
    """Pairs of heading and role, replacing the role that the heading suggests."""
    unit: float | None = None
    decimal: Literal[".", ","] | None = None
    day_first: bool | None = None
    swap_dates: bool | None = None
    repeats: Literal["sum", "last", "separate"] | None = None
    currency: str | None = None
    rates: tuple[tuple[str, float], ...] = ()
    """Pairs of ISO code and the value of one unit in `currency`."""


@dataclass(frozen=True)
class Decision:
    """One choice made while reading. `choice` is the field of `ImportChoices` that changes it, if any."""

    choice: str
    label: str
    value: str
    reason: str


@dataclass(frozen=True)
class SetAside:
    sheet: str
    row: int
    reason: str
    content: str


@dataclass(frozen=True)
class TotalCheck:
    """A total row of the file, beside the sum of the amounts that it covers."""

    sheet: str
    row: int
    stated: float
    found: float
    agrees: bool


@dataclass(frozen=True)
class Listing:
    """`rows_used` exceeds the number of claims where a claim's transactions were added up."""

    claims: Claims
    file_name: str
    sha256: str
    currency: str | None = None
    choices: ImportChoices = ImportChoices()
    decisions: tuple[Decision, ...] = ()
    rows_read: int = 0
    rows_used: int = 0
    hidden_rows_used: int = 0
    set_aside: tuple[SetAside, ...] = ()
    totals: tuple[TotalCheck, ...] = ()
    notices: tuple[Notice, ...] = ()
