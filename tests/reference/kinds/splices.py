import numpy as np

from engine.fitting.candidates import fit_severity
from engine.fitting.fit import FitOptions
from tests.reference.samples import data_of


def fit_splice(inputs):
    options = FitOptions(
        shapes=tuple(inputs.get("shapes", ())),
        splice_threshold=inputs["threshold"] * inputs.get("multiply", 1),
        splice_body=inputs["body"],
        splice_tail=inputs["tail"],
    )
    fit = fit_severity("splice", data_of(inputs), options)
    answer = {name: getattr(fit, name) for name in ("status", "loglik", "n_params", "aic", "bic")}
    if fit.law is None:
        return answer
    answer |= {estimate.name: estimate.value for estimate in fit.estimates}
    for parameter in getattr(fit.law.body, "parameters", ()):
        answer[parameter.name] = np.asarray(getattr(fit.law.body, parameter.name)).tolist()
    law = fit.law_above
    return answer | {
        "mean": law.mean,
        "quantile": law.quantile(inputs.get("p", [])).tolist(),
        "layer_mean": [
            law.layer_moment(float(start), float(width)) for start, width in inputs.get("layers", [])
        ],
    }
