"""A layer's annual loss by simulation. Only the yearly totals are kept, never the claims."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from engine.core.arrays import FloatArray
from engine.core.chunks import simulate
from engine.core.formats import Missing
from engine.core.notices import Notice, Refusal, warning
from engine.core.progress import Progress, silent
from engine.core.typed import percent_text
from engine.distributions.frequency import Frequency
from engine.distributions.severity import Severity
from engine.fitting.model import LossModel
from engine.pricing.annual import chance_of_reaching
from engine.pricing.annual_figures import AnnualFigures, Estimate, StandardErrors, cumulant, curve_of
from engine.pricing.layer import Layer

_FEWEST_YEARS, _MOST_YEARS = 100, 10_000_000
_MOST_CLAIMS = 5e9
# Small enough to stay in the processor's cache, and to be cancelled promptly under a slow law.
_BLOCK = 2**15
_FEW_BEYOND = 50
_NO_VARIANCE = Missing("infinite variance")


def _years(law: Severity, count: Frequency, layer: Layer, rng: np.random.Generator, years: int) -> FloatArray:
    """Blocks cut across years, so that not even one year's claims are held at once."""
    edges = np.append(0, np.cumsum(count.sample(rng, years)))
    totals = np.zeros(years)
    for start in range(0, edges[-1], 2 * _BLOCK):
        year = np.repeat(np.arange(years), np.diff(np.clip(edges, start, start + 2 * _BLOCK)))
        totals += np.bincount(year, layer.claim_losses(law.sample(rng, len(year))), years)
    return layer.annual_terms(totals)


def simulated_years(
    model: LossModel, layer: Layer, years: int, seed: int, progress: Progress = silent
) -> FloatArray:
    """Each year's loss after annual terms. Claims that do not reach the layer are never drawn."""
    if not _FEWEST_YEARS <= years <= _MOST_YEARS:
        raise Refusal("annual.years", f"Simulate from {_FEWEST_YEARS} to {_MOST_YEARS:,} years.", "years")
    count = model.frequency.thinned(chance_of_reaching(model, layer))
    if count.mean * years > _MOST_CLAIMS:
        cause = f"That is {count.mean * years:,.0f} claims to draw: simulate fewer years, or use the FFT."
        raise Refusal("annual.years", cause, "years")
    if count.mean == 0:
        return np.zeros(years)
    chunk = partial(_years, model.severity.above(layer.retention), count, layer)
    size = math.ceil(_BLOCK / max(count.mean, 1))
    totals = np.empty(years)
    for index, found in enumerate(simulate(chunk, years, size, seed, progress)):
        totals[index * size : index * size + len(found)] = found
    return totals


def _thin_tail(years: int, level: float) -> list[Notice]:
    beyond = round(years * (1 - level), 6)
    if beyond < 1:
        cause = f"{years:,} years cannot show the {percent_text(level)} level: simulate more, or use the FFT."
        raise Refusal("annual.years", cause, "years")
    if beyond >= _FEW_BEYOND:
        return []
    text = f"Only {beyond:.0f} simulated years lie beyond the {percent_text(level)} level: simulate more."
    return [warning("annual.few_years", text)]


def simulated_figures(
    model: LossModel,
    layer: Layer,
    levels: Sequence[float],
    points: Sequence[float],
    years: int,
    seed: int,
    progress: Progress = silent,
) -> AnnualFigures:
    """A moment that the model does not have is infinite, whatever the sample shows."""
    losses = simulated_years(model, layer, years, seed, progress)
    losses.sort()
    top = max(levels, default=0.5)
    notices = _thin_tail(years, top)
    if (hit := np.count_nonzero(losses)) < _FEW_BEYOND and cumulant(model, layer, 1) > 0:
        text = (
            f"{hit} of the simulated years had a loss, too few for the figures or their errors to hold: "
            "use the FFT."
        )
        notices.append(warning("annual.few_losses", text))
    has_mean, has_variance = (
        math.isfinite(layer.annual_limit) or math.isfinite(cumulant(model, layer, order)) for order in (1, 2)
    )
    if not has_variance:
        text = (
            "The variance is infinite, so simulated means and TVaRs have no standard error and usually "
            "run low: use the FFT."
        )
        notices.append(warning("annual.infinite_variance", text))

    def quantile(level: float) -> float:
        return float(losses[min(max(math.ceil(years * level - 1e-7), 1), years) - 1])

    def quantile_error(level: float) -> float:
        """A quarter of the gap between the order statistics two binomial deviations either side."""
        spread = 2 * math.sqrt(level * (1 - level) / years)
        return (quantile(level + spread) - quantile(level - spread)) / 4

    def chance_above(amount: float) -> float:
        return 1 - int(np.searchsorted(losses, amount, "right")) / years

    def stop_loss(amount: float) -> float:
        excess = losses[np.searchsorted(losses, amount, "right") :] - amount
        return float(excess.sum()) / years if has_mean else math.inf

    def stop_loss_error(amount: float, divisor: float = 1.0) -> Estimate:
        if not has_variance:
            return _NO_VARIANCE
        excess = losses[np.searchsorted(losses, amount, "right") :] - amount
        variance = float(excess.dot(excess)) / years - stop_loss(amount) ** 2
        return math.sqrt(max(variance, 0.0) / (years - 1)) / divisor

    low, high = float(losses[0]), quantile(top) or float(losses[-1])
    return AnnualFigures(
        mean=stop_loss(0.0),
        sd=float(losses.std(ddof=1)) if has_variance else math.inf,
        quantiles=tuple(map(quantile, levels)),
        tvars=tuple(quantile(level) + stop_loss(quantile(level)) / (1 - level) for level in levels),
        cdfs=tuple(1 - chance_above(point) for point in points),
        stop_losses=tuple(map(stop_loss, points)),
        curve=curve_of(chance_above, low, min(high + 0.3 * (high - low), layer.annual_limit)),
        basis=f"{years:,} simulated years",
        errors=StandardErrors(
            stop_loss_error(0.0),
            tuple(map(quantile_error, levels)),
            tuple(stop_loss_error(quantile(level), 1 - level) for level in levels),
            tuple(math.sqrt(chance * (1 - chance) / years) for chance in map(chance_above, points)),
            tuple(map(stop_loss_error, points)),
        ),
        notices=tuple(notices),
    )
