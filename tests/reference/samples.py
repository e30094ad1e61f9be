"""The claims or bands of a fitting case, as the engine's objects."""

import numpy as np

from engine.fitting.sample import Bands, Sample


def data_of(inputs):
    unit = inputs.get("multiply", 1)
    if "edges" in inputs:
        return Bands(tuple(float(edge) * unit for edge in inputs["edges"]), tuple(inputs["counts"]))

    def scaled(name, default=None):
        value = inputs.get(name, default)
        return None if value is None else np.asarray(value, dtype=float) * unit

    sample = Sample.of(
        scaled("amounts"), scaled("truncation", 0), inputs.get("censored", False), scaled("limit")
    )
    return sample.above(float(scaled("above"))) if "above" in inputs else sample
