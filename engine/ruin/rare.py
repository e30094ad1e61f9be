"""A check on tiny chances of ruin by conditional simulation (Asmussen and Kroese, 2006)."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from engine.core.arrays import FloatArray
from engine.core.chunks import simulate
from engine.core.notices import Notice, Refusal, warning
from engine.core.progress import Progress, silent
from engine.ruin.asymptotic import asymptotic_ruin, require_heavy
from engine.ruin.exact import ladder_tail, quick_ruin
from engine.ruin.model import RiskModel, check_capital

_HEIGHTS_A_CHUNK = 2**17


@dataclass(frozen=True)
class RareRuin:
    psi: float
    relative_se: float
    paths: int
    notices: tuple[Notice, ...] = ()


def _chunk(
    q: float, capital: float, heights: FloatArray, hazards: FloatArray, rng: np.random.Generator, size: int
) -> FloatArray:
    """One estimate a path. `hazards` is -ln of the ladder heights' tail at `heights`."""
    counts = rng.geometric(1 - q, size)
    drawn = np.interp(rng.standard_exponential(int(counts.sum())), hazards, heights)
    starts = np.cumsum(counts) - counts
    drawn[starts] = 0.0  # One height of each path is integrated out, not drawn.
    needed = np.maximum(np.maximum.reduceat(drawn, starts), capital - np.add.reduceat(drawn, starts))
    control = (counts - 1 / (1 - q)) * math.exp(-np.interp(capital, heights, hazards))
    return np.asarray(q * (counts * np.exp(-np.interp(needed, heights, hazards)) - control))


def rare_ruin(
    model: RiskModel, capital: float, paths: int, seed: int, progress: Progress = silent
) -> RareRuin:
    check_capital(capital)
    require_heavy(model)
    model.require_poisson()
    model.require_net_profit()
    if paths < 2:
        raise Refusal("ruin.paths", "Simulate at least 2 paths.", "paths")
    q, mean = model.loss_ratio, model.severity.mean
    if 1 - q < 1e-6:
        raise Refusal("ruin.rare", "The loading is too small for the rare-event check: use the exact value.")
    if capital == 0:
        return RareRuin(q, 0.0, paths)
    near = np.geomspace(1e-6 * min(mean, capital), 1e3 * max(mean, capital), 2**15)
    heights = np.unique(np.concatenate([[0.0, capital], near, near[-1] * np.geomspace(1.0, 1e60, 2**11)]))
    hazards = -np.log(np.maximum(ladder_tail(model, heights), 1e-300))
    size = max(1, int(_HEIGHTS_A_CHUNK * (1 - q)))
    estimates = np.concatenate(
        list(simulate(partial(_chunk, q, capital, heights, hazards), paths, size, seed, progress))
    )
    psi = float(estimates.mean())
    if not psi > 1e-290:
        raise Refusal("ruin.rare", "The rare-event check found no usable estimate: use the exact value.")
    error = float(np.std(estimates / psi, ddof=1)) / math.sqrt(paths)
    text = (
        "Ruin here comes from many claims rather than one, so the rare-event check can read low with a "
        "small standard error: rely on the exact value."
    )
    many = asymptotic_ruin(model, capital) < 0.5 * quick_ruin(model, capital)
    return RareRuin(min(psi, 1.0), error, paths, (warning("ruin.rare_low", text),) if many else ())
