"""Both bounds on the chance of ruin, against R's actuar on the same lattice."""

import math
import shutil
import subprocess
import timeit
from collections.abc import Iterator

from engine.distributions.lomax import Lomax
from engine.ruin.arrivals import Poisson
from engine.ruin.exact import POINTS, ruin_bounds
from engine.ruin.model import RiskModel
from scripts.benchmarks._ratio import Ratio

_CAPITAL = 100.0
# The ladder heights of Lomax(2.5, 1.5) claims are Lomax(1.5, 1.5). The recursion stops at the capital.
_ACTUAR = f"""
suppressMessages(library(actuar))
n <- {POINTS}; h <- {_CAPITAL} / n
bound <- function(method) {{
  f <- discretize(ppareto(x, 1.5, 1.5), from = 0, to = (n + 1) * h, step = h, method = method)
  total <- suppressWarnings(aggregateDist("recursive", model.freq = "geometric", model.sev = f,
                                          prob = 1 / 6, maxit = n + 1))
  1 - total(if (method == "upper") n - 1 else n)
}}
seconds <- system.time(bounds <- c(bound("upper"), bound("lower")))[["elapsed"]]
cat(format(c(seconds, bounds), digits = 12))
"""


def _actuar() -> list[float]:
    """Its seconds and both bounds; nothing where R or actuar is absent."""
    program = shutil.which("Rscript")
    if program is None:
        return []
    run = subprocess.run([program, "-"], input=_ACTUAR, capture_output=True, text=True, check=False)
    if "there is no package" in run.stderr:
        return []
    run.check_returncode()
    return [float(each) for each in run.stdout.split()]


def measure() -> Iterator[Ratio]:
    peer = _actuar()
    if not peer:
        print("Ruin bounds: skipped, as R with actuar is not installed.")
        return
    model = RiskModel.with_loading(Lomax(2.5, 1.5), Poisson(1.0), 0.2)
    ours = ruin_bounds(model, _CAPITAL)
    if not all(math.isclose(*pair, rel_tol=1e-6) for pair in zip(ours, peer[1:], strict=True)):
        raise AssertionError(f"The bounds {ours} differ from actuar's {peer[1:]}.")
    seconds = min(timeit.repeat(lambda: ruin_bounds(model, _CAPITAL), number=1, repeat=30))
    yield Ratio(f"Ruin, both bounds on {POINTS:,} points", seconds, peer[0], "actuar", 0.01)
