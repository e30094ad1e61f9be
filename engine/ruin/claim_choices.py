"""What the user decides about estimating ruin from the claims, and fitting arrivals to their dates."""

from dataclasses import dataclass
from datetime import date


@dataclass(frozen=True)
class ClaimChoices:
    """With no `start` or `end`, the days observed follow the years used. Windows are in days."""

    resamples: int = 499
    start: date | None = None
    end: date | None = None
    window: int = 30
    short_window: int = 7
    long_window: int = 91
    process: str = "hawkes"


@dataclass(frozen=True)
class Adoption:
    """A scenario's arrivals came from the fit of this `process`, when the model counted `rate` a year."""

    process: str
    rate: float
