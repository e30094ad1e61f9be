"""A reinsurance programme as the cover of simulated paths, through the routine that pricing uses."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from engine.core.arrays import FloatArray
from engine.core.formats import plain, short_money
from engine.core.notices import Notice, info, warning
from engine.pricing.treaties.excess import StopLoss
from engine.pricing.treaties.inuring import Split, cede
from engine.pricing.treaties.largest import OnLargest
from engine.pricing.treaties.losses import Losses
from engine.pricing.treaties.treaty import Treaty
from engine.ruin.paths import Paths


@dataclass(frozen=True)
class Programme:
    """Treaties in inuring order. `cost` is a year's up-front premiums."""

    treaties: tuple[Treaty, ...]
    cost: float

    def split(self, paths: Paths, amounts: FloatArray, horizon: float) -> Split:
        """Annual terms start afresh with each year of each path."""
        years = paths.owners * (math.floor(horizon) + 1) + paths.times.astype(np.int64)
        return cede(self.treaties, Losses(amounts, years))

    def net_tail_index(self, index: float) -> float:
        for treaty in self.treaties:
            index = treaty.tail_indices(index)[1]
        return index

    def notices(self, horizon: float) -> Iterator[Notice]:
        yield info(
            "ruin.programme_timing",
            f"The programme costs {short_money(self.cost, 4)} a year, paid evenly through the year. "
            "Recoveries and reinstatement premiums fall due with each claim, and terms renew each year.",
        )
        for each in self.treaties:
            if each.needs_events:
                text = f"Each simulated claim is an event of its own, so {each.title} recovers too little."
                yield warning("ruin.no_events", text, each.title)
            if isinstance(each, StopLoss | OnLargest):
                text = (
                    f"{each.title} depends on the whole year, but its recovery is credited claim by claim, "
                    "so a shortfall within the year may be missed."
                )
                yield warning("ruin.early_recovery", text, each.title)
        if horizon != math.floor(horizon):
            text = f"A horizon of {plain(horizon, 4)} years ends in a part year, which has full annual terms."
            yield info("ruin.part_year", text)
