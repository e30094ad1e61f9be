"""How far each layer's price moves on other reasonable choices: the table, the tornado and the warnings."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from engine.core.exhibits import Axis, Bars, Column, Plot, Role, Table
from engine.core.formats import Kind, Missing, short_money
from engine.core.notices import Notice, Refusal, distinct, info, warning

Measure = Literal["premium", "loss"]
MEASURES: dict[Measure, str] = {"premium": "Up-front premium", "loss": "Model loss"}

Priced = float | Refusal

_LARGEST_MOVE = 0.25
_LARGEST_STEP = 0.2


def checked_step(step: float) -> float:
    if not 0 < step <= _LARGEST_STEP:
        cause = f"The step in inflation must be above 0% and at most {_LARGEST_STEP:.0%}: type it like 1%."
        raise Refusal("sensitivity.step", cause, "inflation_step")
    return step


def checked_young_years(count: int) -> int:
    if count < 1:
        raise Refusal("sensitivity.years", "At least 1 year must be left out: type 1 or more.", "young_years")
    return count


@dataclass(frozen=True)
class SensitivityChoices:
    measure: Measure = "premium"
    inflation_step: float = 0.01
    young_years: int = 2


@dataclass(frozen=True, eq=False)
class Scenario:
    """One choice changed, and each layer's figure then. `detail` says how to repeat it by hand."""

    name: str
    detail: str
    figures: tuple[Priced, ...]


@dataclass(frozen=True, eq=False)
class Sensitivity:
    measure: Measure
    layers: tuple[str, ...]
    chosen: Scenario
    scenarios: tuple[Scenario, ...]

    @property
    def rows(self) -> tuple[Scenario, ...]:
        return (self.chosen, *self.scenarios)


def shown(figure: Priced) -> float | Missing:
    if not isinstance(figure, Refusal):
        return figure
    return Missing("infinite" if figure.code == "price.infinite_mean" else "not priced")


def change(before: Priced, after: Priced) -> float | Missing:
    """As a share of `before`."""
    if isinstance(before, Refusal) or isinstance(after, Refusal):
        return Missing("–")
    if before == 0:
        return Missing("from 0" if after else "–")
    return after / before - 1


def refusal_notes(name: str, figures: Sequence[Priced]) -> list[Notice]:
    causes = (each.cause for each in figures if isinstance(each, Refusal))
    return [info("sensitivity.not_priced", f"{name}: {cause}", name) for cause in causes]


def _notes(found: Sensitivity, places: Sequence[int]) -> list[Notice]:
    """A layer that has no price as chosen says why once, not on every row."""
    priced = [at for at in places if not isinstance(found.chosen.figures[at], Refusal)]
    notes = refusal_notes(found.chosen.name, [found.chosen.figures[at] for at in places])
    for each in found.scenarios:
        notes += refusal_notes(each.name, [each.figures[at] for at in priced])
    return notes


def sensitivity_table(found: Sensitivity, unit: str, warnings: Sequence[Notice] = ()) -> Table:
    columns = [
        Column("Choice", Kind.TEXT, [each.name for each in found.rows]),
        Column("Tried", Kind.TEXT, [each.detail for each in found.rows]),
    ]
    for at, layer in enumerate(found.layers):
        moves = [change(found.chosen.figures[at], each.figures[at]) for each in found.scenarios]
        columns += [
            Column(layer, Kind.MONEY, [shown(each.figures[at]) for each in found.rows]),
            Column("Change", Kind.PERCENT, [Missing("–"), *moves], f"Of {layer}, from as chosen.", True),
        ]
    note = (
        f"{MEASURES[found.measure]} at 100%{f', in {unit}' if unit else ''}. Each row changes one choice, "
        "then refits and reprices. The changes do not add up."
    )
    notices = distinct((*warnings, *_notes(found, range(len(found.layers)))))
    return Table("Sensitivity by layer", tuple(columns), note=note, notices=notices)


def tornado_plot(found: Sensitivity, at: int) -> Plot:
    """The largest move is at the top."""
    before, layer = found.chosen.figures[at], found.layers[at]
    if isinstance(before, Refusal):
        raise before
    moves = [(each.name, change(before, each.figures[at])) for each in found.scenarios]
    drawn = sorted(((n, m) for n, m in moves if not isinstance(m, Missing)), key=lambda pair: abs(pair[1]))
    if not drawn:
        cause = f"{layer} prices at 0, or under no other choice, so nothing is drawn: see the table."
        raise Refusal("sensitivity.nothing_to_draw", cause)
    places, sizes = np.arange(len(drawn), dtype=float), np.array([size for _, size in drawn])
    sides = (("Cheaper", sizes < 0, 0), ("Dearer", sizes >= 0, 1))
    left_out = [name for name, move in moves if isinstance(move, Missing)]
    text = f"Not drawn, for want of a finite price: {'; '.join(left_out)}."
    return Plot(
        f"What moves {layer}",
        Axis(f"Change in {MEASURES[found.measure].lower()} from {short_money(before)}", Kind.PERCENT),
        Axis("Choice", Kind.TEXT, categories=tuple(name for name, _ in drawn)),
        tuple(
            Bars(name, places[side], sizes[side], 0.7, role=Role.FITTED, slot=slot, horizontal=True)
            for name, side, slot in sides
            if side.any()
        ),
        "The longest bars are the choices that most need defending.",
        (info("sensitivity.not_drawn", text, layer),) if left_out else (),
    )


def _far_moves(loss: Priced, others: Sequence[tuple[str, Priced]]) -> str:
    """Those of the other losses that are over 25% away, in words. An infinite one is."""
    if isinstance(loss, Refusal):
        return ""
    far = []
    for words, other in others:
        if isinstance(other, Refusal) and other.code != "price.infinite_mean":
            continue
        value = math.inf if isinstance(other, Refusal) else other
        if abs(value - loss) > _LARGEST_MOVE * loss:
            far.append(f"{short_money(value)} {words}")
    return f"has a model loss of {short_money(loss)}, but {' and '.join(far)}" if far else ""


def unsteady_warnings(
    layer: str, loss: Priced, thresholds: Sequence[tuple[str, Priced]], tails: Sequence[tuple[str, Priced]]
) -> list[Notice]:
    """Each other loss comes with the words that follow its amount."""
    tests = (
        ("price.rests_on_threshold", thresholds, "check the threshold in Tail, or load for the doubt"),
        ("price.rests_on_family", tails, "compare the two in Fit, or load for the doubt"),
    )
    return [
        warning(code, f"{layer} {moves}: {cure}.", layer)
        for code, others, cure in tests
        if (moves := _far_moves(loss, others))
    ]
