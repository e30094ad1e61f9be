import numpy as np

from engine.core.notices import Refusal, attempt
from engine.fitting.candidates import fit_severity as fit_candidate
from engine.fitting.fit import FitOptions
from engine.fitting.judging.chi_square import chi_square
from tests.reference.samples import data_of


def fit_severity(inputs):
    data = data_of(inputs)
    theta_range = np.multiply(inputs.get("theta_range", ()), inputs.get("multiply", 1))
    options = FitOptions(
        components=inputs.get("components", 2),
        shapes=tuple(inputs.get("shapes", ())),
        theta_range=tuple(theta_range.tolist()) or None,
    )
    fit = fit_candidate(inputs["family"], data, options)
    answer = {name: getattr(fit, name) for name in ("status", "loglik", "n_params", "aic", "bic")}
    answer["limit_model"] = fit.limit_model or None
    for estimate in fit.estimates:
        answer |= {estimate.name: estimate.value, f"se_{estimate.name}": estimate.error}
    if hasattr(fit, "theta"):
        answer["theta"] = fit.theta
    if fit.law is None:
        return answer
    for parameter in getattr(fit.law, "parameters", ()):
        answer[parameter.name] = np.asarray(getattr(fit.law, parameter.name)).tolist()
    if hasattr(fit.law, "weight"):
        answer["weight"] = fit.law.weight
    if "edges" in inputs and not isinstance(
        test := attempt(chi_square, data, fit.law, fit.n_params), Refusal
    ):
        answer |= {"chi2": test.statistic, "chi2_df": test.df, "chi2_p": test.p}
    if "p" in inputs:
        errors = fit.errors(lambda law: law.quantile(inputs["p"]))
        answer["quantile"] = fit.law_above.quantile(inputs["p"]).tolist()
        answer["se_quantile"] = None if errors is None else errors.tolist()
    return answer
