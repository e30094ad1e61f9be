"""A cumulative triangle. Zero is data, and NaN is a cell that is missing or still in the future."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Literal

import numpy as np

from engine.core.arrays import BoolArray, FloatArray, IntArray, read_only
from engine.core.notices import Notice, Refusal

Measure = Literal["incurred", "paid", "count"]

PERIODS = {12: "year", 6: "half-year", 3: "quarter", 1: "month"}
MOST_PERIODS = 600


class ByContent:
    """Makes a dataclass that holds arrays equal and hashed by what it holds, so that it can key a cache."""

    @cached_property
    def digest(self) -> str:
        digest = hashlib.sha256()
        for field in fields(self):  # type: ignore[arg-type]
            value = getattr(self, field.name)
            if not isinstance(value, np.ndarray):
                digest.update(repr(value).encode())
            elif value.dtype.kind == "T":
                digest.update("\0".join(value.tolist()).encode())
            else:
                digest.update(repr(value.shape).encode() + value.tobytes())
        return digest.hexdigest()

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, type(self)) and self.digest == other.digest)

    def __hash__(self) -> int:
        return hash(self.digest)


@dataclass(frozen=True, eq=False)
class Triangle(ByContent):
    """`values` has a row an origin, oldest first, and a column an age. Every row has a value."""

    values: FloatArray
    origins: tuple[str, ...]
    ages: tuple[str, ...]
    reach: tuple[int, ...]
    """By row, how many ages lie on or before the valuation. A NaN among those is missing."""
    months: int = 12
    """The length of a period."""
    years: tuple[int, ...] = ()
    """Each origin's calendar year; empty if the origins are not dated."""
    measure: Measure = "incurred"
    layered: bool = False
    notices: tuple[Notice, ...] = ()

    def __post_init__(self) -> None:
        read_only(self.values)
        if self.values.shape != (len(self.origins), len(self.ages)) or len(self.reach) != len(self.origins):
            raise ValueError("the labels do not match the values")
        for origin, known in zip(self.origins, self.known, strict=True):
            if not known.any():
                raise Refusal(
                    "triangle.empty_row", f"Origin {origin} has no value: enter 0 if it has no claims."
                )

    @classmethod
    def of_rows(cls, rows: Sequence[Sequence[float | None]], incremental: bool = False) -> "Triangle":
        """Each row as long as it is known, with None for a missing cell. Labels count from 1."""
        if not any(map(len, rows)):
            raise Refusal("triangle.empty", "The triangle has no values.")
        values = np.full((len(rows), max(map(len, rows))), np.nan)
        for place, row in enumerate(rows):
            values[place, : len(row)] = np.array(row, np.float64)
        origins, ages = (tuple(str(n + 1) for n in range(size)) for size in values.shape)
        return cls(values.cumsum(axis=1) if incremental else values, origins, ages, tuple(map(len, rows)))

    @cached_property
    def known(self) -> BoolArray:
        return read_only(np.logical_not(np.isnan(self.values)))

    @cached_property
    def future(self) -> BoolArray:
        future: BoolArray = np.arange(len(self.ages)) >= np.array(self.reach)[:, None]
        return read_only(future)

    @cached_property
    def missing(self) -> BoolArray:
        return read_only(~self.known & ~self.future)

    @cached_property
    def last(self) -> IntArray:
        """Each row's last known age, counted from 0."""
        return read_only(np.asarray(len(self.ages) - 1 - self.known[:, ::-1].argmax(axis=1), np.int64))

    @cached_property
    def latest(self) -> FloatArray:
        return read_only(self.values[np.arange(len(self.origins)), self.last])

    @property
    def increments(self) -> FloatArray:
        return np.diff(self.values, axis=1, prepend=0.0)

    @property
    def period(self) -> str:
        return PERIODS[self.months]

    @property
    def reserve_name(self) -> str:
        return {"incurred": "IBNR", "paid": "Unpaid", "count": "IBNYR"}[self.measure]

    def rows(self) -> list[list[float | None]]:
        """The inverse of `of_rows`."""
        return [
            [None if np.isnan(value) else value for value in row[:reach]]
            for row, reach in zip(self.values.tolist(), self.reach, strict=True)
        ]


def period_label(month: int, months: int) -> str:
    """The period that holds a month, which counts from January of year 0."""
    year, part = month // 12, month % 12 // months + 1
    return {12: f"{year}", 6: f"{year} H{part}", 3: f"{year} Q{part}", 1: f"{year}-{part:02}"}[months]
