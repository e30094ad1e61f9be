from engine.lab.run import run_study
from engine.lab.study import LabLaw, LabStudy
from tests.reference.laws import severity_of


def lab_study(inputs):
    spec = inputs["severity"]
    if spec["family"] == "gev":
        law, fitted = LabLaw("gev", **{name: spec[name] for name in ("xi", "location", "scale")}), None
    else:
        law, fitted = LabLaw("fitted"), severity_of(spec, inputs)
    names = ("n", "samples", "seed", "capital", "rho", "premium_rate", "block", "retention")
    given = {name: inputs[name] for name in names if name in inputs}
    given |= {name: tuple(inputs.get(name, ())) for name in ("ar", "ma")}
    if "k" in inputs:
        given |= {"selectors": (inputs["k"],)} if isinstance(inputs["k"], str) else {"k": inputs["k"]}
    if "p" in inputs:
        given["chance" if inputs["target"] == "quantile" else "distortion"] = inputs["p"]
    if "limit" in inputs:
        given["limit"] = float(inputs["limit"])
    (row,) = run_study(LabStudy(law, inputs["target"], (inputs["estimator"],), **given), fitted).rows
    figures = {
        name: row.spread and getattr(row.spread, name).value
        for name in ("bias", "rmse", "median", "q05", "q95")
    }
    return figures | {
        "truth": row.truth,
        "refused_share": row.refused.value,
        "coverage": row.coverage and row.coverage.covered.value,
    }
