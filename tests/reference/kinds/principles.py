from engine.fitting.model import LossModel
from engine.pricing.layer import Layer
from engine.pricing.principles.claim import ClaimRisk
from engine.pricing.principles.registry import Principle
from engine.pricing.principles.year import YearRisk
from tests.reference.laws import frequency_of, number, severity_of


def _principle(spec):
    return Principle(spec["principle"], **{name: number(spec[name]) for name in spec.keys() - {"principle"}})


def premium(inputs):
    severity = severity_of(inputs["severity"], inputs)
    layer = Layer(number(inputs.get("limit", "inf")), number(inputs.get("retention", 0)))
    if "frequency" in inputs:
        risk = YearRisk(LossModel(severity, frequency_of(inputs["frequency"])), layer)
    else:
        risk = ClaimRisk(severity, layer.retention, layer.limit)
    return {"premium": [_principle(spec).premium(risk) for spec in inputs["principles"]]}
