"""Every claim of a listing in one table, with whether it is used and why not."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal, overload

import numpy as np

from engine.claims.as_if import AsIf
from engine.claims.basis import Basis
from engine.claims.claims import UNDATED, Claims
from engine.claims.selection import matches
from engine.core.arrays import BoolArray, IntArray
from engine.core.exhibits import Column, Table
from engine.core.formats import Cell, Kind, Missing, counted, in_unit
from engine.core.notices import Refusal

Order = Literal["largest", "smallest", "latest", "earliest", "listed"]
_SLICE = 20_000


@dataclass(frozen=True, eq=False)
class Register:
    """`positions` lead from the table's rows to the listing, and `exclusions` from there to claim keys."""

    table: Table
    claims: Claims
    positions: IntArray
    exclusions: dict[int, str]
    unmatched: tuple[str, ...]
    used: int

    @property
    def summary(self) -> str:
        found = f"{len(self.positions):,} found; " if len(self.positions) < len(self.claims) else ""
        return f"{found}{self.used:,} of {counted(len(self.claims), 'claim')} used"

    def same_rows(self, other: "Register") -> bool:
        return self.claims is other.claims and np.array_equal(self.positions, other.positions)


class _Cells(Sequence[Cell]):
    """Cells made only when they are looked at."""

    def __init__(self, positions: IntArray, cell: Callable[[int], Cell]) -> None:
        self._positions = positions
        self._cell = cell

    def __len__(self) -> int:
        return len(self._positions)

    @overload
    def __getitem__(self, index: int) -> Cell: ...

    @overload
    def __getitem__(self, index: slice) -> Sequence[Cell]: ...

    def __getitem__(self, index: int | slice) -> Cell | Sequence[Cell]:
        if isinstance(index, slice):
            return _Cells(self._positions[index], self._cell)
        return self._cell(int(self._positions[index]))


def ordered(claims: Claims, order: Order) -> IntArray:
    """Ties keep the listing's order, and undated claims come last."""
    if order == "listed":
        return np.arange(len(claims))
    if order in ("largest", "smallest"):
        return np.argsort(-claims.amounts if order == "largest" else claims.amounts, kind="stable")
    sign = -1 if order == "latest" else 1
    keys = [sign * claims.years, ~claims.dated]
    if len(claims.dates):
        keys.insert(0, sign * np.where(np.isnat(claims.dates), 0, claims.dates.astype(np.int64)))
    return np.lexsort(keys)


def containing(claims: Claims, text: str) -> BoolArray:
    """Claims with the text, in any case, in their id, date, line, status or description."""
    wanted = text.strip().casefold()
    found = np.full(len(claims), not wanted)
    if not wanted:
        return found
    columns: list[np.ndarray] = [claims.ids, claims.lines, claims.statuses, claims.descriptions]
    if wanted.replace("-", "").isdigit():
        columns += [claims.dates if len(claims.dates) else claims.years]
        columns += [] if len(claims.ids) else [claims.rows]
    for column in columns:
        for start in range(0, len(column), _SLICE):
            cells = column[start : start + _SLICE].tolist()
            found[start : start + _SLICE] |= [wanted in str(cell).casefold() for cell in cells]
    return found


def register(claims: Claims, basis: Basis, as_if: AsIf | Refusal, positions: IntArray, unit: str) -> Register:
    """The claims at `positions`. They are listed even while the basis is refused."""
    selection = basis.selection
    found = {exclusion: matches(claims, exclusion.claim).tolist() for exclusion in selection.exclusions}
    excluded = {at: exclusion for exclusion, places in found.items() for at in places}
    years_out = {terms.year: terms.left_out for terms in basis.year_terms if terms.left_out}
    restated, censored = np.full(len(claims), np.nan), np.zeros(len(claims), dtype=bool)
    if isinstance(as_if, AsIf):
        restated[as_if.positions], censored[as_if.positions] = as_if.amounts, as_if.censored

    def use(at: int) -> Cell:
        year = int(claims.years[at])
        if not np.isnan(restated[at]):
            return "Yes"
        if at in excluded:
            return Missing(f"Excluded: {excluded[at].reason}")
        if len(claims.lines) and claims.lines[at] in selection.lines_out:
            return Missing("Line left out")
        if len(claims.statuses) and claims.statuses[at] in selection.statuses_out:
            return Missing("Status left out")
        if year != UNDATED and basis.years and not basis.years[0] <= year <= basis.years[1]:
            return Missing("Outside the years")
        if year in years_out:
            return Missing(f"Year left out: {years_out[year]}")
        if isinstance(as_if, Refusal):
            return Missing("Basis incomplete")
        if year != UNDATED and year not in as_if.period:
            return Missing("Outside the years")
        return Missing("Under the reporting threshold")

    def name(at: int) -> Cell:
        return str(claims.ids[at] if len(claims.ids) else "") or f"Row {claims.rows[at]}"

    def when(at: int) -> Cell:
        if len(claims.dates) and not np.isnat(claims.dates[at]):
            return str(claims.dates[at])
        return None if claims.years[at] == UNDATED else str(claims.years[at])

    def texts(heading: str, values: np.ndarray) -> list[Column]:
        return [Column(heading, Kind.TEXT, _Cells(positions, values.__getitem__))] if len(values) else []

    columns = (
        Column("Claim", Kind.TEXT, _Cells(positions, name)),
        Column("Date", Kind.TEXT, _Cells(positions, when)),
        *texts("Line", claims.lines),
        *texts("Status", claims.statuses),
        Column(in_unit("Amount", unit), Kind.MONEY, claims.amounts[positions], "As listed."),
        Column(in_unit("As-if", unit), Kind.MONEY, restated[positions], "At the treaty year's terms."),
        Column("Used", Kind.TEXT, _Cells(positions, use)),
        Column(
            "Censored",
            Kind.TEXT,
            _Cells(positions, lambda at: "Yes" if censored[at] else None),
            "Known only to cost at least its amount.",
        ),
        *texts("Description", claims.descriptions),
    )
    return Register(
        Table("Claims", columns),
        claims,
        positions,
        {at: exclusion.claim for at, exclusion in excluded.items()},
        tuple(exclusion.claim for exclusion, places in found.items() if not places),
        len(as_if.amounts) if isinstance(as_if, AsIf) else 0,
    )
