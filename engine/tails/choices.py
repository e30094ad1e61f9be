"""What the user decides about the tail."""

from dataclasses import dataclass


@dataclass(frozen=True)
class TailChoices:
    """With no `threshold` the default is taken. `family` is a key of `TAIL_FAMILIES`."""

    threshold: float | None = None
    family: str = "gpd"
