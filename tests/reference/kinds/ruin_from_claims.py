from dataclasses import asdict
from datetime import date

import numpy as np

from engine.ruin.bootstrap import bootstrap_ruin
from engine.ruin.daily_counts import DailyCounts
from engine.ruin.estimators import empirical_estimate, pot_estimate
from engine.ruin.hawkes_fit import fit_hawkes
from engine.ruin.moment_fits import fit_cox
from engine.tails.ranked import rank
from tests.reference.ruin_models import arrivals_of, gross_model_of


def ruin_estimate(inputs):
    amounts = np.array(inputs["amounts"], dtype=float) * inputs.get("multiply", 1)
    if "premium_rate" in inputs:
        rho = inputs["premium_rate"] / arrivals_of(inputs["arrivals"], inputs).rate
    else:
        rho = gross_model_of(inputs).premium_per_claim
    capitals, threshold = tuple(map(float, inputs["capital"])), inputs["severity"].get("threshold")
    if inputs["severity"]["family"] == "empirical":
        found = [empirical_estimate(amounts, rho, capital) for capital in capitals]
    else:
        found = [pot_estimate(amounts, threshold, rho, capital) for capital in capitals]
    answer = {"psi": [each.psi for each in found], "se": [each.se for each in found], "mean": found[0].mean}
    if "resamples" in inputs:
        exact = bootstrap_ruin(
            rank(amounts), threshold, rho, capitals, inputs["resamples"], inputs.get("seed", 1)
        )
        answer["exact"] = [each.psi for each in exact]
        answer["low"], answer["high"] = [each.low for each in exact], [each.high for each in exact]
    return answer


def arrivals_fit(inputs):
    if "counts" in inputs:
        daily = DailyCounts.of(inputs["counts"])
    else:
        start, end = date.fromisoformat(inputs["start"]), date.fromisoformat(inputs["end"])
        daily = DailyCounts.of_dates(np.array(inputs["dates"], dtype="datetime64[D]"), start, end)
    if inputs["process"] == "poisson":
        dispersion, p = daily.dispersion(inputs.get("windows", [30])[0])
        return {"rate": daily.rate, "dispersion": dispersion, "dispersion_p": p, "trend_z": daily.trend_z}
    fit = fit_hawkes(daily) if inputs["process"] == "hawkes" else fit_cox(daily, *inputs.get("windows", ()))
    return {name: value for name, value in asdict(fit).items() if isinstance(value, float)}
