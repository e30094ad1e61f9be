"""The estimators against the swept setting, or side by side where nothing is swept."""

from collections.abc import Callable

import numpy as np

from engine.core.exhibits import Axis, Band, Line, Marker, Plot, Points, Role, Series
from engine.core.formats import Kind
from engine.core.notices import Refusal, info
from engine.lab.exhibits.findings import Findings, swept
from engine.lab.results import Figure, Row

Reading = Callable[[Row], Figure | None]

_ERRORS = "two simulation errors"
_POLE = info("lab.pole_plot", "The estimate has a pole, so this figure never settles: read the median.")


def _drawn(rows: list[Row], read: Reading) -> tuple[np.ndarray, np.ndarray]:
    figures = [read(row) for row in rows]
    pairs = np.array([(each.value, 2 * each.error) if each else (np.nan, np.nan) for each in figures])
    pairs[~np.isfinite(pairs).all(axis=1)] = np.nan
    return pairs[:, 0], pairs[:, 1]


def _short_names(titles: list[str]) -> tuple[str, ...]:
    """Without the estimator, where only the selectors differ."""
    parts = [title.partition(": ") for title in titles]
    alike = len({estimator for estimator, _, _ in parts}) == 1
    return tuple(
        selector if alike and selector else "".join((name, colon, selector))
        for name, colon, selector in parts
    )


def _compared(
    found: Findings,
    axis: Axis,
    read: Reading,
    about: str,
    marker: Marker | None = None,
    bounds: tuple[float, float] = (-np.inf, np.inf),
    of_moments: bool = False,
) -> Plot:
    groups, setting = found.by_estimator, swept(found.design)
    series: list[Series] = []
    for slot, (title, rows) in enumerate(groups.items()):
        y, reach = _drawn(rows, read)
        known = ~np.isnan(y)
        if not known.any():
            continue
        low, high = np.clip(y - reach, *bounds), np.clip(y + reach, *bounds)
        x = np.array([row.value for row in rows] if setting else [slot], dtype=float)
        if setting and known.sum() > 1:
            series.append(Band(title, x[known], low[known], high[known], slot=slot))
            series.append(Line(title, x, y, slot=slot))
        else:
            ends = np.array([low[known][0], high[known][0]])
            series.append(Line(title, x[known].repeat(2), ends, slot=slot))
            series.append(Points(title, x[known], y[known], Role.FITTED, slot))
    if not series:
        cause = "the samples were refused" if all(r.spread is None for r in found.result.rows) else ""
        raise Refusal(
            "lab.nothing_to_plot", f"Nothing to plot: {cause or 'these estimators have no interval'}."
        )
    across = Axis(
        "Estimator", Kind.TEXT, categories=_short_names(list(groups)), span=(-0.5, len(groups) - 0.5)
    )
    return Plot(
        axis.title,
        setting[1] if setting else across,
        axis,
        (*series, *([marker] if marker else [])),
        f"{about} Each is drawn with {_ERRORS} either way.",
        found.unfinished + ((_POLE,) if of_moments and found.result.median_first else ()),
    )


def bias_plot(found: Findings) -> Plot:
    """Of the median where the mean never settles."""
    zero = Marker("No bias", 0.0, "y")
    if found.result.median_first:

        def off(row: Row) -> Figure | None:
            return (
                Figure(row.spread.median.value - row.truth, row.spread.median.error) if row.spread else None
            )

        about = "The median estimate less the truth, since the mean of these estimates never settles."
        return _compared(found, Axis("Median bias", found.kind), off, about, zero)
    about = "The mean estimate less the truth."
    return _compared(
        found, Axis("Bias", found.kind), lambda row: row.spread.bias if row.spread else None, about, zero
    )


def rmse_plot(found: Findings) -> Plot:
    return _compared(
        found,
        Axis("RMSE", found.kind),
        lambda row: row.spread.rmse if row.spread else None,
        "The typical distance from the truth, bias and spread together: the lowest is best.",
        bounds=(0.0, np.inf),
        of_moments=True,
    )


def coverage_plot(found: Findings) -> Plot:
    return _compared(
        found,
        Axis("Coverage", Kind.PERCENT),
        lambda row: row.coverage.covered if row.coverage else None,
        "The share of intervals that hold the truth. Below the nominal line they promise too much.",
        Marker(f"Nominal {found.design.level * 100:g}%", found.design.level, "y"),
        (0.0, 1.0),
    )


def _variance(row: Row) -> Figure | None:
    if row.spread is None:
        return None
    sd = row.spread.sd
    return Figure(sd.value * sd.value, 2 * sd.value * sd.error)


def variance_plot(found: Findings) -> Plot:
    about = "The variance of one estimate, from the same samples for every estimator."
    axis = Axis("Variance", Kind.PARAMETER)
    return _compared(found, axis, _variance, about, bounds=(0.0, np.inf), of_moments=True)
