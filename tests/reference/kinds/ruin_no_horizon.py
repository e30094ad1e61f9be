from engine.ruin.asymptotic import asymptotic_ruin
from engine.ruin.best_cover import best_cover
from engine.ruin.exact import capital_for, exact_ruin
from engine.ruin.lundberg import adjustment
from engine.ruin.rare import rare_ruin
from tests.reference.laws import number
from tests.reference.ruin_models import cover_of, gross_model_of, model_of


def _capitals(inputs):
    return [number(each) for each in inputs.get("capital", [])]


def _lists(results, *names):
    return {name: [getattr(each, name) for each in results] for name in names}


def ruin_lundberg(inputs):
    found = adjustment(model_of(inputs))
    if found.constant is None:
        return {"R": found.coefficient}
    return {
        "R": found.coefficient,
        "C": found.constant,
        "bound": [found.bound(each) for each in _capitals(inputs)],
        "approximation": [found.approximation(each) for each in _capitals(inputs)],
    }


def ruin_infinite(inputs):
    model = model_of(inputs)
    found = [exact_ruin(model, each) for each in _capitals(inputs)]
    return _lists(found, "psi", "lower", "upper") | {"net_premium_rate": model.premium_rate}


def ruin_capital(inputs):
    model = model_of(inputs)
    return {"capital": [capital_for(model, number(each)) for each in inputs["target"]]}


def ruin_asymptotic(inputs):
    model, horizon = model_of(inputs), number(inputs.get("horizon", "inf"))
    return {"psi": [asymptotic_ruin(model, each, horizon) for each in _capitals(inputs)]}


def ruin_retention(inputs):
    found = best_cover(gross_model_of(inputs), _capitals(inputs)[0], cover_of(inputs).loading, inputs["vary"])
    return {"best": found.best, "psi": [found.ruin.psi]}


def ruin_rare(inputs):
    model = model_of(inputs)
    found = [rare_ruin(model, each, int(inputs["paths"]), int(inputs["seed"])) for each in _capitals(inputs)]
    return _lists(found, "psi", "relative_se")
