"""What the user decides about dependence between periods, claims and lines."""

from dataclasses import dataclass
from typing import Literal

from engine.ruin.dependence.copula import Copula
from engine.ruin.dependence.totals import Period


@dataclass(frozen=True)
class SeriesChoices:
    source: Literal["claims", "totals", "results"] = "claims"
    """The study's claims, pasted totals of claims, or pasted results: claims less premium."""
    period: Period = "month"
    pasted: tuple[float, ...] = ()
    premium: float | None = None
    """For one period. With None, it is the mean total with `loading` on top."""
    loading: float = 0.1
    block: int | None = None
    in_workbook: bool = False


@dataclass(frozen=True)
class PeriodChoices:
    """The coefficients of the ARMA model, and the chance that a claim recurs in the models of counts."""

    ar: tuple[float, ...] = (0.3,)
    ma: tuple[float, ...] = ()
    recurrence: float = 0.3
    in_workbook: bool = False


@dataclass(frozen=True)
class TiedChoices:
    copula: Copula = Copula(correlation=-0.5)
    in_workbook: bool = False


@dataclass(frozen=True)
class LinesChoices:
    """The lines are the study's scenarios, less those named in `left_out`."""

    left_out: tuple[str, ...] = ()
    shock_rate: float = 0.5
    """How many of each line's claims a year come from shocks."""
    copula: Copula = Copula()
    horizon: float = 1.0
    paths: int = 100_000
    in_workbook: bool = False


@dataclass(frozen=True)
class DependenceChoices:
    series: SeriesChoices = SeriesChoices()
    periods: PeriodChoices = PeriodChoices()
    tied: TiedChoices = TiedChoices()
    lines: LinesChoices = LinesChoices()
