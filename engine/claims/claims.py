"""The claims themselves: parallel read-only arrays, equal and hashed by content."""

import hashlib
from dataclasses import dataclass, field, fields
from functools import cached_property

import numpy as np

from engine.core.arrays import BoolArray, DateArray, FloatArray, IntArray, TextArray, read_only

UNDATED = 0


def _no_text() -> TextArray:
    return np.empty(0, dtype=np.dtypes.StringDType())


@dataclass(frozen=True, eq=False)
class Claims:
    """One entry a claim, in file order and in whole currency units.

    A column that the listing lacks is an empty array. Where one claim lacks a value it has `UNDATED`, NaT,
    NaN or "".
    """

    amounts: FloatArray
    years: IntArray
    rows: IntArray
    sheets: TextArray = field(default_factory=_no_text)
    dates: DateArray = field(default_factory=lambda: np.array([], dtype="datetime64[D]"))
    ids: TextArray = field(default_factory=_no_text)
    descriptions: TextArray = field(default_factory=_no_text)
    lines: TextArray = field(default_factory=_no_text)
    statuses: TextArray = field(default_factory=_no_text)
    events: TextArray = field(default_factory=_no_text)
    limits: FloatArray = field(default_factory=lambda: np.array([]))
    sums_insured: FloatArray = field(default_factory=lambda: np.array([]))

    def __post_init__(self) -> None:
        for column in fields(self):
            values = read_only(getattr(self, column.name))
            required = column.name in ("amounts", "years", "rows")
            if values.ndim != 1 or (len(values) != len(self) and (required or len(values))):
                raise ValueError(f"{column.name} does not have one entry a claim")

    def __len__(self) -> int:
        return len(self.amounts)

    @cached_property
    def digest(self) -> str:
        digest = hashlib.sha256()
        for column in fields(self):
            values = getattr(self, column.name)
            digest.update(f"{column.name}:{len(values)}".encode())
            if values.dtype.kind != "T":
                digest.update(values.tobytes())
                continue
            # In slices, so that the window's thread gets its turn between them.
            for start in range(0, len(values), 50_000):
                digest.update("\0".join(values[start : start + 50_000].tolist()).encode())
        return digest.hexdigest()

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, Claims) and self.digest == other.digest)

    def __hash__(self) -> int:
        return hash(self.digest)

    @property
    def dated(self) -> BoolArray:
        return np.not_equal(self.years, UNDATED)

    @cached_property
    def period(self) -> tuple[int, int] | None:
        """The first and last year with a claim."""
        years = self.years[self.dated]
        return (int(years.min()), int(years.max())) if len(years) else None

    def name(self, index: int) -> str:
        """How a person would find this claim in the listing."""
        name = (self.ids[index] if len(self.ids) else "") or f"Row {self.rows[index]}"
        return str(name) if self.years[index] == UNDATED else f"{name} ({self.years[index]})"
