"""Claims as named dots, the censored ones apart."""

from engine.core.arrays import FloatArray, IntArray
from engine.core.exhibits import Points, Role
from engine.tails.exhibits.evidence import ClaimLabels, Evidence


def claim_points(evidence: Evidence, ranks: IntArray, x: FloatArray, y: FloatArray) -> list[Points]:
    censored = evidence.ranked.censored[ranks - 1]
    kinds = (("Claims", Role.OBSERVED, 0, ~censored), ("Censored", Role.REFERENCE, 1, censored))
    return [
        Points(name, x[drawn], y[drawn], role, slot, ClaimLabels(evidence, ranks[drawn]))
        for name, role, slot, drawn in kinds
        if drawn.any()
    ]
