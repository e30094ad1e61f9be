"""The study's section for reserving."""

from dataclasses import dataclass, replace

from engine.reserving.bootstrap import PATHS
from engine.reserving.development import Development, Selection
from engine.reserving.source import TriangleSource
from engine.reserving.to_price import PricingUse


@dataclass(frozen=True)
class ReservingChoices:
    source: TriangleSource = TriangleSource()
    development: Development = Development()
    selection: Selection = Selection()
    paths: int = PATHS
    """Of the bootstrap, which takes the study's seed."""
    pricing: PricingUse = PricingUse()

    def with_source(self, source: TriangleSource) -> "ReservingChoices":
        """Choices made for particular cells and rows go when those come to mean something else."""
        old = self.source
        rows = (old.grid, old.valuations) == (source.grid, source.valuations) and all(
            getattr(old.cut, name) == getattr(source.cut, name) for name in ("first_origin", "months")
        )
        if not rows:
            return replace(self, source=source, development=Development(), selection=Selection())
        if replace(source, name=old.name, measure=old.measure) == old:
            return replace(self, source=source)
        general = Development(self.development.average, self.development.last)
        return replace(
            self, source=source, development=general, selection=replace(self.selection, prior=None)
        )
