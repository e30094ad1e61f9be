"""Where a study's triangle comes from, and the questions that stand between the two."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from engine.core.exhibits import Column, Table
from engine.core.formats import Kind, counted
from engine.core.notices import Refusal, attempt
from engine.reserving.grid import Grid, from_grid
from engine.reserving.triangle import Measure, Triangle
from engine.reserving.valuations import (
    Cut,
    Uneven,
    Valuations,
    check_dates,
    from_valuations,
    positions,
)


@dataclass(frozen=True)
class TriangleSource:
    """Either `valuations` with their `cut`, or a `grid` with the answers about it. None is not yet asked."""

    name: str = ""
    valuations: Valuations | None = None
    cut: Cut = Cut()
    grid: Grid | None = None
    incremental: bool | None = None
    blanks: Literal["zero", "missing"] | None = None
    decimal: Literal[".", ","] | None = None
    measure: Measure = "incurred"
    """What the grid's figures are."""

    @property
    def is_empty(self) -> bool:
        return self.valuations is None and self.grid is None


class SourceQuestion(Refusal):
    """Each answer is a label and the source that it leads to. The proposed one is first."""

    def __init__(self, field: str, cause: str, answers: tuple[tuple[str, TriangleSource], ...]) -> None:
        super().__init__(f"triangle.ask_{field}", cause, field)
        self.answers = answers
        self.args = (field, cause, answers)


def open_question(source: TriangleSource) -> SourceQuestion | None:
    """The next thing that must be settled before there is a triangle."""
    if source.valuations is not None:
        uneven = attempt(check_dates, source.valuations, source.cut)
        if isinstance(uneven, Uneven):
            mended = replace(source, cut=replace(source.cut, valuation=uneven.offer))
            return SourceQuestion("valuation", uneven.cause, ((f"Value at {uneven.offer}", mended),))
    grid = source.grid
    if grid is None:
        return None
    if source.decimal is None and grid.doubtful.any():
        point, comma = (f"{each[grid.doubtful][0]:.12g}" for each in (grid.values, grid.with_comma))
        return SourceQuestion(
            "decimal",
            f"The decimal mark is in doubt. Is the first such figure {point} or {comma}?",
            ((point, replace(source, decimal=".")), (comma, replace(source, decimal=","))),
        )
    if source.incremental is None:
        answers = (
            ("Cumulative", replace(source, incremental=False)),
            ("Incremental", replace(source, incremental=True)),
        )[:: -1 if grid.looks_incremental else 1]
        return SourceQuestion(
            "incremental",
            f"Are the figures cumulative or incremental? {grid.falling:.0%} of the steps fall, "
            f"which suggests {answers[0][0].lower()}.",
            answers,
        )
    if source.blanks is None and grid.blanks.any():
        row, age = np.argwhere(grid.blanks)[0]
        return SourceQuestion(
            "blanks",
            f"The triangle has {counted(int(grid.blanks.sum()), 'blank')} above the diagonal, the first at "
            f"origin {grid.origins[row]}, age {grid.ages[age]}. Is a blank zero, or missing?",
            (("Zero", replace(source, blanks="zero")), ("Missing", replace(source, blanks="missing"))),
        )
    return None


def build_triangle(source: TriangleSource, reporting_threshold: float | None = None) -> Triangle:
    """At actual amounts. Raises a `SourceQuestion` or another `Refusal`."""
    if question := open_question(source):
        raise question
    if source.valuations is not None:
        return from_valuations(source.valuations, source.cut, reporting_threshold=reporting_threshold)
    if source.grid is None:
        raise Refusal("triangle.no_source", "There is no triangle yet: read one from a file, or paste one.")
    return from_grid(
        source.grid, bool(source.incremental), source.blanks == "zero", source.decimal == ",", source.measure
    )


def claims_behind(source: TriangleSource, row: int, age: int) -> Table:
    """The claims that make up a cell or have just left it, largest first."""
    if source.valuations is None:
        raise Refusal("triangle.no_claims", "This triangle came without claims: read valuations to see them.")
    triangle, cut = build_triangle(source), source.cut
    if not (0 <= row < len(triangle.origins) and 0 <= age < triangle.reach[row]):
        raise Refusal("triangle.future", "That cell lies after the valuation: choose an earlier one.")
    held, ids = positions(source.valuations, cut), source.valuations.ids
    amounts, shares = np.zeros((2, len(ids))), np.zeros((2, len(ids)))
    for back in (0, 1):
        holds = (held.rows == row) & (held.ages <= age - back) & (age - back < held.until)
        amounts[back, held.owners[holds]] = held.amounts[holds]
        shares[back, held.owners[holds]] = held.shares[holds]
    shown = np.flatnonzero(shares.any(axis=0))
    shown = shown[np.argsort(-amounts[0, shown], kind="stable")]
    columns = [
        Column("Claim", Kind.TEXT, ids[shown].tolist()),
        Column(cut.money.capitalize(), Kind.MONEY, amounts[0, shown]),
    ]
    kind = Kind.COUNT if cut.counts else Kind.MONEY
    if cut.counts or triangle.layered:
        columns.append(
            Column("Counted" if cut.counts else "In the layer", kind, shares[0, shown], strong=True)
        )
    columns.append(
        Column("Change", kind, (shares[0] - shares[1])[shown], "In the cell's figure, since the age before.")
    )
    title = f"Claims of {triangle.origins[row]} at {triangle.ages[age]} months"
    return Table(title, tuple(columns), note="" if len(shown) else "No claim adds to this cell.")
