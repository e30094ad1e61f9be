"""When claims arrive. Time is in years, and every process starts at 0 with no past claims or shots."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, ClassVar, Self

import numpy as np
from scipy import special

from engine.core.arrays import FloatArray
from engine.core.formats import Kind, plain
from engine.core.notices import Notice, Refusal, info
from engine.distributions.family import Domain, Parameter
from engine.ruin.paths import Paths
from engine.ruin.waits import (
    Wait,
    renewal_function,
    renewal_paths,
    renewal_rate_function,
    wait_law,
    wait_variation,
)

_RATE = Parameter("rate", "Claims a year", Kind.NUMBER)
_DECAY = Parameter("decay", "Decay a year", Kind.PARAMETER)
_SETTLED = 10


class Process(ABC):
    """A frozen dataclass, listed in `PROCESSES`.

    A form reads each of the `parameters` with `getattr`, and sets it with `with_value`.
    """

    key: ClassVar[str]
    title: ClassVar[str]
    help: ClassVar[str]
    parameters: ClassVar[tuple[Parameter, ...]]

    if TYPE_CHECKING:

        @property
        def rate(self) -> float:
            """Claims a year in the long run: a field of some processes, and a property of the others."""

    def __post_init__(self) -> None:
        for each in self.parameters:
            object.__setattr__(self, each.name, each.checked(getattr(self, each.name), self.title))

    @classmethod
    @abstractmethod
    def at_rate(cls, rate: float) -> Self:
        """A process of this type to start from, with that long-run rate."""

    def with_value(self, name: str, value: float) -> Self:
        return replace(self, **{name: value})  # type: ignore[type-var]

    @property
    def reading(self) -> str:
        """The process in plain words."""
        values = (f"{each.label.lower()} {plain(getattr(self, each.name), 4)}" for each in self.parameters)
        return f"{self.title}: {', '.join(values)}"

    @property
    @abstractmethod
    def variance_rate(self) -> float:
        """The limit of Var N(t) / t."""

    def mean_count(self, horizon: float) -> float:
        """E N(t)."""
        return self.rate * horizon

    def rate_function(self, x: float) -> float:
        """J(x): the chance of about x claims a year over t years is of the order of exp(-t J(x))."""
        return max(self._rate_function(x), 0.0) if 0 <= x < math.inf else math.inf

    def notices(self, horizon: float) -> tuple[Notice, ...]:
        return ()

    @abstractmethod
    def simulate(self, rng: np.random.Generator, paths: int, horizon: float) -> Paths:
        """Exactly, with no time step."""

    @abstractmethod
    def _rate_function(self, x: float) -> float: ...


def _uniform_places(rng: np.random.Generator, paths: int, per_path: float) -> FloatArray:
    """A Poisson stream over the paths laid end to end, each of length 1. Not sorted."""
    return paths * rng.random(rng.poisson(per_path * paths))


def _offspring(rng: np.random.Generator, parents: FloatArray, mean: float, delay: float) -> FloatArray:
    """A Poisson number for each parent, less those that fall after the end of its path."""
    if not len(parents):
        return parents
    # One Poisson total shared out at random is the same law as a draw for each parent, and quicker.
    origins = parents[rng.integers(len(parents), size=rng.poisson(mean * len(parents)))]
    places = origins + delay * rng.standard_exponential(len(origins))
    kept: FloatArray = places[places < np.floor(origins) + 1]
    return kept


@dataclass(frozen=True)
class Poisson(Process):
    rate: float

    key = "poisson"
    title = "Poisson"
    help = "Claims arrive independently, at a steady rate."
    parameters = (_RATE,)

    @classmethod
    def at_rate(cls, rate: float) -> Self:
        return cls(rate)

    @property
    def variance_rate(self) -> float:
        return self.rate

    def _rate_function(self, x: float) -> float:
        return float(special.kl_div(x, self.rate))

    def simulate(self, rng: np.random.Generator, paths: int, horizon: float) -> Paths:
        # Partial sums of exponentials over their total are sorted uniforms, with no sort.
        places = rng.standard_exponential(rng.poisson(self.rate * horizon * paths) + 1)
        np.cumsum(places, out=places)
        places *= paths / places[-1]
        return Paths.from_places(places[:-1], paths, horizon)


@dataclass(frozen=True)
class MixedPoisson(Process):
    """Each path keeps one rate, drawn from a gamma law of mean `rate`."""

    rate: float
    shape: float

    key = "mixed_poisson"
    title = "Mixed Poisson"
    help = "The rate is uncertain, and stays as drawn for the whole horizon. A small shape is more uncertain."
    parameters = (_RATE, Parameter("shape", "Gamma shape", Kind.PARAMETER))

    @classmethod
    def at_rate(cls, rate: float) -> Self:
        return cls(rate, 10.0)

    @property
    def variance_rate(self) -> float:
        return math.inf

    def _rate_function(self, x: float) -> float:
        raise Refusal(
            "arrivals.no_rate_function",
            "Under mixed Poisson arrivals an unusual rate does not grow rarer with time, so there is no "
            "rate function: choose another process.",
        )

    def simulate(self, rng: np.random.Generator, paths: int, horizon: float) -> Paths:
        counts = rng.poisson(rng.gamma(self.shape, self.rate * horizon / self.shape, paths))
        places = np.repeat(np.arange(float(paths)), counts) + rng.random(counts.sum())
        return Paths.from_places(np.sort(places), paths, horizon)


@dataclass(frozen=True)
class Renewal(Process):
    """Independent waits of one law, the first included. A form sets their rate and variation."""

    wait: Wait

    key = "renewal"
    title = "Renewal"
    help = "Waits between claims are independent. A variation (sd over mean) above 1 bunches the claims."
    parameters = (_RATE, Parameter("variation", "Variation of waits", Kind.PARAMETER))

    def __post_init__(self) -> None:
        if not 0 < self.wait.mean < math.inf:
            cause = "The mean wait between claims must be finite and above 0: change its law."
            raise Refusal("arrivals.wait", cause, "wait")

    @classmethod
    def of(cls, rate: float, variation: float, family: str = "gamma") -> Self:
        """With waits of one of `waits.WAIT_FAMILIES`; any other gives gamma waits."""
        for each, value in zip(cls.parameters, (rate, variation), strict=True):
            each.checked(value, cls.title)
        return cls(wait_law(family, 1 / rate, variation))

    @classmethod
    def at_rate(cls, rate: float) -> Self:
        return cls.of(rate, 1.5)

    def with_value(self, name: str, value: float) -> Self:
        values = {"rate": self.rate, "variation": self.variation, name: value}
        return self.of(values["rate"], values["variation"], self.wait.key)

    @property
    def reading(self) -> str:
        return f"{super().reading} ({self.wait.title})"

    @property
    def rate(self) -> float:
        return 1 / self.wait.mean

    @property
    def variation(self) -> float:
        return wait_variation(self.wait)

    @property
    def variance_rate(self) -> float:
        return self.rate * self.variation**2

    def mean_count(self, horizon: float) -> float:
        return renewal_function(self.wait, horizon)

    def _rate_function(self, x: float) -> float:
        return renewal_rate_function(self.wait, x)

    def simulate(self, rng: np.random.Generator, paths: int, horizon: float) -> Paths:
        return renewal_paths(self.wait, rng, paths, horizon)


@dataclass(frozen=True)
class _Clustered(Process):
    """The intensity climbs from `baseline` to the long-run rate."""

    baseline: float

    @property
    @abstractmethod
    def settling_rate(self) -> float:
        """The mean intensity's gap to the long-run rate closes like exp(-this x t)."""

    def mean_count(self, horizon: float) -> float:
        lag = -math.expm1(-self.settling_rate * horizon) / self.settling_rate
        return self.rate * horizon - (self.rate - self.baseline) * lag

    def notices(self, horizon: float) -> tuple[Notice, ...]:
        if horizon * self.settling_rate >= _SETTLED or self.rate == self.baseline:
            return ()
        text = (
            f"{self.title} arrivals start with no past claims, so the horizon holds "
            f"{plain(self.mean_count(horizon), 4)} claims on average, not the long-run "
            f"{plain(self.rate * horizon, 4)}: ruin is less likely than for a portfolio already running."
        )
        return (info("arrivals.empty_start", text),)


@dataclass(frozen=True)
class Hawkes(_Clustered):
    """Each claim sets off `branching` others on average, after exponential delays of rate `decay`."""

    branching: float
    decay: float

    key = "hawkes"
    title = "Hawkes"
    help = "Each claim makes more claims likely for a while. The branching ratio is how many it sets off."
    parameters = (
        Parameter("baseline", "Baseline a year", Kind.NUMBER),
        Parameter("branching", "Branching ratio", Kind.PARAMETER, Domain.NOT_NEGATIVE),
        _DECAY,
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.branching >= 1:
            cause = "With a branching ratio of 1 or more the claims multiply without end: keep it below 1."
            raise Refusal("arrivals.explosive", cause, "branching")

    @classmethod
    def at_rate(cls, rate: float) -> Self:
        return cls(0.7 * rate, 0.3, 52.0)

    @property
    def rate(self) -> float:
        return self.baseline / (1 - self.branching)

    @property
    def variance_rate(self) -> float:
        return self.baseline / (1 - self.branching) ** 3

    @property
    def settling_rate(self) -> float:
        return self.decay * (1 - self.branching)

    def _rate_function(self, x: float) -> float:
        """Bordenave and Torrisi (2007)."""
        return float(special.kl_div(x, self.baseline + self.branching * x))

    def simulate(self, rng: np.random.Generator, paths: int, horizon: float) -> Paths:
        generations = [_uniform_places(rng, paths, self.baseline * horizon)]
        while len(generations[-1]):
            generations.append(_offspring(rng, generations[-1], self.branching, 1 / (self.decay * horizon)))
        return Paths.from_places(np.sort(np.concatenate(generations)), paths, horizon)


@dataclass(frozen=True)
class Cox(_Clustered):
    """Shot noise: each shot brings `shot_mass` claims on average, after exponential delays."""

    shot_rate: float
    shot_mass: float
    decay: float

    key = "cox"
    title = "Shot-noise Cox"
    help = "Outside events (shots), such as storms, each bring a burst of claims on top of a steady stream."
    parameters = (
        Parameter("baseline", "Baseline a year", Kind.NUMBER, Domain.NOT_NEGATIVE),
        Parameter("shot_rate", "Shots a year", Kind.NUMBER, Domain.NOT_NEGATIVE),
        Parameter("shot_mass", "Claims a shot", Kind.NUMBER, Domain.NOT_NEGATIVE),
        _DECAY,
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if not self.rate > 0:
            cause = "With no baseline and no claims from shots nothing arrives: raise one of them."
            raise Refusal("arrivals.none", cause, "baseline")

    @classmethod
    def at_rate(cls, rate: float) -> Self:
        return cls(0.7 * rate, 0.1 * rate, 3.0, 52.0)

    @property
    def rate(self) -> float:
        return self.baseline + self.shot_rate * self.shot_mass

    @property
    def variance_rate(self) -> float:
        return self.rate + self.shot_rate * self.shot_mass**2

    @property
    def settling_rate(self) -> float:
        return self.decay

    def _rate_function(self, x: float) -> float:
        from scipy.optimize import brentq

        steady, shots, mass = self.baseline, self.shot_rate, self.shot_mass
        if shots * mass == 0:
            return float(special.kl_div(x, steady))
        if x == 0:
            return steady - shots * math.expm1(-mass)
        log_steady = math.log(steady) if steady else -math.inf

        def gap(tilt: float) -> float:
            """ln of the tilted rate over x; in logs, since a large shot overflows the rate itself."""
            log_bursts = math.log(shots * mass) + mass * math.expm1(tilt)
            return tilt + float(np.logaddexp(log_steady, log_bursts)) - math.log(x)

        ratio = math.log(x) - math.log(self.rate)
        tilt = brentq(gap, min(ratio, 0.0) - 1, max(ratio, 0.0) + 1, xtol=1e-15, maxiter=500)
        return float(x * tilt - steady * math.expm1(tilt) - shots * math.expm1(mass * math.expm1(tilt)))

    def simulate(self, rng: np.random.Generator, paths: int, horizon: float) -> Paths:
        steady = _uniform_places(rng, paths, self.baseline * horizon)
        shots = _uniform_places(rng, paths, self.shot_rate * horizon)
        bursts = _offspring(rng, shots, self.shot_mass, 1 / (self.decay * horizon))
        return Paths.from_places(np.sort(np.concatenate((steady, bursts))), paths, horizon)


Arrivals = Poisson | MixedPoisson | Renewal | Hawkes | Cox
"""The type of a saved field that holds any process."""

PROCESSES: dict[str, type[Arrivals]] = {
    each.key: each for each in (Poisson, MixedPoisson, Renewal, Hawkes, Cox)
}
