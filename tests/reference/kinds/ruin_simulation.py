from concurrent.futures import ThreadPoolExecutor

from engine.ruin.finite import simulate_ruin
from tests.reference.laws import number
from tests.reference.ruin_models import cover_of, gross_model_of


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
