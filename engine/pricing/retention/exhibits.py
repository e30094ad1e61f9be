"""The premiums above a high retention as a table and four plots. Every figure is per claim."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from engine.core.arrays import FloatArray
from engine.core.exhibits import Axis, Band, Column, Line, Marker, Plot, Role, Series, Table
from engine.core.formats import Cell, Kind, Missing, in_unit, plain, short_money
from engine.core.notices import Notice, Refusal, attempt, distinct
from engine.core.progress import Progress, silent
from engine.pricing.retention.estimators import PH_ESTIMATORS, PhEstimate, PhEstimator, ph_premium
from engine.pricing.retention.top import Top, checked_count, net_interval, net_premiums
from engine.tails.fit import FEWEST_CLAIMS
from engine.tails.ranked import Ranked

_POINTS = 30
_HIGHEST_P = 3.0
_MOST_CLAIMS_PLOTTED = 5000

Estimates = Sequence[PhEstimate | Refusal]


@dataclass(frozen=True, eq=False)
class Setup:
    """`tops` holds each estimator's reading of the `count` claims above the retention."""

    ranked: Ranked
    count: int
    tops: dict[str, Top | Refusal]

    def fitted(self) -> Iterator[tuple[PhEstimator, Top]]:
        return ((PH_ESTIMATORS[key], top) for key, top in self.tops.items() if isinstance(top, Top))


def set_up(ranked: Ranked, count: int, threshold: float) -> Setup:
    checked_count(ranked, count)
    tops = {key: attempt(each.top, ranked, count, threshold) for key, each in PH_ESTIMATORS.items()}
    _raise_if_all_refused(list(tops.values()))
    return Setup(ranked, count, tops)


def _raise_if_all_refused(results: Sequence[object]) -> None:
    if results and isinstance(first := results[0], Refusal) and all(isinstance(r, Refusal) for r in results):
        raise Refusal(first.code, first.cause, first.field)


def _money_axis(title: str, unit: str, log: bool = False, span: tuple[float, float] | None = None) -> Axis:
    return Axis(in_unit(title, unit), Kind.MONEY, log, span=span)


def premium_table(setup: Setup, p: float, level: float) -> Table:
    found = [
        top if isinstance(top, Refusal) else attempt(PH_ESTIMATORS[key].estimate, top, p, level)
        for key, top in setup.tops.items()
    ]
    _raise_if_all_refused(found)
    titles = [PH_ESTIMATORS[key].title for key in setup.tops]

    def cells(read: Callable[[PhEstimate], float | None]) -> list[Cell]:
        values = (Missing("refused") if isinstance(each, Refusal) else read(each) for each in found)
        return [Missing("none") if value is None else value for value in values]

    notices: list[Notice] = []
    for title, each in zip(titles, found, strict=True):
        if isinstance(each, Refusal):
            notices.append(Refusal(each.code, f"{title}: {each.cause}").notice(title))
        else:
            notices += each.notices
    how = "By profile likelihood; for the empirical premium, from the standard error of its log."
    share = f"{plain(100 * level, 4)}%"
    columns = (
        Column("Estimator", Kind.TEXT, titles),
        Column("Retention", Kind.MONEY, cells(lambda e: e.retention), "Hill and empirical start at a claim."),
        Column("k", Kind.COUNT, cells(lambda e: e.count), "The number of claims above the retention."),
        Column("xi", Kind.PARAMETER, cells(lambda e: e.xi), "The premium is finite only for xi under 1/p."),
        Column("Premium", Kind.MONEY, cells(lambda e: e.premium), "For one claim, not a year.", strong=True),
        Column(f"Lower {share}", Kind.MONEY, cells(lambda e: e.interval and e.interval[0]), how),
        Column(f"Upper {share}", Kind.MONEY, cells(lambda e: e.interval and e.interval[1]), how),
        Column("Standard error", Kind.MONEY, cells(lambda e: e.error), "The root of the variance."),
    )
    note = (
        f"Per claim, over all {len(setup.ranked):,} claims: do not multiply by the claims a year. Rely on "
        "the generalised Pareto; Hill needs a Pareto tail, and the empirical premium runs low."
    )
    title = f"Proportional hazard premium per claim, p = {plain(p, 4)}"
    return Table(title, columns, note=note, notices=distinct(notices))


def _values(found: Estimates, read: Callable[[PhEstimate], float | None]) -> FloatArray:
    return np.array([None if isinstance(each, Refusal) else read(each) for each in found], dtype=np.float64)


def _premium_plot(
    title: str,
    axis: Axis,
    x: FloatArray,
    paths: dict[PhEstimator, Estimates],
    at: Marker,
    unit: str,
    help: str,
) -> Plot:
    """The first estimator with intervals carries the band, which runs off the plot where it has no end."""
    _raise_if_all_refused([each for found in paths.values() for each in found])
    premiums = {method: _values(found, lambda e: e.premium) for method, found in paths.items()}
    shown = np.concatenate(list(premiums.values()))
    span = float(np.nanmin(shown)) / 1.6, float(np.nanquantile(shown, 0.97)) * 2
    series: list[Series] = []
    for method, found in paths.items():
        low = _values(found, lambda e: e.interval and e.interval[0])
        high = np.minimum(_values(found, lambda e: e.interval and e.interval[1]), 10 * np.nanmax(shown))
        if not series and (kept := np.isfinite(low)).any():
            series.append(Band("Interval", x[kept], low[kept], high[kept], slot=method.slot))
    series += (Line(m.title, x, y, slot=m.slot) for m, y in premiums.items() if np.isfinite(y).any())
    return Plot(title, axis, _money_axis("Premium", unit, True, span), (*series, at), help)


def _distortions(setup: Setup, p: float) -> FloatArray:
    """From 1 to a little short of where the lightest tail's premium is infinite."""
    lightest = min(top.xi for _, top in setup.fitted())
    pole = 1 / lightest if lightest > 0 else math.inf
    highest = min(1 + 0.85 * (pole - 1), _HIGHEST_P)
    return np.linspace(1.0, max(highest, p if p < pole else 1.0), _POINTS)


def distortion_plot(setup: Setup, p: float, level: float, unit: str, progress: Progress = silent) -> Plot:
    grid, paths = _distortions(setup, p), dict[PhEstimator, Estimates]()
    for method, top in setup.fitted():
        found = []
        for index, each in enumerate(grid.tolist()):
            progress(1.0 if paths else index / len(grid))
            found.append(attempt(method.estimate, top, each, None if paths else level))
        paths[method] = found
    help = (
        "At p = 1 this is the net premium. It grows without bound as p nears 1/xi, and a line ends there. "
        f"The band is the interval of the {next(iter(paths)).title} premium."
    )
    axis, at = Axis("Distortion p", Kind.NUMBER), Marker("Chosen p", p)
    return _premium_plot("Premium per claim against p", axis, grid, paths, at, unit, help)


def count_plot(setup: Setup, p: float, level: float, unit: str, progress: Progress = silent) -> Plot:
    ranked = setup.ranked
    most = min(len(ranked) - 1, max(3 * setup.count, 100), max(_MOST_CLAIMS_PLOTTED, setup.count))
    fewest = min(max(FEWEST_CLAIMS, most // _POINTS), setup.count)
    counts = np.union1d(np.linspace(fewest, most, 2 * _POINTS).round(), [setup.count])
    paths: dict[PhEstimator, list[PhEstimate | Refusal]] = {each: [] for each in PH_ESTIMATORS.values()}
    for index, count in enumerate(counts):
        progress(index / len(counts))
        for key, method in PH_ESTIMATORS.items():
            wanted = level if key == "pot" else None
            paths[method].append(attempt(ph_premium, ranked, key, p, count=int(count), level=wanted))
    help = (
        "The retention is the claim after the k largest, so the premium rises with k. Trust a stretch where "
        "the estimators agree. A gap is an infinite premium, or no fit. The band is the generalised Pareto's."
    )
    axis, at = Axis("Claims above the retention, k", Kind.COUNT), Marker("Chosen k", setup.count)
    return _premium_plot("Premium per claim against k", axis, counts, dict(paths), at, unit, help)


def variance_plot(setup: Setup, p: float) -> Plot:
    grid, lines = _distortions(setup, p), []
    paths = {m: [attempt(m.estimate, top, each, None) for each in grid.tolist()] for m, top in setup.fitted()}
    _raise_if_all_refused([each for found in paths.values() for each in found])
    for method, found in paths.items():
        variances = _values(found, lambda e: e.error and (e.error / e.premium) ** 2)
        if np.isfinite(variances).any():
            lines.append(Line(method.title, grid, variances, slot=method.slot))
    if not lines:
        raise Refusal("ph.no_variance", "No estimator has a variance on these claims: change the retention.")
    help = (
        "The variance of each estimate over its square. The empirical one exists only while xi is under "
        "1/p - 1/2. Hill's is usually the least, but leaves out its bias on a tail that is not Pareto."
    )
    x, y = Axis("Distortion p", Kind.NUMBER), Axis("Variance / premium²", Kind.PARAMETER, log=True)
    return Plot("Variances side by side", x, y, (*lines, Marker("Chosen p", p)), help)


def net_plot(setup: Setup, limit: float, level: float, unit: str, progress: Progress = silent) -> Plot:
    tops = [(method, top) for method, top in setup.fitted() if method.by_profile]
    start = max(top.threshold for _, top in tops)
    end = 1.5 * setup.ranked.largest
    grid = np.geomspace(start or float(setup.ranked.amounts[setup.count - 1]), end, _POINTS)
    found = [attempt(net_premiums, top, grid, limit) for _, top in tops]
    _raise_if_all_refused(found)
    series: list[Series] = []
    notices = []
    claims = setup.ranked.amounts[: setup.count]
    seen = np.array([np.clip(claims - each, 0.0, limit).sum() for each in grid]) / len(setup.ranked)
    priced = np.concatenate([each for each in (*found, seen) if not isinstance(each, Refusal)])
    highest = float(priced.max())
    lowest = max(float(priced[priced > 0].min()), 1e-4 * highest)
    for (method, top), premiums in zip(tops, found, strict=True):
        if isinstance(premiums, Refusal):
            notices.append(Refusal(premiums.code, f"{method.title}: {premiums.cause}").notice(method.title))
            continue
        if not series and top.is_regular:
            ends = []
            for index, retention in enumerate(grid.tolist()):
                progress(index / len(grid))
                ends.append(net_interval(top, retention, limit, level))
            low, high = np.clip(ends, lowest / 10, highest * 20).T
            series.append(Band("Interval", grid, low, high, slot=method.slot))
        series.append(Line(method.title, grid, np.where(premiums > 0, premiums, np.nan), slot=method.slot))
    series.append(Line("Claims", grid, np.where(seen > 0, seen, np.nan), Role.OBSERVED))
    cover = "with no limit" if math.isinf(limit) else f"up to a limit of {short_money(limit)}"
    help = (
        f"The expected loss per claim above each retention, {cover}. The claims' own average falls to 0 at "
        "the largest claim, and the fitted tails carry on. The band is the interval of the first line."
    )
    x, y = (
        _money_axis("Retention", unit, True),
        _money_axis("Net premium", unit, True, (lowest / 2, highest * 2)),
    )
    return Plot("Net premium per claim against retention", x, y, tuple(series), help, tuple(notices))
