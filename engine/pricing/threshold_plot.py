"""Each layer's expected loss against the threshold."""

from collections.abc import Mapping

import numpy as np

from engine.core.arrays import FloatArray
from engine.core.exhibits import Axis, Line, Plot, Points
from engine.core.formats import Kind, counted
from engine.core.notices import Notice, Refusal, info, warning
from engine.tails.exhibits.evidence import Evidence
from engine.tails.exhibits.stability_plots import gap_notices, steady, threshold_axis
from engine.tails.stability import FitPath

_HELP = (
    "What each layer is expected to pay in a year, after its annual terms, with the {family} tail refitted "
    "above each threshold. Where a line is level the choice costs nothing; where it slopes or jumps, the "
    "price is as much your choice as the claims'. The sampling interval at your threshold is in Price."
)
_WIDEST_LINEAR = 10.0
_DEEPEST_LOG = 1e-3


def _loss_axis(title: str, path: FitPath, curves: list[FloatArray]) -> Axis:
    """From 0, unless the layers differ so much in size that the cheaper ones would lie flat."""
    shown = [curve[steady(path, curve)] for curve in curves]
    typical = [middle for each in shown if (middle := float(np.median(each))) > 0]
    values = np.concatenate(shown)
    if typical and max(typical) > _WIDEST_LINEAR * min(typical):
        lowest = max(float(values[values > 0].min()), _DEEPEST_LOG * min(typical))
        return Axis(title, Kind.MONEY, log=True, span=(lowest / 1.5, 1.5 * float(values.max())))
    top = min(float(values.max()), 5 * max(typical, default=np.inf))
    return Axis(title, Kind.MONEY, span=(0.0, 1.15 * top or 1.0))


def _layer_notices(name: str, curve: FloatArray | Refusal) -> list[Notice]:
    if isinstance(curve, Refusal):
        return [curve.notice(name)]
    if infinite := int(np.isinf(curve).sum()):
        text = (
            f"{name} has an infinite expected loss at {counted(infinite, 'threshold')}, where xi is 1 or "
            "more and its line breaks off: give the layer a limit."
        )
        return [warning("price.infinite_on_path", text, name)]
    return []


def threshold_plot(
    evidence: Evidence, family: str, path: FitPath, curves: Mapping[str, FloatArray | Refusal]
) -> Plot:
    """`curves` has an entry for each layer, by name. It refuses if none can be drawn."""
    notices = [notice for name, curve in curves.items() for notice in _layer_notices(name, curve)]
    drawn = [
        (slot, name, np.where(np.isfinite(curve), curve, np.nan))
        for slot, (name, curve) in enumerate(curves.items())
        if not isinstance(curve, Refusal) and np.isfinite(curve).any()
    ]
    if not drawn:
        raise Refusal(notices[0].code, notices[0].text)
    y = _loss_axis(evidence.in_unit("Loss a year"), path, [curve for _, _, curve in drawn])
    if y.log and any((curve == 0).any() for _, _, curve in drawn):
        text = "A line breaks off where the fitted tail ends below the layer, which then prices at 0."
        notices.append(info("price.zero_on_path", text))
    lines = [
        Line(name, path.thresholds, np.where(curve > 0, curve, np.nan) if y.log else curve, slot=slot)
        for slot, name, curve in drawn
    ]
    # A line through one threshold would not show.
    series = lines if len(path.thresholds) > 1 else [Points(x.name, x.x, x.y, x.role, x.slot) for x in lines]
    return Plot(
        "Expected loss against threshold",
        threshold_axis(evidence, path),
        y,
        (*series, evidence.marker),
        _HELP.format(family=family),
        (*notices, *gap_notices(path)),
    )
