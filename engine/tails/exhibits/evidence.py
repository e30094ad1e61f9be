"""What every tail exhibit is drawn from."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import overload

from engine.core.arrays import IntArray
from engine.core.exhibits import Marker
from engine.core.formats import in_unit
from engine.core.notices import Refusal
from engine.core.typed import percent_text
from engine.tails.choices import TailChoices
from engine.tails.families import TAIL_FAMILIES, TailFamily
from engine.tails.fit import TailFit
from engine.tails.ranked import Ranked

THRESHOLD_HANDLE = "threshold"
COUNT_HANDLE = "count"


@dataclass(frozen=True, eq=False)
class Evidence:
    """`fits` has an entry for every family. `name` names a claim by its place in the amounts as given."""

    ranked: Ranked
    threshold: float
    fits: Mapping[str, TailFit | Refusal]
    name: Callable[[int], str]
    unit: str = ""
    chance: float = TailChoices.chance
    level: float = TailChoices.level

    @property
    def marker(self) -> Marker:
        return Marker("Threshold", self.threshold, handle=THRESHOLD_HANDLE)

    @property
    def count_marker(self) -> Marker:
        """The same threshold, on an axis that counts the claims above it."""
        return Marker("Claims above", self.ranked.count_above(self.threshold), handle=COUNT_HANDLE)

    @property
    def band_name(self) -> str:
        return f"{percent_text(self.level)} band"

    def fitted(self) -> Iterator[tuple[TailFamily, TailFit]]:
        """The families that have a fit. Plots go on without the rest, so the marker stays in reach."""
        for key, fit in self.fits.items():
            if isinstance(fit, TailFit):
                yield TAIL_FAMILIES[key], fit

    def in_unit(self, title: str) -> str:
        return in_unit(title, self.unit)


class ClaimLabels(Sequence[str]):
    """Names of the claims at `ranks` (1 is the largest), each written only when it is pointed at."""

    def __init__(self, evidence: Evidence, ranks: IntArray) -> None:
        self._evidence = evidence
        self._ranks = ranks

    def __len__(self) -> int:
        return len(self._ranks)

    @overload
    def __getitem__(self, index: int) -> str: ...

    @overload
    def __getitem__(self, index: slice) -> Sequence[str]: ...

    def __getitem__(self, index: int | slice) -> str | Sequence[str]:
        if isinstance(index, slice):
            return ClaimLabels(self._evidence, self._ranks[index])
        rank = int(self._ranks[index])
        return f"{self._evidence.name(int(self._evidence.ranked.positions[rank - 1]))}, rank {rank:,}"
