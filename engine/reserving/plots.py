"""Development curves, residuals and the bootstrap's histogram."""

from typing import Literal

import numpy as np

from engine.core.exhibits import Axis, Bars, Line, Marker, Plot, Points, Role, Series
from engine.core.formats import Kind
from engine.core.notices import Refusal
from engine.reserving.bootstrap import Bootstrap
from engine.reserving.development import Development
from engine.reserving.factors import step_name
from engine.reserving.mack import standardised_residuals
from engine.reserving.methods import Reserves
from engine.reserving.triangle import Triangle

Against = Literal["origin", "age", "calendar"]
AGAINST: dict[Against, str] = {"origin": "Origin", "age": "Age", "calendar": "Calendar period"}

_BINS, _TRIMMED = 60, 0.001
_LOOK_FOR: dict[Against, str] = {
    "origin": "A run on one side of 0 means that those origins develop unlike the others.",
    "age": "The spread should be alike at every age. A point far from the rest may deserve excluding.",
    "calendar": "A trend is changing inflation or claims handling, which no method here allows for.",
}


def development_plot(reserves: Reserves) -> Plot:
    """All origins are one series with gaps, so that 120 of them cost no more to draw than ten."""
    triangle, selected, developed = reserves.triangle, reserves.selected, reserves.pattern.developed
    rows, count = triangle.values.shape
    ages, last = np.arange(count + 1.0), triangle.last[:, None]
    # The reserve emerges as the pattern does. This is the chain ladder's own path, where that is selected.
    to_come = 1 - selected.developed[:, None]
    emerged = np.divide(
        np.append(developed, 1.0) - selected.developed[:, None],
        to_come,
        out=np.zeros((rows, count + 1)),
        where=to_come != 0,
    )
    future = np.where(ages >= last, selected.latest[:, None] + selected.reserves[:, None] * emerged, np.nan)
    gap = np.full((rows, 1), np.nan)
    x = np.tile(np.append(ages, count), rows)
    labels = [f"{name}, ultimate" for name in triangle.origins]
    series = (
        Line("Known", x, np.hstack([triangle.values, gap, gap]).ravel(), Role.OBSERVED, jagged=True),
        Line("Projected", x, np.hstack([future, gap]).ravel(), jagged=True),
        Points("Latest", last.ravel().astype(float), selected.latest, labels=triangle.origins),
        Points("Ultimate", np.full(rows, float(count)), selected.ultimates, Role.FITTED, labels=labels),
    )
    return Plot(
        "Development",
        Axis("Age", Kind.TEXT, categories=(*triangle.ages, "Ult.")),
        Axis("Cumulative amount", Kind.MONEY),
        series,
        "One curve an origin. Their shapes should be alike, and flat by the last age unless there is a tail.",
    )


def residual_plot(triangle: Triangle, development: Development, against: Against) -> Plot:
    residuals = standardised_residuals(triangle, development)
    rows, steps = np.nonzero(~np.isnan(residuals))
    if not len(rows):
        raise Refusal("reserve.no_residuals", "Residuals need an age with two link ratios that differ.")
    names = [step_name(triangle, step) for step in range(residuals.shape[1])]
    places = {"origin": rows, "age": steps, "calendar": rows + steps + 1}[against]
    short = tuple(name.replace(" to ", "-") for name in names)
    categories = short if against == "age" else _periods(triangle, int(places.max()) + 1)
    values, held = residuals[rows, steps], np.unique(places)
    means = np.bincount(places, values)[held] / np.bincount(places)[held]
    labels = [f"{triangle.origins[row]}, {names[step]}" for row, step in zip(rows, steps, strict=True)]
    return Plot(
        f"Residuals by {AGAINST[against].lower()}",
        Axis(AGAINST[against], Kind.TEXT, categories=categories),
        Axis("Standardised residual", Kind.NUMBER),
        (
            Marker("", 0.0, "y"),
            Points("Link ratios", places.astype(float), values, labels=labels),
            Line("Mean", held.astype(float), means),
        ),
        _LOOK_FOR[against],
    )


def _periods(triangle: Triangle, count: int) -> tuple[str, ...]:
    """A run-off triangle has calendar periods after its last origin."""
    later = range(1, count - len(triangle.origins) + 1)
    return (*triangle.origins, *(f"{triangle.origins[-1]} + {each}" for each in later))


def histogram_plot(bootstrap: Bootstrap) -> Plot:
    low, high = bootstrap.percentile(_TRIMMED), bootstrap.percentile(1 - _TRIMMED)
    if high - low <= 1e-9 * abs(high):
        raise Refusal("odp.no_spread", "Every path gives the same reserve, so there is no histogram.")
    counts, edges = np.histogram(bootstrap.totals, _BINS, (low, high))
    series: tuple[Series, ...] = (
        Bars("Paths", (edges[:-1] + edges[1:]) / 2, counts / len(bootstrap.totals), (high - low) / _BINS),
        Marker("Chain ladder, all pairs", float(bootstrap.chain_ladder.sum())),
        Marker("99.5%", bootstrap.percentile(0.995)),
    )
    return Plot(
        "Bootstrap of the reserve",
        Axis("Total reserve", Kind.MONEY),
        Axis("Share of paths", Kind.PERCENT),
        series,
        f"The lowest and highest {_TRIMMED:.1%} of paths are not drawn. Expect a longer tail to the right.",
        bootstrap.notices,
    )
