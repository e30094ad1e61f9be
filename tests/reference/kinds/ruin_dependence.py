from engine.ruin.dependence.periods import Arma, PoissonAr1, PoissonMa1
from engine.ruin.dependence.series import block_estimate
from tests.reference.laws import number, severity_of


def adjustment_series(inputs):
    block = inputs.get("block")
    found = block_estimate([number(each) for each in inputs["series"]], None if block is None else int(block))
    return {"w": found.coefficient, "se": found.error, "block": found.block}


def adjustment_model(inputs):
    if inputs["model"] == "arma":
        model = Arma(*(tuple(map(number, inputs.get(part, ()))) for part in ("ar", "ma")))
    else:
        counts = {"poisson_ar1": PoissonAr1, "poisson_ma1": PoissonMa1}[inputs["model"]]
        model = counts(number(inputs["rate"]), number(inputs["alpha"]))
    return {"w": model.coefficient(severity_of(inputs["severity"], inputs), number(inputs["premium_rate"]))}
