"""One estimate along one growing sample, to see whether it settles."""

from dataclasses import dataclass, replace

import numpy as np

from engine.core.notices import Refusal
from engine.core.progress import Progress, part, silent
from engine.distributions.severity import Severity
from engine.lab.estimators import Sample
from engine.lab.plan import Case, expected_seconds
from engine.lab.targets import TARGETS

_STAGES = 100
_STAGES_IF_SLOW = 25
_SLOW_SECONDS = 0.02


@dataclass(frozen=True)
class Stage:
    """`value` is None where the first `n` claims were refused."""

    n: int
    value: float | None
    interval: tuple[float, float] | None = None


@dataclass(frozen=True)
class Growth:
    """`cause` is that of the last refusal, if there was one."""

    stages: tuple[Stage, ...]
    truth: float
    cause: str = ""


def _seconds_each(case: Case) -> float:
    return expected_seconds(replace(case.point, estimators=(case.key,))) / case.point.samples


def _sizes(case: Case) -> list[int]:
    """Evenly spaced, so that successive differences can be compared."""
    n = case.point.n
    count = min(_STAGES if _seconds_each(case) < _SLOW_SECONDS else _STAGES_IF_SLOW, n // 2)
    return [n * stage // count for stage in range(1, count + 1)]


def seconds_to_grow(case: Case) -> float:
    return len(_sizes(case)) * _seconds_each(case)


def grow(case: Case, law: Severity, progress: Progress = silent) -> Growth:
    """A fixed k keeps its share of the sample, so the last stage has the case's own n and k."""
    design, sizes = case.point, _sizes(case)
    target = TARGETS[design.target]
    truth = target.truth(law, design)
    drawn = target.draw(law, design, np.random.default_rng(design.seed), design.n)
    stages, cause = [], ""
    for place, n in enumerate(sizes):
        progress(share := place / len(sizes))
        point = replace(design, n=n, k=max(1, round(design.k * n / design.n)))
        stage, sample = replace(case, point=point), Sample(drawn[:n], design.seed)
        try:
            value, interval = stage.estimate(sample, part(progress, share, share))
            unit = 1.0
            if target.own_truth:
                unit = target.own_truth(law, point, sample.ranked.threshold_for(stage.k_for(sample)))
        except Refusal as refusal:
            stages.append(Stage(n, None))
            cause = refusal.cause
            continue
        if interval is None or np.isnan(interval).any():
            stages.append(Stage(n, value / unit))
        else:
            stages.append(Stage(n, value / unit, (interval[0] / unit, interval[1] / unit)))
    return Growth(tuple(stages), truth, cause)
