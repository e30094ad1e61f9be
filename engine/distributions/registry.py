"""Every parametric family of claim size. A new one is a file of its own and a line here."""

from engine.core.notices import Refusal
from engine.distributions.burr import Burr
from engine.distributions.composites import CoorayAnanda, LognormalBurr, LognormalLomax, LognormalPareto
from engine.distributions.erlang_mixture import ErlangMixture
from engine.distributions.exp_mixture import ExponentialMixture
from engine.distributions.exponential import Exponential
from engine.distributions.family import Family
from engine.distributions.frechet import Frechet
from engine.distributions.gamma import Gamma
from engine.distributions.gpd import Gpd
from engine.distributions.loggamma import LogGamma
from engine.distributions.lognormal import Lognormal
from engine.distributions.lomax import Lomax
from engine.distributions.pareto import Pareto
from engine.distributions.weibull import Weibull

_LISTED: tuple[type[Family], ...] = (
    Exponential,
    Gamma,
    Weibull,
    Lognormal,
    Pareto,
    Lomax,
    Burr,
    LogGamma,
    Frechet,
    Gpd,
    ExponentialMixture,
    ErlangMixture,
    CoorayAnanda,
    LognormalPareto,
    LognormalLomax,
    LognormalBurr,
)
FAMILIES: dict[str, type[Family]] = {family.key: family for family in _LISTED}


def make_law(family: str, **parameters: object) -> Family:
    """The law of a family's key; an unknown, missing or bad parameter is refused by name."""
    if family not in FAMILIES:
        raise Refusal(
            "law.family", f"There is no law “{family}”: choose from {', '.join(FAMILIES)}.", "family"
        )
    law = FAMILIES[family]
    names = [parameter.name for parameter in law.parameters]
    for name in parameters:
        if name not in names:
            raise Refusal("law.parameter", f"{law.title} has no “{name}”: give {', '.join(names)}.", name)
    for parameter in law.parameters:
        if parameter.name not in parameters:
            raise Refusal(
                "law.parameter", f"{law.title}: give a value for {parameter.label}.", parameter.name
            )
    return law(**parameters)
