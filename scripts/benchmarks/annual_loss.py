"""A layer's price, the FFT and the simulation beside gemact, and the memory that a simulation takes."""

import math
import timeit
import tracemalloc
from collections.abc import Callable, Iterator
from importlib.util import find_spec
from typing import Any

from engine.distributions.frequency import Frequency
from engine.distributions.gpd import Gpd
from engine.fitting.model import LossModel
from engine.pricing.annual import TOLERANCE
from engine.pricing.annual_law import GROUND_UP, law_on
from engine.pricing.annual_simulation import simulated_figures, simulated_years
from engine.pricing.lattice import Lattice
from engine.pricing.layer import Layer
from engine.pricing.price import price_layer
from scripts.benchmarks._ratio import Memory, Ratio

_XI, _SCALE, _CLAIMS = 0.5, 7.0, 10.0
_MODEL = LossModel(Gpd(_XI, _SCALE), Frequency(_CLAIMS))
_LIMIT, _RETENTION = 30.0, 20.0
_NODES, _STEP = 2**16, 0.05
_YEARS = 100_000


def _seconds(work: Callable[[], object], repeats: int = 7) -> float:
    return min(timeit.repeat(work, number=1, repeat=repeats))


def _peer(terms: dict[str, float], **options: object) -> Any:
    import twiggy
    from gemact import lossmodel

    twiggy.emitters.clear()
    return lossmodel.LossModel(
        severity=lossmodel.Severity(dist="genpareto", par={"c": _XI, "scale": _SCALE, "loc": 0}),
        frequency=lossmodel.Frequency(dist="poisson", par={"mu": _CLAIMS}),
        policystructure=lossmodel.PolicyStructure(lossmodel.Layer(**terms)),
        **options,
    )


def _agree(name: str, ours: float, theirs: float, tolerance: float) -> None:
    if not math.isclose(ours, theirs, rel_tol=tolerance):
        raise AssertionError(f"{name}: {ours} here, but {theirs} from gemact.")


def _reinstatements(accuracy: float, target: float) -> Ratio:
    """gemact has no error control, so it gets the coarsest grid within `accuracy` of our premium."""
    layer = Layer(_LIMIT, _RETENTION, (1.0, 1.0))
    terms = {"cover": _LIMIT, "deductible": _RETENTION, "n_reinst": 2, "reinst_percentage": 1.0}

    def theirs(cells: int) -> float:
        grid = {"n_sev_discr_nodes": cells + 1, "sev_discr_step": _LIMIT / cells}
        peer = _peer(terms, aggr_loss_dist_method="fft", n_aggr_dist_nodes=16 * cells, **grid)
        return float(peer.pure_premium_dist[0])

    premium = price_layer(_MODEL, layer).premium
    grids = (2**power for power in range(4, 17))
    cells = next((each for each in grids if math.isclose(theirs(each), premium, rel_tol=accuracy)), 2**16)
    _agree("Premium", premium, theirs(cells), accuracy)
    name = f"Reinstated layer, gemact to {accuracy:.0e} ({cells} cells)"
    return Ratio(
        name, _seconds(lambda: price_layer(_MODEL, layer)), _seconds(lambda: theirs(cells)), "gemact", target
    )


def _fixed_grid() -> Ratio:
    def ours() -> float:
        return law_on(_MODEL, GROUND_UP, Lattice(_STEP, (_NODES - 2) * _STEP)).quantile(0.995)

    def theirs() -> float:
        grid = {"n_sev_discr_nodes": _NODES, "n_aggr_dist_nodes": _NODES, "sev_discr_step": _STEP}
        peer = _peer({}, aggr_loss_dist_method="fft", tilt=True, tilt_value=20 / _NODES, **grid)
        return float(peer.ppf(0.995))

    _agree("Quantile", ours(), theirs(), 2 * TOLERANCE)
    return Ratio(f"FFT on {_NODES:,} nodes", _seconds(ours), _seconds(theirs), "gemact", 1 / 2)


def _simulation() -> Ratio:
    def ours() -> float:
        return simulated_figures(_MODEL, Layer(_LIMIT, _RETENTION), (0.995,), (), _YEARS, 1).mean

    def theirs() -> float:
        terms = {"cover": _LIMIT, "deductible": _RETENTION}
        return float(_peer(terms, aggr_loss_dist_method="mc", n_sim=_YEARS, random_state=1).mean())

    _agree("Simulated mean", ours(), theirs(), 0.02)
    return Ratio(
        f"{_YEARS:,} simulated years of a layer", _seconds(ours), _seconds(theirs, 2), "gemact", 1 / 20
    )


def _peak(claims: float) -> int:
    tracemalloc.start()
    simulated_years(LossModel(_MODEL.severity, Frequency(claims)), GROUND_UP, 10_000, 1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def measure() -> Iterator[Ratio]:
    yield Memory("Simulating 20,000,000 claims", _peak(2000), _peak(20), "200,000 claims", 1.2)
    if find_spec("gemact") is None:
        print("gemact is not installed, so the timings beside it are skipped: scripts/benchmark --peers")
        return
    # Our first grid is far finer than the tolerance needs, so the premium comes out to seven digits.
    yield _reinstatements(1e-7, 1 / 4)
    yield _reinstatements(TOLERANCE, 1 / 4)
    yield _fixed_grid()
    yield _simulation()
