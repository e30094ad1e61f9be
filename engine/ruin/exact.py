"""The chance of ruin with Poisson arrivals and no horizon, and the capital that meets a target."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy import optimize

from engine.core.arrays import FloatArray
from engine.core.formats import percent
from engine.core.notices import Notice, Refusal, warning
from engine.core.progress import Progress, silent
from engine.ruin.closed_forms import closed_form
from engine.ruin.lattice import geometric_tail
from engine.ruin.lundberg import adjustment, far_out
from engine.ruin.model import RiskModel, check_capital, stop_loss

POINTS = 2**14
QUICK_POINTS = 2**10
_MOST_POINTS = 2**18
_GAP = 0.01
_TINY = 1e-300
# Below this, a lattice that is not tilted gives rounding noise.
_PLAIN_FLOOR = 1e-8


@dataclass(frozen=True)
class ExactRuin:
    """`lower` and `upper` bound the numerical error only. `points` is 0 where a formula gave the answer."""

    psi: float
    lower: float
    upper: float
    points: int = 0
    notices: tuple[Notice, ...] = ()

    @property
    def method(self) -> str:
        return f"Pollaczek-Khinchine on {self.points:,} points" if self.points else "Closed form"


def ladder_tail(model: RiskModel, heights: FloatArray) -> FloatArray:
    """At ascending heights, the chance that a new low of the surplus undercuts the last one by more."""
    return np.minimum(stop_loss(model.severity, heights) / model.severity.mean, 1.0)


def ruin_bounds(model: RiskModel, capital: float, points: int = POINTS) -> tuple[float, float]:
    """From ladder heights rounded down, and rounded up."""
    tails = ladder_tail(model, np.linspace(0.0, capital, points + 1))
    lower, upper = (float(geometric_tail(model.loss_ratio, each)[-1]) for each in (tails[1:], tails))
    return min(lower, upper), upper


def _rounded(
    model: RiskModel, capital: float, points: int, *, tilted: bool = True
) -> tuple[FloatArray, FloatArray]:
    """Capitals up to the one given, and ruin at each, from heights rounded to the nearest point."""
    capitals = (np.arange(points) + 0.5) * (capital / (points - 0.5))
    return capitals, geometric_tail(model.loss_ratio, ladder_tail(model, capitals), tilted=tilted)


def _extrapolated(model: RiskModel, capital: float, points: int) -> float:
    """The error falls with the square of the step, so two lattices remove most of it."""
    if far_out(model, capital):
        return adjustment(model).approximation(capital)
    coarse, fine = (float(_rounded(model, capital, count)[1][-1]) for count in (points // 2, points))
    if min(coarse, fine) < _TINY:
        return fine
    steps = (points - 0.5) / (points // 2 - 0.5)
    return min(fine * math.pow(fine / coarse, 1 / (steps**2 - 1)), model.loss_ratio)


def _by_formula(model: RiskModel, capital: float) -> float | None:
    check_capital(capital)
    if not model.has_net_profit:
        return 1.0
    model.require_poisson()
    return model.loss_ratio if capital == 0 or model.loss_ratio == 0 else closed_form(model, capital)


def quick_ruin(model: RiskModel, capital: float, points: int = QUICK_POINTS) -> float:
    """The value alone, on one small lattice: for resamples and searches. 1 without a net profit."""
    known = _by_formula(model, capital)
    return _extrapolated(model, capital, points) if known is None else known


def exact_ruin(model: RiskModel, capital: float, progress: Progress = silent) -> ExactRuin:
    """The lattice is refined until its bounds are within 1% of each other. 1 without a net profit."""
    known = _by_formula(model, capital)
    if known is not None:
        said = () if model.has_net_profit else (model.no_net_profit().notice(),)
        return ExactRuin(known, known, known, notices=said)
    points = POINTS
    while True:
        progress(points / _MOST_POINTS / 2)
        lower, upper = ruin_bounds(model, capital, points)
        if upper - lower <= _GAP * lower or points >= _MOST_POINTS:
            break
        points *= 4
    progress(0.75)
    psi = min(max(_extrapolated(model, capital, points), lower), upper)
    text = (
        f"The bounds on the chance of ruin stay apart, at {percent(lower)} and {percent(upper)}, because the "
        "capital is very many mean claims: rely on the upper one."
    )
    wide = upper - lower > 0.25 * psi and upper > 1e-9
    return ExactRuin(psi, lower, upper, points, (warning("ruin.wide_bounds", text),) if wide else ())


def ruin_curve(model: RiskModel, capitals: FloatArray, progress: Progress = silent) -> FloatArray:
    """Ruin at many capitals, to the accuracy of a plot. Each decade has a lattice of its own."""
    model.require_poisson()
    known = [_by_formula(model, float(capital)) for capital in capitals]
    curve = np.array([math.nan if each is None else each for each in known])
    while (left := np.isnan(curve)).any():
        progress(1 - float(left.mean()))
        top = float(capitals[left].max())
        if far_out(model, top):
            found, near = adjustment(model), left & np.array([far_out(model, each) for each in capitals])
            curve[near] = [found.approximation(each) for each in capitals[near]]
            continue
        grid, values = _rounded(model, top, POINTS, tilted=False)
        reach = 10.0
        if values[-1] < _PLAIN_FLOOR:
            # A tilted lattice is accurate in its upper part only.
            (grid, values), reach = _rounded(model, top, POINTS), 2.0
        near = left & (capitals >= top / reach)
        curve[near] = np.exp(np.interp(capitals[near], grid, np.log(np.maximum(values, _TINY))))
    return curve


def capital_for(model: RiskModel, target: float, progress: Progress = silent) -> float:
    """The least capital whose chance of ruin is at most `target`."""
    if not _TINY < target < 1:
        raise Refusal("ruin.target", "The target chance of ruin must be between 0% and 100%.", "target")
    model.require_net_profit()
    model.require_poisson()
    if target >= model.loss_ratio:
        return 0.0

    @cache
    def excess(capital: float, points: int) -> float:
        progress(min(points / _MOST_POINTS, 1.0))
        return math.log(max(quick_ruin(model, capital, points), _TINY) / target)

    def root(guess: float, factor: float, points: int) -> float:
        low, high = guess / factor, guess * factor
        while excess(low, points) < 0:
            low, high, factor = low / factor, low, min(factor**2, 16.0)
        while excess(high, points) > 0:
            low, high, factor = high, high * factor, min(factor**2, 16.0)
            if high > 1e100 * model.severity.mean:
                text = "The tail is so heavy that no conceivable capital meets the target: cap the claims."
                raise Refusal("ruin.target", text, "target")
        return float(optimize.brentq(excess, low, high, args=(points,), xtol=_TINY, rtol=1e-7))

    points = QUICK_POINTS
    capital = root(model.severity.mean, 2.0, points)
    while points < _MOST_POINTS:
        points *= 4
        earlier, capital = capital, root(capital, 1.001, points)
        if abs(capital / earlier - 1) < 1e-4:
            break
    return capital
