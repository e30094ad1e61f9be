"""Every section of the page, in order, by the name that the command takes. A new subject is one line."""

from scripts.interval_coverage import fits, prices, reserves, ruin, tails
from scripts.interval_coverage.experiment import Subject

SUBJECTS: dict[str, Subject] = {
    "index": tails.INDEX,
    "tail": tails.FITTED,
    "plots": tails.PLOTS,
    "maxima": tails.MAXIMA,
    "severity": fits.SEVERITY,
    "counts": fits.COUNTS,
    "profile": prices.PROFILE,
    "bootstrap": prices.BOOTSTRAP,
    "delta": prices.DELTA,
    "ph": prices.RETENTION,
    "annual": prices.ANNUAL,
    "ruin": ruin.ESTIMATES,
    "simulation": ruin.SIMULATION,
    "adjustment": ruin.ADJUSTMENT,
    "arrivals": ruin.ARRIVALS,
    "reserves": reserves.RESERVES,
}
