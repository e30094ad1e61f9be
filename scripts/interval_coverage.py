"""How often the delta method's 90% interval of a layer's loss holds the true loss. Prints a table."""

import numpy as np

from engine.distributions.family import Family
from engine.distributions.frequency import Frequency
from engine.distributions.lognormal import Lognormal
from engine.distributions.lomax import Lomax
from engine.distributions.weibull import Weibull
from engine.fitting.candidates import fit_severity
from engine.fitting.model import LossModel
from engine.fitting.sample import Sample
from engine.pricing.bootstrap import Interval
from engine.pricing.intervals import delta_intervals
from engine.pricing.layer import Layer

LISTINGS = 250
SHARES_REACHING = (0.2, 0.02, 0.002)
CASES = ((Lognormal(0, 1.2), 1.0, 150), (Lomax(2.5, 3), 0.0, 150), (Weibull(0.6, 1), 1.0, 50))


def coverage(family: Family, threshold: float, claims: int, rng: np.random.Generator) -> list[float]:
    """A listing with no maximum, or a layer with no interval, counts as a miss."""
    law = family.above(threshold)
    layers = [Layer(float(each), float(each)) for each in law.isf(SHARES_REACHING)]
    truths = [claims * law.layer_moment(layer.retention, layer.limit) for layer in layers]
    held = np.zeros(len(layers))
    for count in rng.poisson(claims, LISTINGS):
        fit = fit_severity(family.key, Sample.of(law.sample(rng, count), threshold))
        if fit.status == "ok":
            model = LossModel(fit.law_above, Frequency(count), threshold, fit=fit, rate_error=count**-0.5)
            held += [
                isinstance(found, Interval) and found.lower <= truth <= found.upper
                for found, truth in zip(delta_intervals(model, layers).layers, truths, strict=True)
            ]
    return list(held / LISTINGS)


def main() -> None:
    rng = np.random.default_rng(1)
    print(
        "| Law | Claims | " + " | ".join(f"1 in {1 / each:.0f} attaches" for each in SHARES_REACHING) + " |"
    )
    print("|---" * (2 + len(SHARES_REACHING)) + "|")
    for family, threshold, claims in CASES:
        shares = " | ".join(f"{each:.0%}" for each in coverage(family, threshold, claims, rng))
        print(f"| {family.title}{', truncated' if threshold else ''} | {claims} | {shares} |")


if __name__ == "__main__":
    main()
