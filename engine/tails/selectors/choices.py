"""What the user decides about the threshold selectors."""

from dataclasses import dataclass


@dataclass(frozen=True)
class SelectorChoices:
    """The rules of thumb: two shares of the claims, and a power of their number."""

    first_share: float = 0.1
    second_share: float = 0.05
    power: float = 0.5
