"""The laws of the reference cases, as the engine's objects."""

import numpy as np

from engine.distributions.empirical import Empirical
from engine.distributions.frequency import Frequency
from engine.distributions.pot import Pot
from engine.distributions.registry import make_law
from engine.distributions.splice import Splice
from engine.tails.families import TAIL_FAMILIES
from engine.tails.ranked import rank


def number(value):
    """A case's number, which may be the text "inf"."""
    return float(value)


def _fields(spec):
    return {name: value for name, value in spec.items() if name != "family"}


def severity_of(spec, inputs):
    if spec["family"] == "splice":
        parts = {part: severity_of(spec[part], inputs) for part in ("body", "tail")}
        return Splice(**_fields(spec) | parts)
    if spec["family"] not in ("empirical", "pot"):
        return make_law(spec["family"], **_fields(spec))
    amounts = np.asarray(inputs["amounts"], dtype=float)
    if spec["family"] == "empirical":
        return Empirical(amounts)
    threshold = number(spec["threshold"])
    return Pot(amounts, threshold, TAIL_FAMILIES["gpd"].fit(rank(amounts), threshold).model)


def frequency_of(spec):
    makers = {"poisson": Frequency.poisson, "negbin": Frequency.negbin, "binomial": Frequency.binomial}
    return makers[spec["family"]](**_fields(spec))
