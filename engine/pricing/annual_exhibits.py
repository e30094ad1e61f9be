"""The annual loss as a headline, tables and plots."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from engine.core.exhibits import Axis, Bars, Column, Figure, Headline, Line, Marker, Plot, Role, Series, Table
from engine.core.formats import Cell, Kind, Missing, in_unit, money, percent, plain
from engine.core.notices import Notice, Refusal, info
from engine.core.typed import percent_text
from engine.pricing.annual_figures import AnnualFigures, Estimate

_BARS = 60
_VAR = "The smallest annual loss that is not passed with this chance."
_TVAR = "The mean loss of the worst years beyond this level."
_ERROR = "The standard error of the simulation."


@dataclass(frozen=True, eq=False)
class AnnualResult:
    """`figures` by one `method`. Their amounts times `growth` are what is paid; `points` are as paid."""

    subject: str
    method: str
    figures: AnnualFigures
    levels: tuple[float, ...]
    points: tuple[float, ...]
    growth: float = 1.0
    unit: str = ""
    notices: tuple[Notice, ...] = ()

    def paid(self, amounts: Sequence[Estimate]) -> list[Estimate]:
        return [each if isinstance(each, Missing) else each * self.growth for each in amounts]

    @property
    def axis(self) -> Axis:
        return Axis(in_unit("Annual loss", self.unit), Kind.MONEY)


def headline(result: AnnualResult) -> Headline:
    figures, level, errors = result.figures, result.levels[-1], result.figures.errors
    mean, sd, var, tvar = result.paid((figures.mean, figures.sd, figures.quantiles[-1], figures.tvars[-1]))
    period = plain(1 / (1 - level), 4)
    beyond = "the most that is paid in a year" if var == tvar else "mean beyond the VaR"
    details = [result.subject, f"1 year in {period}", beyond]
    if errors:
        details = [
            each.reason if isinstance(each, Missing) else f"standard error {money(each)}"
            for each in result.paid((errors.mean, errors.quantiles[-1], errors.tvars[-1]))
        ]
    return Headline(
        (
            Figure("Mean annual loss", mean, Kind.MONEY, details[0]),
            Figure("Standard deviation", sd, Kind.MONEY),
            Figure(f"VaR {percent_text(level)}", var, Kind.MONEY, details[1]),
            Figure(f"TVaR {percent_text(level)}", tvar, Kind.MONEY, details[2]),
        ),
        (*figures.notices, *result.notices),
    )


def _note(result: AnnualResult) -> str:
    return (
        f"{result.subject}. {result.method}: {result.figures.basis}. "
        "The model is taken as known: the error of its parameters is not included."
    )


def risk_table(result: AnnualResult) -> Table:
    figures = result.figures
    columns = [
        Column("Level", Kind.TEXT, [percent_text(level) for level in result.levels]),
        Column("Return period (years)", Kind.NUMBER, [1 / (1 - level) for level in result.levels]),
        Column("VaR", Kind.MONEY, result.paid(figures.quantiles), _VAR, strong=True),
        Column("TVaR", Kind.MONEY, result.paid(figures.tvars), _TVAR, strong=True),
    ]
    if errors := figures.errors:
        columns.insert(3, Column("Error of VaR", Kind.MONEY, result.paid(errors.quantiles), _ERROR))
        columns.append(Column("Error of TVaR", Kind.MONEY, result.paid(errors.tvars), _ERROR))
    return Table("VaR and TVaR", tuple(columns), note=_note(result))


def stop_loss_table(result: AnnualResult) -> Table:
    if not result.points:
        raise Refusal(
            "annual.no_points", "Type some amounts to see how often and by how much they are passed."
        )
    figures = result.figures
    columns = [
        Column("Amount", Kind.MONEY, result.points),
        Column("Chance of more", Kind.PROBABILITY, [1 - each for each in figures.cdfs]),
        Column("Stop loss", Kind.MONEY, result.paid(figures.stop_losses), "The mean loss above the amount."),
    ]
    if errors := figures.errors:
        columns.insert(2, Column("Error of chance", Kind.PERCENT, errors.cdfs, _ERROR))
        columns.append(Column("Error of stop loss", Kind.MONEY, result.paid(errors.stop_losses), _ERROR))
    return Table("Stop loss", tuple(columns), note=_note(result))


def comparison(results: Mapping[str, AnnualResult | Refusal], levels: Sequence[float]) -> Table:
    """One row a method. Why one is refused, or to be doubted, is said in the note."""
    headings = ["Mean", "Std deviation"]
    headings += [f"{name} {percent_text(level)}" for name in ("VaR", "TVaR") for level in levels]
    rows: list[Sequence[Cell]] = []
    remarks = []
    for name, result in results.items():
        if isinstance(result, Refusal):
            rows.append([Missing("refused")] * len(headings))
            remarks.append(info(result.code, result.cause, name))
            continue
        figures = result.figures
        rows.append(result.paid((figures.mean, figures.sd, *figures.quantiles, *figures.tvars)))
        doubts = (each for each in figures.notices if each.code != "annual.approximate")
        remarks += [info(each.code, f"{name}: {each.text}", name) for each in doubts]
    columns = (Column(heading, Kind.MONEY, [row[at] for row in rows]) for at, heading in enumerate(headings))
    note = " ".join(each.text for each in remarks)
    return Table("Methods compared", (Column("Method", Kind.TEXT, list(results)), *columns), note=note)


def _markers(result: AnnualResult) -> list[Series]:
    """Only those within the plot, and once where the two meet at the annual limit."""
    figures, level = result.figures, percent_text(result.levels[-1])
    var, tvar = figures.quantiles[-1], figures.tvars[-1]
    marked = [(f"VaR {level}", var)]
    if not isinstance(tvar, Missing) and var * 1.001 < tvar <= 2 * figures.curve.amounts[-1]:
        marked.append(("TVaR", tvar))
    return [Marker(name, value * result.growth) for name, value in marked]


def distribution_plot(result: AnnualResult) -> Plot:
    """The years without a loss would dwarf the rest, so their share is given under the axis."""
    curve = result.figures.curve
    every = math.ceil((len(curve.amounts) - 1) / _BARS)
    places = np.minimum(np.arange(0, len(curve.amounts) + every - 1, every), len(curve.amounts) - 1)
    width = every * (curve.amounts[1] - curve.amounts[0])
    centres = curve.amounts[places[:-1]] + (width + curve.grain) / 2
    shares = np.maximum(-np.diff(curve.chances[places]), 0.0)
    free = 1 - curve.chances[0] if curve.amounts[0] == 0 else 0.0
    remark = f"; none in {percent(free)} of years" if free >= 5e-5 else ""
    bars = Bars(
        "Years with a loss", centres * result.growth, shares, 0.9 * width * result.growth, role=Role.FITTED
    )
    return Plot(
        "Distribution of the annual loss",
        replace(result.axis, title=result.axis.title + remark),
        Axis("Share of years", Kind.PERCENT),
        (bars, *_markers(result)),
        "Years without a loss are not drawn. A spike is a number of full losses, or the annual limit.",
    )


def exceedance_plot(result: AnnualResult, others: Sequence[AnnualResult]) -> Plot:
    """`others` are drawn over the same amounts, for comparison."""
    floor, amounts = (1 - result.levels[-1]) / 20, result.figures.curve.amounts
    lines: list[Series] = []
    for slot, each in enumerate((result, *others)):
        curve = each.figures.curve
        shown = (curve.chances > (floor if slot else 0)) & (curve.amounts <= amounts[-1])
        x, y = curve.amounts[shown], curve.chances[shown]
        if len(x) > 1 and curve.grain > 0.99 * (x[1] - x[0]):  # every node is here, so draw the steps
            x, y = np.repeat(x, 2)[1:], np.repeat(y, 2)[:-1]
        if len(x) > 1:
            lines.append(Line(each.method, x * each.growth, y, slot=slot))
    if not lines:
        raise Refusal("annual.no_loss", "The model gives no loss here: check the layer and its terms.")
    return Plot(
        "Chance of a larger annual loss",
        result.axis,
        Axis("Chance in a year", Kind.PERCENT, log=True),
        (*lines, *_markers(result)),
        "An approximation that lies under the curve on the right understates the bad years.",
    )
