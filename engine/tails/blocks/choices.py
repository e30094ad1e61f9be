"""How the user cuts the claims into blocks."""

from dataclasses import dataclass
from typing import Literal

Block = Literal["automatic", "week", "month", "quarter", "year", "run"]


@dataclass(frozen=True)
class BlockChoices:
    """With no `run_length`, a run has as many claims as there are runs."""

    block: Block = "automatic"
    run_length: int | None = None
