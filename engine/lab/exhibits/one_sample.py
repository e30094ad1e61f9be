"""What one sample says: as it grows, or, for the user's claims, when it is resampled."""

import numpy as np

from engine.core.arrays import FloatArray
from engine.core.exhibits import Axis, Band, Figure, Headline, Line, Marker, Plot, Series
from engine.core.formats import Kind, counted, text_of
from engine.core.notices import Notice, Refusal, info
from engine.lab.bootstrap import Resampled
from engine.lab.exhibits.findings import estimate_axis, label_of
from engine.lab.exhibits.shape import Shape, normality_text
from engine.lab.growing import Growth
from engine.lab.plan import Case

_SIZE = Axis("Sample size, n", Kind.COUNT)
_NO_LARGER = info(
    "lab.bootstrap_limit",
    "No resample has a claim above your largest, so the bootstrap understates how high an estimate of a "
    "heavy tail can be.",
)


def _path(growth: Growth) -> tuple[FloatArray, FloatArray, tuple[Notice, ...]]:
    values = np.array([each.value for each in growth.stages], dtype=float)
    gaps = int(np.isnan(values).sum())
    if len(values) - gaps < 2:
        raise Refusal("lab.no_path", f"This sample gives too few estimates as it grows. {growth.cause}")
    text = f"Gaps: the estimate was refused at {gaps} of the {len(values)} sizes. {growth.cause}"
    sizes = np.array([each.n for each in growth.stages], dtype=float)
    return sizes, values, (info("lab.gaps", text),) if gaps else ()


def growing_plot(case: Case, growth: Growth) -> Plot:
    sizes, values, notices = _path(growth)
    axis = estimate_axis(case.point, growth.truth)
    limits = np.array([each.interval or (np.nan, np.nan) for each in growth.stages])
    bounded = np.isfinite(limits).all(axis=1)
    series: list[Series] = [Line("Estimate", sizes, values), Marker("Truth", growth.truth, "y")]
    if bounded.any():
        low, high = np.where(bounded, limits.T, np.nan)
        series.insert(0, Band(f"{case.point.level * 100:g}% interval", sizes, low, high))
    if endless := int(np.isinf(limits).any(axis=1).sum()):
        text = f"The interval has no end, and is not drawn, at {counted(endless, 'size')}."
        notices += (info("lab.endless_interval", text),)
    # The first intervals are so wide that they would flatten the rest.
    later = slice(len(sizes) // 5, None)
    shown = np.concatenate([values[later], limits[later].ravel(), [growth.truth]])
    least, most = (float(each(shown[np.isfinite(shown)])) for each in (np.min, np.max))
    margin = (most - least) / 10
    return Plot(
        f"One growing sample: {case.title}",
        _SIZE,
        Axis(axis.title, axis.kind, span=(least - margin, most + margin) if margin else None),
        tuple(series),
        "A sound estimate closes on the truth, and its interval narrows round it. A fixed k keeps its share "
        "of the sample. This is one sample: another seed gives another path.",
        notices,
    )


def differences_plot(case: Case, growth: Growth) -> Plot:
    sizes, values, notices = _path(growth)
    return Plot(
        f"Successive differences: {case.title}",
        _SIZE,
        Axis("Change in the estimate", estimate_axis(case.point, growth.truth).kind),
        (Line("Change", sizes[1:], np.diff(values), jagged=True), Marker("No change", 0.0, "y")),
        "The changes die away if the estimate settles. A late jump is one large claim moving it.",
        notices,
    )


def claims_shape(case: Case, found: Resampled) -> Shape:
    axis = estimate_axis(case.point, found.row.truth, relative=False)
    return Shape(f"{label_of(case)}, on resamples", axis, found.row, "From your claims")


def claims_headline(case: Case, found: Resampled) -> Headline:
    shape = claims_shape(case, found)
    kind, spread, row = shape.axis.kind, shape.spread, found.row
    interval = "no interval"
    if found.interval:
        low, high = (text_of(each, kind) for each in found.interval)
        interval = f"{case.point.level * 100:g}% interval {low} to {high}"
    points = {"Median of resamples": spread.median, "5% point": spread.q05, "95% point": spread.q95}
    figures = (
        Figure("From your claims", row.truth, kind, interval),
        *(
            Figure(caption, each.value, kind, f"simulation error {text_of(each.error, kind)}")
            for caption, each in points.items()
        ),
        Figure("Refused", row.refused.value, Kind.PERCENT, f"of {found.resamples:,} resamples"),
    )
    return Headline(figures, (*shape.cautions, info("lab.normality", normality_text(spread)), _NO_LARGER))
