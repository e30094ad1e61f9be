from engine.reserving import bootstrap, methods
from engine.reserving.development import Development
from engine.reserving.factors import fit_pattern
from engine.reserving.mack import mack as mack_errors
from engine.reserving.triangle import Triangle


def _triangle(inputs):
    return Triangle.of_rows(inputs["triangle"], bool(inputs.get("incremental")))


def _development(inputs):
    tail = inputs.get("tail")
    return Development(
        inputs.get("average") or "volume",
        inputs.get("last"),
        tuple(map(tuple, inputs.get("exclude") or ())),
        tuple(inputs.get("selected") or ()),
        1.0 if tail in (None, "exponential") else float(tail),
        tail == "exponential",
    )


def chain_ladder(inputs):
    triangle = _triangle(inputs)
    pattern = fit_pattern(triangle, _development(inputs))
    found = methods.chain_ladder(triangle, pattern)
    return {
        "factors": pattern.factors.tolist(),
        "tail": pattern.tail,
        "ultimates": found.ultimates.tolist(),
        "reserve": found.reserve,
    }


def bornhuetter(inputs):
    triangle = _triangle(inputs)
    given = triangle, fit_pattern(triangle, _development(inputs)), inputs.get("exposure") or ()
    prior = inputs.get("prior")
    found = methods.cape_cod(*given) if prior is None else methods.bornhuetter(*given, prior)
    return {
        "prior": found.prior,
        "developed": found.developed.tolist(),
        "ultimates": found.ultimates.tolist(),
        "reserve": found.reserve,
    }


def mack(inputs):
    found = mack_errors(_triangle(inputs), _development(inputs))
    totals = {name: getattr(found, name) for name in ("reserve", "total_se", "total_one_year_se")}
    return totals | {name: getattr(found, name).tolist() for name in ("sigma", "se", "one_year_se")}


def odp_bootstrap(inputs):
    found = bootstrap.odp_bootstrap(_triangle(inputs), inputs["paths"], inputs["seed"])
    return {"phi": found.phi, "mean": found.mean, "sd": found.sd, "q995": found.percentile(0.995)}
