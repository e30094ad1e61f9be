"""From last year's price to this year's, one cause at a time."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.core.exhibits import Axis, Bars, Column, Plot, Role, Table
from engine.core.formats import Kind, Missing
from engine.core.notices import Notice, Refusal, distinct, info
from engine.pricing.layer import Layer
from engine.pricing.sensitivity import MEASURES, Measure, Priced, shown

STEPS = {
    "Data": "listing, years, development",
    "Index": "price level, treaty year",
    "Exposure": "by year, and next year's",
    "Model": "threshold, law, counts",
    "Terms": "cover and annual terms",
    "Loadings": "selection, load, costs",
}
ROWS = ("Last year", *STEPS, "This year")


@dataclass(frozen=True, eq=False)
class LayerBridge:
    """`levels` are last year's figure, then the figure after each step. A layer not yet or no longer bought
    stands at 0."""

    name: str
    was: str
    levels: tuple[Priced, ...]

    @property
    def amounts(self) -> tuple[float | Missing, ...]:
        """One for each of `ROWS`. A step that cannot be priced on its own is counted with the next."""
        start, end = self.levels[0], self.levels[-1]
        if isinstance(start, Refusal) or isinstance(end, Refusal):
            return (shown(start), *[Missing("–")] * len(STEPS), shown(end))
        moves: list[float | Missing] = []
        reached = start
        for level in self.levels[1:]:
            moves.append(Missing("with next") if isinstance(level, Refusal) else level - reached)
            reached = reached if isinstance(level, Refusal) else level
        return (start, *moves, end)

    @property
    def shares(self) -> tuple[float | Missing, ...]:
        """Each step, then all of them, as a share of last year's figure."""
        start, *moves, end = self.amounts
        if isinstance(start, Missing) or isinstance(end, Missing) or start == 0:
            return (Missing("–"),) * len(ROWS)
        steps = (Missing("–") if isinstance(move, Missing) else move / start for move in moves)
        return (Missing("–"), *steps, end / start - 1)

    @property
    def notices(self) -> list[Notice]:
        notes = [info("bridge.matched", f"{self.name} {self.was}.", self.name)] if self.was else []
        for row, level in zip(ROWS, self.levels, strict=False):
            if isinstance(level, Refusal):
                notes.append(info("bridge.not_priced", f"{row} has no price of its own: {level.cause}", row))
                break
        return notes


def matched(old: Sequence[Layer], new: Sequence[Layer]) -> dict[int, int]:
    """For each new layer, the place of the old one that it continues: those that share most cover first."""

    def likeness(pair: tuple[int, int]) -> tuple[bool, bool, float]:
        a, b = new[pair[0]], old[pair[1]]
        return a == b, a.name == b.name, min(a.top, b.top) - max(a.retention, b.retention)

    found: dict[int, int] = {}
    pairs = [(at, was) for at in range(len(new)) for was in range(len(old))]
    for at, was in sorted(pairs, key=likeness, reverse=True):
        if likeness((at, was))[2] > 0 and at not in found and was not in found.values():
            found[at] = was
    return found


def bridge_table(bridges: Sequence[LayerBridge], measure: Measure, unit: str) -> Table:
    columns = [Column("Step", Kind.TEXT, ROWS), Column("Covers", Kind.TEXT, ["", *STEPS.values(), ""])]
    for each in bridges:
        columns += [
            Column(each.name, Kind.MONEY, each.amounts),
            Column("Change", Kind.PERCENT, each.shares, f"As a share of last year's {each.name}.", True),
        ]
    note = (
        f"{MEASURES[measure]} at 100%{f', in {unit}' if unit else ''}. Each step keeps the changes above it, "
        "so the steps add up; another order would share the total differently."
    )
    notices = distinct(notice for each in bridges for notice in each.notices)
    return Table("Renewal bridge", tuple(columns), note=note, notices=notices)


def steps_plot(bridges: Sequence[LayerBridge]) -> Plot:
    """Every layer's steps side by side, as shares of last year's figure."""
    series = []
    for slot, each in enumerate(bridges):
        shares = np.array([np.nan if isinstance(share, Missing) else share for share in each.shares[1:]])
        if np.isfinite(shares).any():
            series.append(
                Bars(each.name, np.arange(len(shares), dtype=float), shares, role=Role.FITTED, slot=slot)
            )
    return Plot(
        "What changed since last year",
        Axis("Step", Kind.TEXT, categories=(*STEPS, "In all")),
        Axis("Share of last year's figure", Kind.PERCENT),
        tuple(series),
    )


def bridge_plot(bridge: LayerBridge, measure: Measure) -> Plot:
    for level in (bridge.levels[0], bridge.levels[-1]):
        if isinstance(level, Refusal):
            raise level
    amounts = np.array([0.0 if isinstance(each, Missing) else each for each in bridge.amounts])
    places, tops = np.arange(1.0, len(STEPS) + 1), np.cumsum(amounts[:-1])
    moves = amounts[1:-1]
    series = [Bars("Price", np.array([0.0, len(ROWS) - 1]), amounts[[0, -1]], 0.7)]
    for name, side, slot in (("Cheaper", moves < 0, 0), ("Dearer", moves > 0, 1)):
        if side.any():
            series.append(Bars(name, places[side], tops[1:][side], 0.7, tops[:-1][side], Role.FITTED, slot))
    return Plot(
        f"{bridge.name} since last year",
        Axis("Step", Kind.TEXT, categories=ROWS),
        Axis(MEASURES[measure], Kind.MONEY),
        tuple(series),
        "Each bar starts where the one before it ends.",
    )
