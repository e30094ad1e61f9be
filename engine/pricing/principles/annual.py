"""A layer's annual loss, loaded by a principle."""

from engine.core.progress import Progress, silent
from engine.fitting.model import LossModel
from engine.pricing.layer import Layer
from engine.pricing.principles.registry import Principle
from engine.pricing.principles.year import YearRisk


def annual_premium(
    model: LossModel, layer: Layer, principle: Principle, progress: Progress = silent
) -> float:
    """H(C), for the layer's annual loss C at 100% and after its annual terms."""
    return principle.premium(YearRisk(model, layer, progress))
