"""What the user decides about the model that prices."""

from dataclasses import dataclass
from typing import Literal

from engine.fitting.fit import FitOptions

Source = Literal["above", "all", "bands", "typed"]
SOURCES: dict[Source, str] = {
    "above": "Claims above the threshold",
    "all": "All claims",
    "bands": "A table of bands",
    "typed": "Typed, without claims",
}

CountChoice = Literal["automatic", "poisson", "negbin", "binomial", "typed"]
COUNT_CHOICES: dict[CountChoice, str] = {
    "automatic": "Poisson unless over-dispersed",
    "poisson": "Poisson",
    "negbin": "Negative binomial",
    "binomial": "Binomial",
    "typed": "Typed",
}


@dataclass(frozen=True)
class Value:
    """A law's parameter, by its name. Those of a mixture hold a number for each component."""

    name: str
    value: float | tuple[float, ...]


@dataclass(frozen=True)
class Override:
    """A value that takes the place of a fitted one."""

    name: str
    value: float | tuple[float, ...]
    reason: str


@dataclass(frozen=True)
class BandTable:
    """`counts[j]` claims fell in (`edges[j]`, `edges[j + 1]`] over `years`, at the treaty year's prices."""

    edges: tuple[float, ...] = ()
    counts: tuple[float, ...] = ()
    years: float | None = None


@dataclass(frozen=True)
class TypedLaw:
    """`family` is a key of `FAMILIES`. With `above`, the law and the count are of claims over that amount."""

    family: str = "pareto1"
    values: tuple[Value, ...] = ()
    above: float = 0.0


@dataclass(frozen=True)
class TypedCount:
    """Claims a year. With no `variance` they are Poisson."""

    mean: float | None = None
    variance: float | None = None


@dataclass(frozen=True)
class ModelChoices:
    """The defaults are the tail of `TailChoices` with Poisson counts."""

    source: Source = "above"
    family: str | None = None
    """A key of `CANDIDATES`. None follows the family of the tail."""
    options: FitOptions = FitOptions()
    overrides: tuple[Override, ...] = ()
    frequency: CountChoice = "poisson"
    bands: BandTable = BandTable()
    typed: TypedLaw = TypedLaw()
    typed_count: TypedCount = TypedCount()
    """Used with a typed law, whatever `frequency` says."""
    compared: tuple[str, ...] = ("gpd", "pareto1")
    """The candidates that are drawn and tested beside the chosen one."""
    criterion: Literal["aic", "bic"] = "aic"
    replicates: int = 0
    """Simulated listings for the p-values of the distances; 0 until they are asked for."""
    reviewed: bool = False
    """The study has been through the wizard, so its Poisson counts are a choice and not just the default."""

    @property
    def needs_claims(self) -> bool:
        """False for a model that is typed or fitted to bands: it prices without a listing."""
        return self.source in ("above", "all")
