"""Models of dependent periods: each has an exact adjustment coefficient, and can draw a series."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import ClassVar

import numpy as np

from engine.core.arrays import FloatArray, IntArray
from engine.core.formats import plain, short_money
from engine.core.notices import Refusal
from engine.core.typed import list_items, read_number
from engine.distributions.severity import Severity
from engine.ruin.transform import Transform, positive_root

_MOST_LAGS = 50
_MOST_MEMORY = 2**21
_FORGOTTEN = 1e-16
_UNIT_CIRCLE = 1 - 1e-9


def check_claims(severity: Severity, premium_per_claim: float) -> None:
    if severity.decay_rate == 0:
        cause = (
            "A heavy tail has no adjustment coefficient: cap the claims with an unlimited layer, "
            "or use a light-tailed law."
        )
        raise Refusal("dependence.heavy", cause, "severity")
    if not severity.mean * (1 + 1e-12) < premium_per_claim < math.inf:
        cause = (
            f"No net profit: the premium of {short_money(premium_per_claim, 4)} a claim does not exceed the "
            f"mean claim of {short_money(severity.mean, 4)}, so ruin is certain: raise the premium."
        )
        raise Refusal("ruin.no_net_profit", cause, "premium")


_transform = lru_cache(maxsize=2)(Transform)


def _root(severity: Severity, exponent: Callable[[float, float], float]) -> float:
    """The positive root in w of `exponent(w, ln M(w))`."""
    claims = _transform(severity)
    found = positive_root(lambda w: exponent(w, claims.log(w)), severity) if severity.mean > 0 else None
    if found is None:
        cause = "No period can make a loss, so there is no ruin and no adjustment coefficient."
        raise Refusal("dependence.no_loss", cause, "premium")
    return found


@dataclass(frozen=True)
class Arma:
    """X_k = sum ar_i X_(k-i) + e_k + sum ma_j e_(k-j), where e is one claim less the premium."""

    ar: tuple[float, ...] = ()
    ma: tuple[float, ...] = ()

    title: ClassVar[str] = "ARMA results"

    def _memory(self) -> int:
        """The periods after which a shock is forgotten. Refuses a series that never forgets."""
        if not np.isfinite((*self.ar, *self.ma)).all():
            raise Refusal("dependence.arma", "Every ARMA coefficient must be a number: correct them.", "ar")
        largest = float(np.abs(np.roots([1.0, *(-each for each in self.ar)])).max(initial=0.0))
        if largest >= _UNIT_CIRCLE or sum(self.ar) >= 1:
            cause = "The AR coefficients do not give a stationary series: make them smaller."
            raise Refusal("dependence.not_stationary", cause, "ar")
        fading = math.log(_FORGOTTEN) / math.log(largest) if largest else 0.0
        return min(math.ceil(fading), _MOST_MEMORY) + len(self.ar) + len(self.ma) + 1

    def _filtered(self, shocks: FloatArray) -> FloatArray:
        if not self.ar:
            return np.convolve(shocks, [1.0, *self.ma])[: len(shocks)]
        from scipy.signal import lfilter

        return np.asarray(lfilter([1.0, *self.ma], [1.0, *(-each for each in self.ar)], shocks))

    def coefficient(self, severity: Severity, premium: float) -> float:
        """The coefficient of independent shocks, over the lasting effect of one (Gerber 1982)."""
        memory = self._memory()
        if 1 + math.fsum(self.ma) <= 1e-12:
            cause = "The MA coefficients add up to -1 or less, so no profit lasts: raise them."
            raise Refusal("dependence.ma_sum", cause, "ma")
        check_claims(severity, premium)
        if premium >= severity.support[1]:
            cause = "No claim exceeds the premium for one, so ARMA results have no adjustment coefficient."
            raise Refusal("dependence.no_loss", cause, "premium")
        independent = _root(severity, lambda w, log_mgf: log_mgf - premium * w)
        found = independent * (1 - math.fsum(self.ar)) / (1 + math.fsum(self.ma))
        # Without negative coefficients the effect of a shock only grows, up to its lasting value.
        overshoots = min((*self.ar, *self.ma, 0.0)) < 0
        if overshoots and found * self._filtered(np.ones(memory)).max() >= severity.decay_rate:
            cause = (
                "With these negative ARMA coefficients one large claim ruins before it is offset, so the "
                "formula fails: bring them nearer 0, or cap the claims."
            )
            raise Refusal("dependence.beyond_mgf", cause, "ma")
        return found

    def series(self, severity: Severity, premium: float, rng: np.random.Generator, n: int) -> FloatArray:
        """Claims less premium in n periods of the stationary series."""
        memory = self._memory()
        return self._filtered(severity.sample(rng, memory + n) - premium)[memory:]


@dataclass(frozen=True)
class _Counts(ABC):
    """A Poisson number of claims a period, of mean `rate`. Some recur, with new amounts."""

    rate: float
    recurrence: float

    def _check(self) -> None:
        if not 0 < self.rate < math.inf:
            raise Refusal("dependence.rate", "The claims a period must be above 0: raise them.", "rate")
        if not 0 <= self.recurrence < 1:
            cause = "The chance that a claim recurs must be from 0% to under 100%: correct it."
            raise Refusal("dependence.recurrence", cause, "recurrence")

    @abstractmethod
    def _cost(self, rise: float, income: float) -> float:
        """Equals `income`, w times the premium a claim, at the root. `rise` is M(w) - 1."""

    @abstractmethod
    def _counts(self, rng: np.random.Generator, n: int) -> IntArray: ...

    def coefficient(self, severity: Severity, premium: float) -> float:
        """Cossette, Marceau and Maume-Deschamps (2010)."""
        self._check()
        each = premium / self.rate
        check_claims(severity, each)
        return _root(
            severity, lambda w, log_mgf: self._cost(math.expm1(min(log_mgf, 300)), each * w) - each * w
        )

    def series(self, severity: Severity, premium: float, rng: np.random.Generator, n: int) -> FloatArray:
        """Claims less premium in n periods of the stationary series."""
        self._check()
        periods = np.repeat(np.arange(n), self._counts(rng, n))
        return np.bincount(periods, severity.sample(rng, len(periods)), n).astype(np.float64) - premium


@dataclass(frozen=True)
class PoissonAr1(_Counts):
    """Each of last period's claims recurs with the same chance, however often it has already."""

    title: ClassVar[str] = "Poisson AR(1) counts"

    def _cost(self, rise: float, income: float) -> float:
        # Multiplied through by 1 - recurrence x M(w), which removes the pole and adds no root.
        return rise * (1 + income * self.recurrence / (1 - self.recurrence))

    def _counts(self, rng: np.random.Generator, n: int) -> IntArray:
        rates = np.where(np.arange(n) == 0, self.rate, (1 - self.recurrence) * self.rate)
        starts = np.repeat(np.arange(n), rng.poisson(rates))
        ends = np.minimum(starts + rng.geometric(1 - self.recurrence, len(starts)), n)
        return np.cumsum(np.bincount(starts, minlength=n + 1) - np.bincount(ends, minlength=n + 1))[:n]


@dataclass(frozen=True)
class PoissonMa1(_Counts):
    """A new claim may recur once, in the next period."""

    title: ClassVar[str] = "Poisson MA(1) counts"

    def _cost(self, rise: float, income: float) -> float:
        return rise * (1 + rise * self.recurrence / (1 + self.recurrence))

    def _counts(self, rng: np.random.Generator, n: int) -> IntArray:
        new = rng.poisson(self.rate / (1 + self.recurrence), n + 1)
        counts: IntArray = new[1:] + rng.binomial(new[:-1], self.recurrence)
        return counts


PeriodModel = Arma | PoissonAr1 | PoissonMa1


def read_coefficients(text: str) -> tuple[float, ...]:
    """0.5; -0.2, or with spaces between. Zeros at the end are dropped."""
    values = [read_number(part) for part in list_items(text)]
    while values and values[-1] == 0:
        values.pop()
    if len(values) > _MOST_LAGS:
        raise Refusal("typed.coefficients", f"That is over {_MOST_LAGS} coefficients: type fewer.")
    return tuple(values)


def coefficients_text(values: tuple[float, ...]) -> str:
    return "; ".join(map(plain, values)) or "0"
