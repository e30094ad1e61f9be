"""The adjustment coefficient under dependence between periods, as tables and plots."""

import math
from collections.abc import Sequence

import numpy as np

from engine.core.arrays import FloatArray
from engine.core.exhibits import Axis, Band, Column, Line, Marker, Plot, Points, Role, Table
from engine.core.formats import Cell, Kind, Missing, money, percent
from engine.core.notices import Notice, Refusal
from engine.ruin.dependence.series import BlockEstimate, default_block

ESTIMATE = "Adjustment coefficient of the series"
BY_BLOCK = "Coefficient against block length"
SERIES = "Claims less premium by period"
MODELS = "Adjustment coefficient by model"
BY_STRENGTH = "Coefficient against strength of dependence"

_MOST_POINTS = 2000


def _capital(coefficient: float, target: float) -> Cell:
    """To two digits, since it is only an order of magnitude."""
    return float(f"{-math.log(target) / coefficient:.2g}") if coefficient > 0 else Missing("no limit")


def _capital_column(cells: Sequence[Cell]) -> Column:
    return Column("Rough capital", Kind.MONEY, cells, "The capital at which exp(-w x capital) is the target.")


def _rough(target: float) -> str:
    return f"Capital is for a {percent(target)} chance of ruin ever: an order of magnitude, not a bound."


def estimate_table(
    found: BlockEstimate, premium: float | None, target: float, notices: tuple[Notice, ...]
) -> Table:
    low, high = found.interval
    charged = "" if premium is None else f" The premium, {money(premium)} a period, is taken as known."
    columns = (
        Column("", Kind.TEXT, ["Estimate", "95% from", "95% to"]),
        Column("Coefficient w", Kind.PARAMETER, [found.coefficient, low, high], strong=True),
        _capital_column([_capital(each, target) for each in (found.coefficient, high, low)]),
    )
    note = (
        f"From {found.blocks:,} blocks of length {found.block:,}, {found.losses:,} with a loss.{charged} "
        f"The interval leaves out the bias, which is upwards. {_rough(target)}"
    )
    return Table(ESTIMATE, columns, across=True, note=note, notices=(*notices, *found.notices))


def block_plot(estimates: Sequence[BlockEstimate], periods: int, chosen: int | None) -> Plot:
    blocks = np.array([each.block for each in estimates], dtype=np.float64)
    low, high = np.array([each.interval for each in estimates]).T
    series = (
        Band("95% interval", blocks, low, high),
        Points("Estimate", blocks, np.array([each.coefficient for each in estimates]), Role.FITTED),
        Marker("Length used", chosen or default_block(periods)),
    )
    help = (
        "Short blocks miss the dependence and long ones leave few losses. Both overstate the coefficient, "
        "which is the unsafe side, so look for the trough."
    )
    return Plot(BY_BLOCK, Axis("Periods in a block", Kind.COUNT), Axis("w", Kind.PARAMETER), series, help)


def series_plot(series: FloatArray) -> Plot:
    """A long series keeps the highest and lowest value of each stretch."""
    places = np.arange(len(series))
    if len(series) > _MOST_POINTS:
        parts = np.array_split(places, _MOST_POINTS // 2)
        places = np.unique([(part[series[part].argmin()], part[series[part].argmax()]) for part in parts])
    line = Line("Result", (places + 1).astype(np.float64), series[places], Role.OBSERVED, jagged=True)
    return Plot(
        SERIES,
        Axis("Period", Kind.COUNT),
        Axis("Claims less premium", Kind.MONEY),
        (line, Marker("Break-even", 0.0, "y")),
        "The estimate assumes a series with no trend. Runs of bad periods lower the coefficient.",
    )


def models_table(
    rows: Sequence[tuple[str, float | Refusal, float | Refusal]], target: float, notices: tuple[Notice, ...]
) -> Table:
    """Each row is a model's name, its coefficient, and the coefficient without the dependence."""
    refused = Missing("none")
    found = [each for _, each, _ in rows]
    columns = (
        Column("Model", Kind.TEXT, [name for name, _, _ in rows]),
        Column(
            "Coefficient w",
            Kind.PARAMETER,
            [refused if isinstance(w, Refusal) else w for w in found],
            strong=True,
        ),
        Column(
            "If independent", Kind.PARAMETER, [refused if isinstance(w, Refusal) else w for _, _, w in rows]
        ),
        _capital_column([refused if isinstance(w, Refusal) else _capital(w, target) for w in found]),
    )
    causes = {each.cause: each.notice() for each in found if isinstance(each, Refusal)}
    note = (
        "Exact for the scenario's law of claims. The ARMA model has one claim a period; the others have a "
        f"Poisson number. {_rough(target)}"
    )
    return Table(MODELS, columns, note=note, notices=(*notices, *causes.values()))


def strength_plot(strengths: FloatArray, curves: dict[str, FloatArray]) -> Plot:
    return Plot(
        BY_STRENGTH,
        Axis("Coefficient of the last period, or chance that a claim recurs", Kind.PARAMETER),
        Axis("w", Kind.PARAMETER),
        tuple(Line(name, strengths, curve, slot=slot) for slot, (name, curve) in enumerate(curves.items())),
        "Half the coefficient means twice the capital for the same remote chance of ruin.",
    )
