"""Every type of treaty, and how a study holds its own."""

from dataclasses import dataclass

from engine.core.notices import Refusal
from engine.core.typed import tidy
from engine.pricing.treaties.excess import Catastrophe, EventExcess, RiskExcess, StopLoss
from engine.pricing.treaties.largest import Ecomor, LargestClaims
from engine.pricing.treaties.proportional import QuotaShare, Surplus
from engine.pricing.treaties.treaty import Treaty

_TYPES: tuple[type[Treaty], ...] = (
    QuotaShare,
    Surplus,
    RiskExcess,
    EventExcess,
    Catastrophe,
    StopLoss,
    LargestClaims,
    Ecomor,
)
TREATIES = {each.key: each for each in _TYPES}
TOWER = "tower"


@dataclass(frozen=True)
class TreatyEntry:
    """A key of `TREATIES`, and the terms as typed."""

    type: str
    terms: str

    @property
    def is_tower(self) -> bool:
        """Whether it stands for the layers of the study's programme."""
        return self.type == RiskExcess.key and tidy(self.terms) == TOWER

    def read(self) -> Treaty:
        if self.type not in TREATIES:
            raise Refusal("treaty.type", f"This version has no treaty '{self.type}': choose another type.")
        return TREATIES[self.type].read(self.terms)


@dataclass(frozen=True)
class TreatyChoices:
    """The treaties in inuring order."""

    rows: tuple[TreatyEntry, ...] = ()
    simulated_years: int = 20_000

    def __post_init__(self) -> None:
        if not 1_000 <= self.simulated_years <= 1_000_000:
            raise Refusal("treaty.years", "Simulate from 1,000 to 1,000,000 years.", "simulated_years")
