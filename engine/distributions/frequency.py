"""The number of claims in a year: Poisson, negative binomial or binomial."""

import math
from bisect import bisect_left
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special

from engine.core.arrays import FloatArray, IntArray
from engine.core.notices import Refusal
from engine.distributions.stable import log1p_over

_MOST_COUNT = 2**40


@dataclass(frozen=True)
class Frequency:
    """Panjer's (1981) class, by its mean m and its contagion b = variance / m - 1.

    The generating function is P(z) = (1 - b (z - 1))^(-m/b): Poisson at b = 0, negative binomial above it,
    and binomial with chance -b below it.
    """

    mean: float
    contagion: float = 0.0

    def __post_init__(self) -> None:
        if not 0 <= self.mean < math.inf:
            raise Refusal("frequency.mean", "The mean number of claims must be finite and 0 or more.", "mean")
        if not -1 <= self.contagion < math.inf:
            raise Refusal("frequency.contagion", "The contagion must be finite and -1 or more.", "contagion")
        if self.contagion < 0 and not math.isclose(self.mean, -self.contagion * self._trials):
            cause = "A count that varies less than a Poisson one is binomial: give a whole number of trials."
            raise Refusal("frequency.trials", cause, "contagion")

    @classmethod
    def poisson(cls, mean: float) -> Self:
        return cls(mean)

    @classmethod
    def negbin(cls, mean: float, variance: float) -> Self:
        if not 0 < mean < math.inf:
            raise Refusal("frequency.mean", "The mean number of claims must be finite and above 0.", "mean")
        if not mean < variance < math.inf:
            cause = "A negative binomial needs a finite variance above its mean: raise it, or use Poisson."
            raise Refusal("frequency.variance", cause, "variance")
        return cls(mean, (variance - mean) / mean)

    @classmethod
    def binomial(cls, n: float, p: float) -> Self:
        if not (n >= 0 and float(n).is_integer()):
            raise Refusal("frequency.trials", "The number of trials must be a whole number, 0 or more.", "n")
        if not 0 <= p <= 1:
            raise Refusal("frequency.chance", "The chance of a claim must lie between 0 and 1.", "p")
        return cls(n * p, -p)

    @property
    def _trials(self) -> int:
        return round(-self.mean / self.contagion)

    def thinned(self, share: float) -> Self:
        """The count when each claim is kept with chance `share`."""
        if not 0 <= share <= 1:
            raise Refusal("frequency.share", "The share of claims kept must lie between 0 and 1.", "share")
        # Among the denormal numbers the ratio m / b, a binomial's trials, is lost; Poisson is exact there.
        contagion = self.contagion * share
        return type(self)(self.mean * share, contagion if abs(contagion) > 1e-300 else 0.0)

    def log_pgf_shifted(self, w: ArrayLike) -> NDArray[Any]:
        """ln P(1 + w), for real or complex w. Taking w, not 1 + w, keeps the digits of a remote layer.

        Infinite for a real w >= 1/b, where a negative binomial's series diverges.
        """
        shift = np.asarray(w)
        if self.contagion == 0 or self.mean == 0:
            return np.asarray(self.mean * shift)
        if not np.iscomplexobj(shift):
            return self.mean * log1p_over(-self.contagion, shift)
        # NumPy's complex log1p forms 1 + w. The parts are scaled apart so that ln 0 breeds no NaN.
        log, power = special.log1p(-self.contagion * shift), -self.mean / self.contagion
        return np.asarray(power * log.real + 1j * (power * log.imag))

    def chance_of_any(self, share: ArrayLike) -> FloatArray:
        """The chance of at least one claim of a sort that is `share` of all claims: 1 - P(1 - share)."""
        chance: FloatArray = 0.0 - np.expm1(self.log_pgf_shifted(np.negative(share)))
        return chance

    def sample(self, rng: np.random.Generator, n: int) -> IntArray:
        if self.contagion > 0:
            return rng.poisson(rng.gamma(self.mean / self.contagion, self.contagion, n))
        if self.contagion < 0:
            return rng.binomial(self._trials, -self.contagion, n)
        return rng.poisson(self.mean, n)


def count_quantile(mean: float, variance: float, chance: float) -> int:
    """Of the Poisson law, or the negative binomial or binomial one with that variance.

    The number of trials need not be whole, so this also serves for a sum over unequal years.
    """

    def cdf(count: int) -> float:
        if math.isclose(variance, mean, rel_tol=1e-7):
            return float(special.gammaincc(count + 1, mean))
        size = mean**2 / abs(variance - mean)
        if variance > mean:
            return float(special.betainc(size, count + 1, mean / variance))
        return float(special.betainc(size - count, count + 1, variance / mean)) if count < size else 1.0

    return bisect_left(range(_MOST_COUNT), chance, key=cdf)
