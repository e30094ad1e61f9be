"""The law that a fit reached, whether it stopped at a maximum or ran to a limit."""

import numpy as np

from engine.distributions.severity import Severity
from engine.fitting.fit import SeverityFit
from engine.fitting.plain.claims import Claims
from engine.fitting.plain.gammas import GammaForm, LogGammaForm
from engine.fitting.sample import Sample

_WITH_SHAPE = {form.family.key: form for form in (GammaForm, LogGammaForm)}


def law_reached(fit: SeverityFit, sample: Sample) -> Severity:
    """Above the threshold. Refuses where the limit is not a law, as at the edge of a composite."""
    while fit.law is None and fit.limit_fit is not None:
        fit = fit.limit_fit
    if fit.limit_model != "shape0":
        return fit.law_above
    # This limit is not on offer as a model, so the fit does not carry it.
    (limit,) = _WITH_SHAPE[fit.key](Claims.of(sample)).limits()
    with np.errstate(all="ignore"):
        return limit.law(limit.search(np.array(limit.starts()[0])).at).above(sample.lower)
