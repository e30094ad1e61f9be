"""Every exhibit that judges the tail. The tiles of the Tail workspace and the Tail sheet are drawn from it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from engine.core.exhibits import Plot, Table
from engine.core.progress import Progress
from engine.study.document import Study
from engine.study.steps import tail

Group = Literal["Claims", "Tail index", "Fit", "Risk and price", "Block maxima", "Selectors"]
"""In the order in which they are offered."""
Step = Callable[[Study, Progress], Plot | Table]


@dataclass(frozen=True)
class Diagnostic:
    """Studies keep the `key`, so it never changes. A `long` step may take seconds."""

    key: str
    title: str
    group: Group
    step: Step
    long: bool = False


def _quick(step: Callable[[Study], Plot | Table]) -> Step:
    return lambda study, progress: step(study)


DIAGNOSTICS: tuple[Diagnostic, ...] = (
    Diagnostic("mean_excess", "Mean excess", "Claims", _quick(tail.mean_excess_plot)),
    Diagnostic("hill", "Hill plot", "Tail index", _quick(tail.hill_plot)),
    Diagnostic("survival", "Log-log exceedance", "Fit", _quick(tail.survival_plot)),
    Diagnostic("parameters", "Tail parameters", "Fit", _quick(tail.parameter_table)),
)
