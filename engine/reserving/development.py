"""What the analyst chooses about a triangle's development, and about the method for each origin."""

from dataclasses import dataclass, replace
from typing import Literal

Average = Literal["volume", "simple"]
Method = Literal["chain_ladder", "bornhuetter", "cape_cod"]

AVERAGES: dict[Average, str] = {"volume": "Volume-weighted", "simple": "Simple"}
METHODS: dict[Method, str] = {
    "chain_ladder": "Chain ladder",
    "bornhuetter": "Bornhuetter-Ferguson",
    "cape_cod": "Cape Cod",
}


@dataclass(frozen=True)
class Development:
    """Rows and steps count from 0. Step j runs from age j to age j + 1."""

    average: Average = "volume"
    last: int | None = None
    excluded: tuple[tuple[int, int], ...] = ()
    """Link ratios left out, as (row, step)."""
    typed: tuple[float | None, ...] = ()
    """By step; None is computed. Factors beyond the triangle multiply into the tail."""
    tail: float = 1.0
    exponential_tail: bool = False
    """A fitted tail, in place of `tail`."""

    def toggled(self, row: int, step: int) -> "Development":
        return replace(self, excluded=tuple(sorted(set(self.excluded) ^ {(row, step)})))

    def with_factor(self, step: int, factor: float | None) -> "Development":
        typed = [*self.typed, *[None] * (step + 1 - len(self.typed))]
        typed[step] = factor
        while typed and typed[-1] is None:
            typed.pop()
        return replace(self, typed=tuple(typed))


@dataclass(frozen=True)
class Selection:
    """`exposure` has one value a row. `prior` is Bornhuetter-Ferguson's; `trend` is Cape Cod's, a year."""

    method: Method | None = None
    """None leaves it to the kind of triangle."""
    by_origin: tuple[tuple[int, Method], ...] = ()
    """Exceptions, as (row, method)."""
    exposure: tuple[float | None, ...] = ()
    prior: float | None = None
    trend: float = 0.0

    def with_method(self, row: int, method: Method | None) -> "Selection":
        others = [each for each in self.by_origin if each[0] != row]
        return replace(self, by_origin=tuple(sorted(others if method is None else [*others, (row, method)])))
