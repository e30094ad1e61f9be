"""From csv to prices on the command line: a million claims against 100,000, and the peak memory."""

import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import main
from scripts.benchmarks._ratio import Memory, Ratio

_LAYERS = ("--layer", "5m xs 5m 2@100%", "--layer", "10m xs 10m")
_BUDGET_BYTES = 1e9


def _seconds_to_price(count: int, folder: Path) -> float:
    rng, path = np.random.default_rng(1), folder / "claims.csv"
    with path.open("w") as file:
        file.write("Claim no,Date of loss,Line,Status,Incurred (EUR)\n")
        for first in range(0, count, 50_000):
            days = (np.datetime64("2015-01-01") + rng.integers(0, 3653, 50_000)).astype(str)
            rows = enumerate(zip(days, 5_000 * (1 + rng.pareto(1.8, 50_000)), strict=True), first)
            file.writelines(f"C{n},{day},Motor,Closed,{amount:.2f}\n" for n, (day, amount) in rows)
    start = time.perf_counter()
    command = [sys.executable, main.__file__, "price", str(path), *_LAYERS, "--json"]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - start


def measure() -> Iterator[Ratio]:
    with tempfile.TemporaryDirectory() as folder:
        small, large = (_seconds_to_price(count, Path(folder)) for count in (100_000, 1_000_000))
    yield Ratio("A million claims from csv to prices", large, small, "100,000 claims", 12)
    if sys.platform != "win32":
        import resource

        peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * (
            1 if sys.platform == "darwin" else 1024
        )
        yield Memory("A million claims: peak memory", peak, _BUDGET_BYTES)
