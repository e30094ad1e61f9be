"""A triangle laid out in a sheet or pasted: origins down, ages across."""

from dataclasses import dataclass

import numpy as np

from engine.core.arrays import BoolArray, FloatArray, read_only
from engine.core.notices import Notice, warning
from engine.reserving.triangle import ByContent, Measure, Triangle

_FALLING = 0.4


@dataclass(frozen=True, eq=False)
class Grid(ByContent):
    """The figures as they were found, sorted, with NaN for a blank.

    `values` takes a point as the decimal mark and `with_comma` a comma. They differ only if that is in doubt.
    """

    values: FloatArray
    with_comma: FloatArray
    origins: tuple[str, ...]
    ages: tuple[str, ...]
    months: int = 12
    years: tuple[int, ...] = ()
    notices: tuple[Notice, ...] = ()

    def __post_init__(self) -> None:
        read_only(self.values)
        read_only(self.with_comma)

    @property
    def doubtful(self) -> BoolArray:
        doubtful: BoolArray = (self.values != self.with_comma) & ~np.isnan(self.values)
        return doubtful

    @property
    def reach(self) -> tuple[int, ...]:
        """How many ages of each row lie on or before the valuation diagonal."""
        height, width = self.values.shape
        rows, ages = np.nonzero(np.nan_to_num(self.values))
        # The youngest origin has at least its first age. Zeros prove nothing: they pad the future.
        diagonal = max(height - 1, int((rows + ages).max(initial=0)))
        return tuple(min(width, diagonal - row + 1) for row in range(height))

    @property
    def past(self) -> BoolArray:
        past: BoolArray = np.arange(len(self.ages)) < np.array(self.reach)[:, None]
        return past

    @property
    def blanks(self) -> BoolArray:
        return np.logical_and(self.past, np.isnan(self.values))

    @property
    def falling(self) -> float:
        """The share of steps from one age to the next that go down."""
        steps = np.diff(np.where(self.past, self.values, np.nan), axis=1)
        return float((steps < 0).sum() / max(1, (~np.isnan(steps)).sum()))

    @property
    def looks_incremental(self) -> bool:
        return self.falling > _FALLING


def from_grid(
    grid: Grid, incremental: bool, blanks_are_zero: bool, comma: bool = False, measure: Measure = "incurred"
) -> Triangle:
    values = np.where(grid.past, grid.with_comma if comma else grid.values, np.nan)
    if blanks_are_zero:
        values[grid.blanks] = 0.0
    if incremental:
        values = np.round(values.cumsum(axis=1), 9)
    notices = list(grid.notices)
    if incremental != grid.looks_incremental and not incremental:
        notices.append(
            warning(
                "triangle.falls",
                f"{grid.falling:.0%} of the steps fall, as increments do: check that this is cumulative.",
            )
        )
    if incremental and not grid.looks_incremental and grid.past[:, 1:].sum() >= 6:
        notices.append(
            warning(
                "triangle.rises",
                f"Only {grid.falling:.0%} of the steps fall, as in a cumulative triangle: "
                "check that these are increments, or they are added up twice.",
            )
        )
    if grid.reach[-1] > 1 and not np.nan_to_num(values[-1, grid.reach[-1] - 1]):
        notices.append(
            warning(
                "triangle.diagonal",
                f"A figure lies beyond the diagonal that ends at origin {grid.origins[-1]}, so the valuation "
                "was taken to be later: check for a stray cell.",
            )
        )
    width = max(grid.reach)
    return Triangle(
        values[:, :width].copy(), grid.origins, grid.ages[:width], grid.reach, grid.months, grid.years,
        measure, notices=tuple(notices),
    )  # fmt: skip
