from engine.core.formats import Missing
from engine.fitting.model import LossModel
from engine.pricing.annual_choices import POLICY_MODELS, PolicyGroup
from engine.pricing.annual_methods import annual_figures
from engine.pricing.layer import Layer
from engine.pricing.policies import policy_figures
from tests.reference.laws import frequency_of, number, severity_of


def aggregate(inputs):
    method = inputs["method"]
    asked = [[number(each) for each in inputs.get(name, ())] for name in ("levels", "points")]
    step = None if inputs.get("step") is None else number(inputs["step"])
    if method in POLICY_MODELS:
        groups = [
            PolicyGroup(each["count"], number(each["probability"]), number(each["amount"]))
            for each in inputs["policies"]
        ]
        figures = policy_figures(groups, method, *asked, step)
    else:
        model = LossModel(severity_of(inputs["severity"], inputs), frequency_of(inputs["frequency"]))
        layer = Layer(number(inputs.get("limit", "inf")), number(inputs.get("retention", 0)))
        drawn = int(inputs.get("paths", 100_000)), inputs.get("seed", 1)
        figures = annual_figures(model, layer, method, *asked, step, *drawn)
    lists = {
        "quantile": figures.quantiles,
        "tvar": figures.tvars,
        "cdf": figures.cdfs,
        "stop_loss": figures.stop_losses,
    }
    given = {
        name: list(each) for name, each in lists.items() if not any(isinstance(x, Missing) for x in each)
    }
    return {"mean": figures.mean, "sd": figures.sd, **given}
