from concurrent.futures import ThreadPoolExecutor

from engine.core.notices import Refusal, attempt
from engine.ruin.finite import simulate_ruin
from engine.ruin.totals import aggregate_tail
from tests.reference.laws import number, severity_of
from tests.reference.ruin_models import arrivals_of, cover_of, gross_model_of


def ruin_simulate(inputs):
    capitals = [number(each) for each in inputs["capital"]]
    asked = number(inputs["horizon"]), int(inputs["paths"]), inputs["seed"]
    arguments = gross_model_of(inputs), cover_of(inputs), capitals, *asked
    run, reproducible = simulate_ruin(*arguments), True
    for workers in inputs.get("workers", ()):
        with ThreadPoolExecutor(workers) as pool:
            reproducible &= simulate_ruin(*arguments, executor=pool) == run
    found = run.kept.at
    return {
        "psi": [each.chance.value for each in found],
        "low": [each.chance.low for each in found],
        "high": [each.chance.high for each in found],
        "mean_time": [each.time and each.time.mean for each in found],
        "mean_deficit": [each.deficit and each.deficit.mean for each in found],
        "mean_count": run.mean_count,
        "reproducible": reproducible,
    }


def arrivals_theory(inputs):
    arrivals, horizon = arrivals_of(inputs["arrivals"], inputs), number(inputs.get("horizon", 1))
    found = {
        "rate": arrivals.rate,
        "variance_rate": arrivals.variance_rate,
        "mean_count": arrivals.mean_count(horizon),
        "rate_function": attempt(
            lambda: [arrivals.rate_function(number(x)) for x in inputs.get("rates", ())]
        ),
    }
    if inputs.get("excess"):
        severity = severity_of(inputs["severity"], inputs)
        found["aggregate_tail"] = [
            aggregate_tail(severity, arrivals, horizon, number(x)) for x in inputs["excess"]
        ]
    return {name: value for name, value in found.items() if not isinstance(value, Refusal)}
