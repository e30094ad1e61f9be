"""What every treaty is: terms that can be typed, and a rule for what it cedes."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar, Self

from engine.core.arrays import FloatArray
from engine.pricing.treaties.losses import Losses


@dataclass(frozen=True, eq=False)
class Cession:
    """One entry a claim. `reinstatement_premiums` fall due with that claim; None if the treaty has none."""

    ceded: FloatArray
    reinstatement_premiums: FloatArray | None = None


class Treaty(ABC):
    """A frozen dataclass, listed in `registry.TREATIES`."""

    key: ClassVar[str]
    title: ClassVar[str]
    example: ClassVar[str]
    """Terms that `read` accepts. {amount} stands for a large claim."""
    help: ClassVar[str]
    needs_events: ClassVar[bool] = False
    needs_sums_insured: ClassVar[bool] = False

    @classmethod
    @abstractmethod
    def read(cls, terms: str) -> Self:
        """From terms as the market writes them."""

    @property
    @abstractmethod
    def reading(self) -> str:
        """The terms in plain words."""

    @abstractmethod
    def cede(self, losses: Losses) -> Cession:
        """Of claims net of the treaties before, in ascending years."""

    @abstractmethod
    def tail_indices(self, index: float) -> tuple[float, float]:
        """Of a year's ceded and net totals, when that of the claims is `index`."""

    @property
    def ignores_up_to(self) -> float:
        """Claims up to this amount make no difference to what is ceded."""
        return 0.0

    def kept_of_sums_insured(self, sums_insured: FloatArray) -> FloatArray:
        """Only a proportional treaty reduces them for those after it."""
        return sums_insured
