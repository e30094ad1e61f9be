"""Claims to time the fits on."""

from pathlib import Path

import numpy as np

from engine.core.arrays import FloatArray

_DATA = Path(__file__).resolve().parents[3] / "shared" / "data"


def public_claims(name: str, count: int, alpha: float) -> tuple[str, FloatArray]:
    """A public listing's name and amounts or, without it, a Pareto sample of its size and shape."""
    file = _DATA / f"{name}.csv"
    if file.is_file():
        return name, np.loadtxt(file, delimiter=",", skiprows=1, usecols=-1)
    return f"like {name}", 1 + np.random.default_rng(1).pareto(alpha, count)
