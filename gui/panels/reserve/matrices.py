"""A triangle, its link ratios and its factors as cells to draw. Made on a worker."""

import math
from dataclasses import dataclass, replace

import numpy as np

from engine.core.arrays import FloatArray
from engine.core.formats import Kind, Missing, money
from engine.core.notices import Refusal, attempt
from engine.reserving.development import AVERAGES, Development
from engine.reserving.factors import fit_pattern, link_ratios
from engine.reserving.mack import standardised_residuals
from engine.reserving.triangle import Triangle
from gui.widgets.triangle_view import Entry, Look, Matrix

_FUTURE = Entry(look=Look.FUTURE, hint="After the valuation")
_MISSING = Entry(look=Look.MISSING, hint="Missing, which is not zero")
_HOTTEST_RESIDUAL = 2.0
_LAST = (None, 5, 3)
SELECTED_ROW = len(AVERAGES) * len(_LAST)


def amounts(triangle: Triangle, incremental: bool) -> Matrix:
    values = triangle.increments if incremental else triangle.values

    def entry(row: int, age: int) -> Entry:
        if triangle.future[row, age]:
            return _FUTURE
        value = float(values[row, age])
        if math.isnan(value):
            return _MISSING
        return Entry(value, Look.STRONG if age == triangle.reach[row] - 1 else Look.PLAIN)

    return Matrix(triangle.origins, triangle.ages, entry, Kind.MONEY, values)


@dataclass(frozen=True, eq=False)
class Factors:
    """`choices` are those of the rows of averages. `problem` is why there is no pattern."""

    ratios: Matrix
    factors: Matrix
    choices: tuple[Development, ...]
    problem: str


def _headings(triangle: Triangle) -> tuple[str, ...]:
    ages = triangle.ages
    return (*(f"{ages[step]}-{ages[step + 1]}" for step in range(len(ages) - 1)), "Tail")


def _ratios(triangle: Triangle, development: Development) -> Matrix:
    links, excluded = link_ratios(triangle, development), set(development.excluded)
    heat = np.nan_to_num(standardised_residuals(triangle, development)) / _HOTTEST_RESIDUAL

    def entry(row: int, step: int) -> Entry:
        if step == links.pairs.shape[1] or triangle.future[row, step + 1]:
            return _FUTURE
        if not links.pairs[row, step]:
            return _MISSING
        before, after = triangle.values[row, step : step + 2].tolist()
        value = float(links.ratios[row, step]) if before else Missing("from 0" if after else "0 to 0")
        move = f"{triangle.origins[row]}: from {money(before)} to {money(after)}."
        if (row, step) in excluded:
            return Entry(value, Look.STRUCK, f"{move} Excluded: click to bring it back.")
        if not links.used[row, step]:
            return Entry(value, Look.MUTED, f"{move} Not among the last {development.last}.")
        return Entry(value, Look.PLAIN, f"{move} Click to exclude it.", float(heat[row, step]))

    return Matrix(triangle.origins, _headings(triangle), entry, Kind.PARAMETER, links.ratios)


def _factor(values: FloatArray, step: int) -> float | Missing:
    return Missing("none") if math.isnan(values[step]) else float(values[step])


def factors(triangle: Triangle, development: Development) -> Factors:
    """Where the pattern is refused its factors are still shown, so that they can be mended."""
    choices = tuple(replace(development, average=key, last=last) for key in AVERAGES for last in _LAST)
    averages = [link_ratios(triangle, choice).averages for choice in choices]
    pattern, own = attempt(fit_pattern, triangle, development), link_ratios(triangle, development).averages
    steps = len(own)

    def selected(step: int) -> Entry:
        look = Look.EDITABLE | Look.STRONG
        if step == steps:
            tail = Missing("none") if isinstance(pattern, Refusal) else pattern.tail
            typed = development.tail != 1 and not development.exponential_tail
            return Entry(tail, look | Look.TYPED if typed else look, "Type a tail factor; Delete removes it.")
        if step < len(development.typed) and development.typed[step] is not None:
            return Entry(development.typed[step], look | Look.TYPED, "Typed: Delete restores the average.")
        return Entry(_factor(own, step), look, "Type a factor here, or paste a row of them.")

    def entry(row: int, step: int) -> Entry:
        if row == SELECTED_ROW:
            return selected(step)
        if row > SELECTED_ROW:
            return Entry(
                Missing("none") if isinstance(pattern, Refusal) else _factor(pattern.to_ultimate, step)
            )
        if step == steps:
            return Entry()
        look = Look.PLAIN if choices[row] == development else Look.MUTED
        return Entry(_factor(averages[row], step), look, "Double-click to use this average at every age.")

    # Short, so that twelve ages and the tail fit a small screen.
    names = (
        f"{each.average.capitalize()}, {f'last {each.last}' if each.last else 'all'}" for each in choices
    )
    shown = [*averages, *(() if isinstance(pattern, Refusal) else (pattern.to_ultimate,))]
    return Factors(
        _ratios(triangle, development),
        Matrix(
            (*names, "Selected", "To ultimate"),
            _headings(triangle),
            entry,
            Kind.PARAMETER,
            np.concatenate(shown),
        ),
        choices,
        pattern.cause if isinstance(pattern, Refusal) else "",
    )
