"""What the arrivals imply for the count and the total of the claims within a horizon."""

import math

from engine.core.exhibits import Column, Table
from engine.core.formats import Cell, Kind, Missing
from engine.core.notices import Refusal, attempt
from engine.distributions.severity import Severity
from engine.ruin.arrivals import Arrivals
from engine.ruin.finite_exhibits import years_text


def aggregate_tail(severity: Severity, arrivals: Arrivals, horizon: float, excess: float) -> float:
    """The chance that total claims exceed their mean by a large `excess` (Klüppelberg and Mikosch 1997)."""
    if math.isinf(severity.tail_index):
        cause = "This approximation is for Pareto-type tails only: use the simulated figures."
        raise Refusal("ruin.not_pareto_type", cause, "severity")
    if math.isinf(severity.mean):
        cause = "The mean claim is infinite, so the total has no mean to exceed: use the simulated figures."
        raise Refusal("ruin.infinite_mean", cause, "severity")
    return arrivals.mean_count(horizon) * float(severity.sf(excess))


def totals_table(severity: Severity, arrivals: Arrivals, horizon: float, capital: float) -> Table:
    count, found = arrivals.mean_count(horizon), attempt(aggregate_tail, severity, arrivals, horizon, capital)
    tail: Cell
    if isinstance(found, Refusal):
        tail = Missing("needs a Pareto-type tail with a mean")
    else:
        tail = (
            found if found < 1 and capital >= count * severity.mean else Missing("not valid at this capital")
        )
    columns = (
        Column("Arrivals", Kind.TEXT, [arrivals.title]),
        Column("Claims a year, long run", Kind.NUMBER, [arrivals.rate]),
        Column(
            "Variance over mean, long run",
            Kind.NUMBER,
            [arrivals.variance_rate / arrivals.rate],
            "Of the count of claims: 1 for Poisson, more when claims come in bunches.",
        ),
        Column(f"Expected claims in {years_text(horizon)}", Kind.NUMBER, [count]),
        Column(
            "Total exceeds its mean by the capital",
            Kind.PROBABILITY,
            [tail],
            "An approximation, gross: the expected number of claims that are larger than the capital.",
        ),
    )
    note = f"{arrivals.reading}. The last figure is an approximation for large capital."
    return Table("Claims within the horizon", columns, True, note, arrivals.notices(horizon))
