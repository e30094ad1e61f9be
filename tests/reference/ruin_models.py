"""The risk models of the reference cases, as the engine's objects."""

from engine.ruin.arrivals import Cox, Hawkes, MixedPoisson, Poisson, Renewal
from engine.ruin.model import Cover, RiskModel
from tests.reference.laws import number, severity_of


def arrivals_of(spec, inputs=None):
    if spec["process"] == "renewal":
        return Renewal(severity_of(spec["wait"], inputs))
    makers = {"poisson": Poisson, "mixed_poisson": MixedPoisson, "hawkes": Hawkes, "cox": Cox}
    return makers[spec["process"]](
        **{name: number(value) for name, value in spec.items() if name != "process"}
    )


def cover_of(inputs):
    terms = inputs.get("cover") or {}
    return Cover(**{name: number(value) for name, value in terms.items() if value is not None})


def gross_model_of(inputs):
    severity, arrivals = severity_of(inputs["severity"], inputs), arrivals_of(inputs["arrivals"], inputs)
    if "premium_rate" in inputs:
        return RiskModel(severity, arrivals, number(inputs["premium_rate"]))
    return RiskModel.with_loading(severity, arrivals, number(inputs["loading"]))


def model_of(inputs):
    """Net of the case's cover, if it has one."""
    return gross_model_of(inputs).net(cover_of(inputs))
