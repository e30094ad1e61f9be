"""The laws that can be fitted above a threshold."""

from collections.abc import Callable
from dataclasses import dataclass

from engine.core.arrays import BoolArray, FloatArray, IntArray
from engine.core.notices import Refusal
from engine.core.progress import Progress
from engine.tails.fit import TailFit
from engine.tails.gpd_fit import fit_gpd, refit_gpd_rows
from engine.tails.intervals import Contour, gpd_contour, gpd_xi_interval, pareto_contour, pareto_xi_interval
from engine.tails.pareto_fit import fit_pareto, refit_pareto_rows
from engine.tails.ranked import Ranked
from engine.tails.stability import FitPath, gpd_path, pareto_path


@dataclass(frozen=True)
class TailFamily:
    """`slot` keeps the family's colour in every plot.

    `refit_rows(excesses, counts, threshold, exact)` gives xi and scale for many samples, NaN for no fit.
    Each is the first `counts` entries of a row; the padding is ignored. `exact` None means no censoring.
    """

    title: str
    slot: int
    fit: Callable[[Ranked, float], TailFit]
    refit_rows: Callable[[FloatArray, IntArray, float, BoolArray | None], tuple[FloatArray, FloatArray]]
    xi_interval: Callable[[TailFit, float], tuple[float, float] | None]
    contour: Callable[[TailFit, float], Contour | None]
    path: Callable[[Ranked, FloatArray, Progress], FitPath]


TAIL_FAMILIES: dict[str, TailFamily] = {
    "gpd": TailFamily(
        "Generalised Pareto", 0, fit_gpd, refit_gpd_rows, gpd_xi_interval, gpd_contour, gpd_path
    ),
    "pareto": TailFamily(
        "Pareto", 1, fit_pareto, refit_pareto_rows, pareto_xi_interval, pareto_contour, pareto_path
    ),
}


def tail_family(key: str) -> TailFamily:
    if key not in TAIL_FAMILIES:
        titles = " or ".join(family.title for family in TAIL_FAMILIES.values())
        raise Refusal("tail.unknown_family", f"There is no tail family '{key}': choose {titles}.", "family")
    return TAIL_FAMILIES[key]
