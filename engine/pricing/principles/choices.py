"""What the study keeps of the comparison of principles."""

from dataclasses import dataclass

from engine.pricing.principles.registry import Principle


@dataclass(frozen=True)
class PrincipleChoices:
    """`edited` holds the principles whose parameters were typed; the others start from usual values."""

    edited: tuple[Principle, ...] = ()
    in_workbook: bool = False
