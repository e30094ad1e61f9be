"""The number of claims a period, by maximum likelihood: Poisson, negative binomial or binomial."""

import bisect
import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from engine.core.arrays import FloatArray, read_only
from engine.core.formats import parameter, percent
from engine.core.notices import Notice, Refusal, info, warning
from engine.distributions.frequency import Frequency

SIGNIFICANCE = 0.05


@dataclass(frozen=True, eq=False)
class Counts:
    """The claims and the exposure of each period. `periods` numbers them: years, as a rule."""

    claims: FloatArray
    exposures: FloatArray
    periods: FloatArray

    @classmethod
    def of(
        cls, claims: ArrayLike, exposures: ArrayLike | None = None, periods: ArrayLike | None = None
    ) -> Self:
        """A period with no claim must be there, as 0. A part year needs a part exposure."""
        counts = np.array(claims, dtype=np.float64)
        sizes = np.ones(counts.size) if exposures is None else np.array(exposures, dtype=np.float64)
        names = np.array(range(1, counts.size + 1) if periods is None else periods, dtype=np.float64)
        return cls(read_only(counts), read_only(sizes), read_only(names))

    def __post_init__(self) -> None:
        if not self.claims.shape == self.exposures.shape == self.periods.shape == (self.claims.size,):
            raise Refusal("counts.lengths", "Give one count and one exposure for each period.", "exposures")
        whole = np.isfinite(self.claims) & (self.claims >= 0) & (self.claims == np.round(self.claims))
        if not whole.all():
            cause = f"The count of period {self.periods[~whole][0]:.0f} must be a whole number, 0 or more."
            raise Refusal("counts.not_whole", cause, "counts")
        usable = np.isfinite(self.exposures) & (self.exposures > 0)
        if not usable.all():
            cause = f"The exposure of period {self.periods[~usable][0]:.0f} must be finite and above 0."
            raise Refusal("counts.exposure", cause, "exposures")
        if not self.claims.any():
            raise Refusal("counts.no_claims", "No period has a claim: lower the threshold.", "threshold")

    def __len__(self) -> int:
        return self.claims.size

    @property
    def rate(self) -> float:
        """Claims for each unit of exposure, over all periods."""
        return float(self.claims.sum() / self.exposures.sum())


@dataclass(frozen=True)
class CountFit:
    """`rate` is the mean count for one unit of exposure.

    On a "boundary" the family has run to the Poisson law, and every figure but `n_params` is that law's.
    A negative binomial has a `size` and its likelihood ratio `lr` against Poisson. A binomial has a
    `chance` and `trials_per_exposure`, and `trials` where they were estimated.
    """

    key: str
    loglik: float
    n_params: int
    rate: float
    rate_error: float
    status: Literal["ok", "boundary"] = "ok"
    size: float | None = None
    size_error: float | None = None
    lr: float | None = None
    lr_p: float | None = None
    chance: float | None = None
    trials: int | None = None
    trials_per_exposure: float = 1.0
    notices: tuple[Notice, ...] = ()

    @property
    def title(self) -> str:
        return COUNT_FAMILIES[self.key].title

    @property
    def limit_model(self) -> str | None:
        return "poisson" if self.status == "boundary" else None

    @property
    def aic(self) -> float:
        return 2 * self.n_params - 2 * self.loglik

    @property
    def rate_interval(self) -> tuple[float, float]:
        """95%, symmetric in the logarithm."""
        factor = math.exp(1.96 * self.rate_error / self.rate)
        return self.rate / factor, self.rate * factor

    def frequency(self, exposure: float = 1.0) -> Frequency:
        """The count of a period with this exposure."""
        mean = self.rate * exposure
        if self.size is not None:
            return Frequency(mean, mean / self.size)
        if self.chance is None:
            return Frequency(mean)
        # Trials come whole, so the chance gives way to keep the mean.
        trials = max(round(self.trials_per_exposure * exposure), math.ceil(mean * (1 - 1e-12)), 1)
        return Frequency.binomial(trials, min(mean / trials, 1.0))


@dataclass(frozen=True)
class Dispersion:
    """Pearson's statistic at the Poisson fit. `p` is its upper tail, and `rough` where counts are small."""

    statistic: float
    degrees: int
    p: float
    rough: bool

    @property
    def ratio(self) -> float:
        """About 1 for Poisson counts."""
        return self.statistic / self.degrees


def _need_periods(counts: Counts, what: str) -> None:
    if len(counts) < 2:
        cause = f"{what} needs at least two periods: use Poisson, or add years."
        raise Refusal("counts.one_period", cause, "frequency")


def dispersion_test(counts: Counts) -> Dispersion:
    _need_periods(counts, "The dispersion test")
    means = counts.rate * counts.exposures
    statistic, degrees = float(np.sum((counts.claims - means) ** 2 / means)), len(counts) - 1
    return Dispersion(statistic, degrees, float(special.chdtrc(degrees, statistic)), bool(means.min() < 5))


def _poisson(counts: Counts) -> CountFit:
    means = counts.rate * counts.exposures
    loglik = np.sum(special.xlogy(counts.claims, means) - means - special.gammaln(counts.claims + 1))
    return CountFit("poisson", float(loglik), 1, counts.rate, math.sqrt(counts.rate / counts.exposures.sum()))


def fit_poisson(counts: Counts) -> CountFit:
    fit = _poisson(counts)
    if len(counts) < 2 or (test := dispersion_test(counts)).p >= SIGNIFICANCE:
        return fit
    text = (
        f"The counts vary {test.ratio:.1f} times as much as Poisson ones (p = {parameter(test.p)}): "
        "look for a trend in the counts over time, and failing that try the negative binomial."
    )
    return replace(fit, notices=(warning("counts.overdispersed", text),))


def _at_poisson_limit(counts: Counts, key: str, how: str) -> CountFit:
    text = f"The counts vary {how} than Poisson ones, so the best such law is the Poisson itself."
    notice = info("counts.boundary", text, COUNT_FAMILIES[key].title)
    return replace(_poisson(counts), key=key, n_params=2, status="boundary", notices=(notice,))


def _negbin_profile(counts: Counts, size: float) -> tuple[float, float]:
    """The highest log-likelihood at this size, and the rate that gives it."""
    from scipy.optimize import brentq

    claims, exposures = counts.claims, counts.exposures

    def score(rate: float) -> float:
        return float(np.sum((claims - rate * exposures) / (1 + rate * exposures / size)))

    rate = brentq(score, 0.0, 2 * np.max(claims / exposures), xtol=1e-14 * counts.rate)
    means = rate * exposures
    ways = -np.log(claims + size) - special.betaln(size, claims + 1)
    return float(np.sum(ways - size * np.log1p(means / size) - claims * np.log1p(size / means))), rate


def fit_negbin(counts: Counts) -> CountFit:
    """Variance m + m^2/size, with the risk of each period drawn afresh."""
    from scipy.optimize import minimize_scalar

    _need_periods(counts, "A negative binomial")
    poisson = _poisson(counts)
    means = poisson.rate * counts.exposures
    excess = float(np.sum((counts.claims - means) ** 2 - counts.claims))
    if excess <= 1e-12 * counts.claims.sum():
        return replace(_at_poisson_limit(counts, "negbin", "no more"), lr=0.0, lr_p=1.0)

    def depth(log_size: float) -> float:
        return -_negbin_profile(counts, math.exp(log_size))[0]

    nearest = min(math.log(np.sum(means**2) / excess) + np.arange(-16.0, 5.0), key=depth)
    log_size = minimize_scalar(depth, bounds=(nearest - 1, nearest + 1), options={"xatol": 1e-9}).x
    size = math.exp(log_size)
    loglik, rate = _negbin_profile(counts, size)
    curvature = (depth(log_size + 0.02) + 2 * loglik + depth(log_size - 0.02)) / 0.02**2
    means = rate * counts.exposures
    lr = max(2 * (loglik - poisson.loglik), 0.0)
    return CountFit(
        "negbin",
        loglik,
        2,
        rate,
        rate / math.sqrt(np.sum(means / (1 + means / size))),
        size=size,
        size_error=size / math.sqrt(curvature) if curvature > 1e-5 else None,
        lr=lr,
        # Poisson lies on the edge of the family, which halves the p-value (Self and Liang, 1987).
        lr_p=float(special.chdtrc(1, lr)) / 2 if lr else 1.0,
    )


def _binomial(counts: Counts, trials: FloatArray, n_params: int, notice: Notice) -> CountFit:
    claims, exposure = counts.claims, float(counts.exposures.sum())
    chance = float(claims.sum() / trials.sum())
    ways = -np.log(trials + 1) - special.betaln(trials - claims + 1, claims + 1)
    loglik = np.sum(ways + special.xlogy(claims, chance) + special.xlog1py(trials - claims, -chance))
    return CountFit(
        "binomial",
        float(loglik),
        n_params,
        counts.rate,
        math.sqrt(counts.rate * (1 - chance) / exposure),
        chance=chance,
        trials_per_exposure=float(trials.sum()) / exposure,
        notices=(notice,),
    )


def _likeliest_trials(claims: FloatArray) -> int:
    """The profile has one peak (DeRiggi, 1983), so flat that its steps are taken directly."""
    mean, fewest = float(claims.mean()), int(claims.max())

    def falls_after(n: int) -> bool:
        step = math.log1p(-mean / (n + 1)) - mean * math.log1p(1 / n)
        if n > mean:
            step += (n - mean) * math.log1p(mean / ((n + 1) * (n - mean)))
        return step <= float(np.log1p(-claims / (n + 1)).mean())

    most = fewest
    while most < 2**50 and not falls_after(most):
        most *= 2
    return fewest + bisect.bisect_left(range(fewest, most), True, key=falls_after)


def fit_binomial(counts: Counts) -> CountFit:
    """Whole exposures, unless all are 1, are the numbers of trials. Otherwise the trials are estimated."""
    _need_periods(counts, "A binomial")
    claims, exposures = counts.claims, counts.exposures
    if np.all(exposures == np.round(exposures)) and np.any(exposures != 1):
        if np.any(over := claims > exposures):
            cause = (
                f"A binomial takes the exposures as numbers of risks, and period "
                f"{counts.periods[over][0]:.0f} has more claims than that: use Poisson."
            )
            raise Refusal("counts.trials", cause, "frequency")
        text = f"Each unit of exposure is taken as one risk, with a {percent(counts.rate)} chance of a claim."
        return _binomial(counts, exposures, 1, info("counts.known_trials", text))
    if np.ptp(exposures) > 1e-12 * exposures[0]:
        cause = "A binomial needs equal exposures, or exposures that are whole numbers of risks: use Poisson."
        raise Refusal("counts.trials", cause, "frequency")
    whole = [int(count) for count in claims]
    if len(whole) * sum(count * (count - 1) for count in whole) >= sum(whole) ** 2:
        return _at_poisson_limit(counts, "binomial", "no less")
    trials = _likeliest_trials(claims)
    text = (
        f"The binomial's {trials:,} trials are an unstable estimate, and no period can have more claims "
        "than that: prefer Poisson unless the number of risks is known."
    )
    fit = _binomial(counts, np.full(len(counts), float(trials)), 2, warning("counts.unstable_trials", text))
    return replace(fit, trials=trials)


@dataclass(frozen=True)
class CountFamily:
    title: str
    fit: Callable[[Counts], CountFit]


COUNT_FAMILIES = {
    "poisson": CountFamily("Poisson", fit_poisson),
    "negbin": CountFamily("Negative binomial", fit_negbin),
    "binomial": CountFamily("Binomial", fit_binomial),
}


def fit_counts(counts: Counts, family: str = "automatic") -> CountFit:
    """A key of `COUNT_FAMILIES`, or "automatic": Poisson unless the negative binomial beats it at 5%."""
    if family != "automatic":
        return COUNT_FAMILIES[family].fit(counts)
    if len(counts) > 1 and (wider := fit_negbin(counts)).lr_p is not None and wider.lr_p < SIGNIFICANCE:
        text = (
            f"The negative binomial fits the counts better than Poisson (p = {parameter(wider.lr_p)}). A "
            "trend, inflation or late reporting would do the same: check the counts over time."
        )
        return replace(wider, notices=(info("counts.negbin_chosen", text),))
    return fit_poisson(counts)
