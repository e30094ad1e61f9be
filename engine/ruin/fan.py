"""A fan of the simulation's first paths, with the ruined ones marked."""

import numpy as np

from engine.core.arrays import FloatArray
from engine.core.chunks import simulate
from engine.core.exhibits import Axis, Line, Marker, Plot, Points, Role, Series
from engine.core.formats import Kind, counted, in_unit
from engine.core.notices import info
from engine.core.progress import Progress, silent
from engine.ruin.model import Cover, RiskModel, check_capital
from engine.ruin.programme import Programme
from engine.ruin.surplus import Surplus, Walks

_SHOWN, _RUINED_SOUGHT = 30, 5
_MOST_STEPS = 100
_CLAIMS_SEARCHED = 3_000_000

_Trace = tuple[FloatArray, FloatArray]


def _trace(walks: Walks, path: int, capital: float, horizon: float) -> _Trace:
    """The surplus just before and after each claim, up to ruin or the horizon."""
    start = walks.paths.starts[path]
    own = slice(start, start + walks.paths.counts[path])
    times, amounts, after = walks.paths.times[own], walks.amounts[own], capital - walks.losses[own]
    steps = np.arange(np.argmax(after < 0) + 1 if (ruined := (after < 0).any()) else len(after))
    if len(steps) > _MOST_STEPS:
        # Every second step kept is one of the largest claims, since those give a path its shape.
        even = np.linspace(0, len(steps) - 1, _MOST_STEPS // 2).round().astype(np.int64)
        steps = np.union1d(even, np.argsort(amounts[steps])[-_MOST_STEPS // 2 :])
    x = np.append(0.0, np.repeat(times[steps], 2))
    y = np.append(capital, np.column_stack((after[steps] + amounts[steps], after[steps])))
    if not ruined:
        return np.append(x, horizon), np.append(y, y[-1] + walks.premium_rate * (horizon - x[-1]))
    if y[-2] < 0 and walks.premium_rate < 0:
        return np.append(x[:-2], x[-1] - y[-2] / walks.premium_rate), np.append(y[:-2], 0.0)
    return x, y


def _joined(traces: list[_Trace]) -> _Trace:
    x, y = (np.concatenate([np.append(each[part], np.nan) for each in traces])[:-1] for part in (0, 1))
    return x, np.where(np.isfinite(y), y, np.nan)


def fan_plot(
    model: RiskModel,
    cover: Cover | Programme | None,
    capital: float,
    horizon: float,
    paths: int,
    seed: int,
    unit: str = "",
    progress: Progress = silent,
) -> Plot:
    """Net of the cover. Always quick: it redraws only the first blocks of the run with these arguments."""
    check_capital(capital)
    surplus = Surplus.of(model, cover, horizon)
    solvent: list[_Trace] = []
    ruined: list[_Trace] = []
    searched = claims = first = 0
    for count, sides in simulate(surplus.draw, paths, surplus.block_paths, seed, progress, here=True):
        walks = sides[-1]
        lost = walks.maxima > capital
        head = min(_SHOWN - first, len(lost))
        for path in range(head):
            (ruined if lost[path] else solvent).append(_trace(walks, path, capital, horizon))
        extra = head + np.flatnonzero(lost[head:])[: max(_RUINED_SOUGHT - len(ruined), 0)]
        ruined += [_trace(walks, int(path), capital, horizon) for path in extra]
        first, searched, claims = first + head, searched + len(lost), claims + count + len(lost)
        if claims >= _CLAIMS_SEARCHED or (first == _SHOWN and len(ruined) >= _RUINED_SOUGHT):
            break
    series: list[Series] = [Marker("Ruin", 0.0, "y")]
    if solvent:
        series.append(Line("Solvent", *_joined(solvent), Role.OBSERVED, jagged=True))
    if ruined:
        ends = np.array([x[-1] for x, _ in ruined])
        series.append(Line("Ruined", *_joined(ruined), slot=1, jagged=True))
        series.append(Points("Moment of ruin", ends, np.zeros(len(ends)), Role.FITTED, slot=1))
    text = f"These are the first {counted(first, 'path')}"
    if added := len(solvent) + len(ruined) - first:
        text += f" and the next {added} to be ruined, so ruin looks more common here than it is."
    else:
        text += "." if ruined else f". None of the first {searched:,} is ruined."
    top = max(float(np.nanmax(y)) for _, y in solvent + ruined)
    bottom = min(0.0, *(float(y[-1]) for _, y in solvent + ruined))
    # One huge deficit would flatten every other path.
    span = (-0.6 * top, 1.05 * top) if 0 < top < -bottom else None
    return Plot(
        "Paths of the surplus" + (", net" if surplus.cover else ""),
        Axis("Years", Kind.NUMBER),
        Axis(in_unit("Surplus", unit), Kind.MONEY, span=span),
        tuple(series),
        "Premium lifts each path and claims drop it. With a heavy tail, ruin usually comes from one claim.",
        (info("ruin.fan", text),),
    )
