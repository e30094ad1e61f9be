"""What a simulation study found: small, and of types that a study file can hold."""

from dataclasses import dataclass

from engine.core.notices import Notice


@dataclass(frozen=True)
class Figure:
    """`error` is the simulation's standard error, which more samples would shrink."""

    value: float
    error: float


@dataclass(frozen=True)
class Spread:
    """The estimates of the samples that were not refused.

    `estimates` are ascending: all of them, or `KEPT` at the probabilities (i + 1/2) / `KEPT`.
    `skewness` and `shapiro_p` are None where the estimates are too few, or all equal.
    """

    mean: Figure
    bias: Figure
    sd: Figure
    rmse: Figure
    median: Figure
    q05: Figure
    q95: Figure
    skewness: Figure | None
    shapiro_p: float | None
    estimates: tuple[float, ...]


@dataclass(frozen=True)
class Coverage:
    """Shares of the `count` samples that had an interval. One that misses `low` lies below the truth."""

    count: int
    covered: Figure
    low: Figure
    high: Figure


@dataclass(frozen=True)
class Row:
    """One estimator, with one selector or none, at one swept value or none.

    `title` names estimator and selector. `spread` is None with fewer than two estimates, and `coverage` with
    no interval. `cause` is an example of the commonest refusal. `exact` is the true chance of ruin, where
    `truth` is only the formula for it. `median_k` is of a selector's choices.
    """

    estimator: str
    selector: str
    title: str
    value: float | None
    truth: float
    refused: Figure
    used: int
    spread: Spread | None
    coverage: Coverage | None
    cause: str = ""
    exact: float | None = None
    median_k: float | None = None


@dataclass(frozen=True)
class LabResult:
    """`done` is under `samples` in a partial result. Rows go by swept value, then estimator, then selector.

    With `relative`, figures are of estimate / truth and every `truth` is 1. With `median_first`, the
    estimates have a pole, so that their mean and RMSE never settle.
    """

    rows: tuple[Row, ...]
    done: int
    samples: int
    relative: bool = False
    median_first: bool = False
    notices: tuple[Notice, ...] = ()
