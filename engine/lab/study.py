"""What the user decides about one simulation study."""

from dataclasses import dataclass, replace
from typing import Any, Literal

from engine.fitting.choices import TypedLaw, Value

Swept = Literal["k", "n", "distortion", "block"]
Series = Literal["arma", "poisson_ar", "poisson_ma"]


@dataclass(frozen=True)
class LabLaw:
    """The truth. `typed` serves the source "typed"; `xi`, `location` and `scale` serve "gev"."""

    source: Literal["typed", "gev", "fitted"] = "typed"
    typed: TypedLaw = TypedLaw("pareto1", (Value("alpha", 2.0), Value("min", 1.0)))
    xi: float = 0.5
    location: float = 2.0
    scale: float = 1.0


@dataclass(frozen=True)
class LabStudy:
    """Of the fields from `k` on, a target reads only those that its `settings` name."""

    law: LabLaw = LabLaw()
    target: str = "tail_index"
    estimators: tuple[str, ...] = ("hill",)
    n: int = 1000
    """Claims in a sample, or periods in a series."""
    samples: int = 1000
    seed: int = 1
    level: float = 0.95
    sweep: Swept | None = None
    values: tuple[float, ...] = ()
    """What the field named by `sweep` is set to, in turn."""
    k: int = 100
    selectors: tuple[str, ...] = ()
    """Keys of `SELECTORS`. If there are any, each chooses k on every sample in place of `k`."""
    chance: float = 0.001
    distortion: float = 1.2
    retention: float = 5.0
    limit: float | None = 10.0
    """None is unlimited."""
    capital: float = 20.0
    rho: float = 12.0
    """The premium per claim."""
    series: Series = "arma"
    """With no `ar` and no `ma`, ARMA periods are independent."""
    premium_rate: float = 1.2
    """The premium of one period."""
    ar: tuple[float, ...] = ()
    ma: tuple[float, ...] = ()
    rate: float = 1.0
    """Claims a period, in the Poisson series."""
    recurrence: float = 0.3
    block: int = 9

    def points(self) -> tuple["LabStudy", ...]:
        """The study at each swept value, ascending, with no sweep of its own."""
        if self.sweep is None:
            return (self,)
        kind = float if self.sweep == "distortion" else int
        changes: list[dict[str, Any]] = [{self.sweep: kind(each)} for each in sorted(set(self.values))]
        return tuple(replace(self, sweep=None, values=(), **each) for each in changes)
