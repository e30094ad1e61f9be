"""What the user decides about the tail."""

from dataclasses import dataclass

from engine.tails.blocks.choices import BlockChoices
from engine.tails.selectors.choices import SelectorChoices


@dataclass(frozen=True)
class TailChoices:
    """With no `threshold` the default is taken. `family` is a key of `TAIL_FAMILIES`."""

    threshold: float | None = None
    family: str = "gpd"
    chance: float = 0.005
    """The chance that one claim exceeds the extreme quantile."""
    level: float = 0.95
    """The confidence of every band and interval."""
    shown: tuple[str, ...] = ("mean_excess", "hill", "survival", "layer_losses")
    """Keys of `DIAGNOSTICS`, one for each tile."""
    blocks: BlockChoices = BlockChoices()
    selectors: SelectorChoices = SelectorChoices()
