"""What the user decides about ruin: named scenarios, and the choices of the views beside them."""

from dataclasses import dataclass
from typing import Literal

from engine.fitting.choices import TypedLaw, Value
from engine.ruin.arrivals import Arrivals
from engine.ruin.claim_choices import Adoption, ClaimChoices
from engine.ruin.dependence.choices import DependenceChoices
from engine.ruin.model import Cover

SeveritySource = Literal["fitted", "typed"]
SEVERITY_SOURCES: dict[SeveritySource, str] = {"fitted": "The model in Fit", "typed": "Typed"}

CoverKind = Literal["none", "simple", "programme"]
COVER_KINDS: dict[CoverKind, str] = {
    "none": "None",
    "simple": "A layer and a share",
    "programme": "The priced programme",
}


@dataclass(frozen=True)
class Scenario:
    """Premium, costs and rates are for a year. Choices that are not in use keep their values."""

    name: str = "Scenario"
    capital: float = 0.0
    premium: float | None = None
    """With None, it is set so that `loading` is left on the modelled claims after `other_costs`."""
    loading: float = 0.1
    other_costs: float = 0.0
    """Expenses, and the expected claims that the model leaves out."""
    severity: SeveritySource = "fitted"
    typed: TypedLaw = TypedLaw("lomax", (Value("alpha", 2.5), Value("scale", 1_500_000.0)))
    arrivals: Arrivals | None = None
    """None follows the count of the model in Fit."""
    horizon: float | None = 1.0
    """In years. None is no horizon."""
    cover_kind: CoverKind = "none"
    cover: Cover = Cover(loading=0.3)
    """Cover starts dearer than the insurer's own loading, or ceding everything would be a riskless profit."""
    programme: str | None = None
    """The name of the programme that is the cover. None follows the one in use in Price."""
    target: float = 0.005
    """The chance of ruin that capital is found for."""
    paths: int = 100_000
    adoption: Adoption | None = None


@dataclass(frozen=True)
class RuinChoices:
    scenarios: tuple[Scenario, ...] = ()
    chosen: int = 0
    """The place of the scenario in view."""
    from_claims: ClaimChoices = ClaimChoices()
    dependence: DependenceChoices = DependenceChoices()
