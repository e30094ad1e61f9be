"""How often an interval holds the true figure. Prints a table for `delta`, `profile`, `bootstrap` or `ph`."""

import argparse
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.core.notices import Refusal, attempt
from engine.distributions.family import Family
from engine.distributions.frequency import Frequency
from engine.distributions.gpd import Gpd
from engine.distributions.lognormal import Lognormal
from engine.distributions.lomax import Lomax
from engine.distributions.pareto import Pareto
from engine.distributions.weibull import Weibull
from engine.fitting.candidates import fit_severity
from engine.fitting.model import LossModel, pot_model
from engine.fitting.sample import Sample
from engine.pricing.annual import annual_loss
from engine.pricing.bootstrap import Interval
from engine.pricing.intervals import IntervalMethod, delta_intervals, layer_intervals
from engine.pricing.layer import Layer
from engine.pricing.retention.estimators import PH_ESTIMATORS, ph_premium
from engine.tails.families import TAIL_FAMILIES
from engine.tails.ranked import rank

SHARES_REACHING = (0.2, 0.02, 0.002)
CASES = ((Lognormal(0, 1.2), 1.0, 150), (Lomax(2.5, 3), 0.0, 150), (Weibull(0.6, 1), 1.0, 50))
TAILS = (("gpd", Gpd(0.5, 1, 1), 100), ("gpd", Gpd(0.5, 1, 1), 30), ("pareto", Pareto(2, 1), 30))
YEARS = 10
DISTORTION = 1.2
PH_LAWS = (("Pareto", Gpd(0.25, 0.25, 1)), ("Pareto", Gpd(0.6, 0.6, 1)), ("GPD from 0", Gpd(0.6, 1)))


def delta_coverage(
    family: Family, threshold: float, claims: int, listings: int, rng: np.random.Generator
) -> list[float]:
    """A listing with no maximum, or a layer with no interval, counts as a miss."""
    law = family.above(threshold)
    layers = [Layer(float(each), float(each)) for each in law.isf(SHARES_REACHING)]
    truths = [claims * law.layer_moment(layer.retention, layer.limit) for layer in layers]
    held = np.zeros(len(layers))
    for count in rng.poisson(claims, listings):
        fit = fit_severity(family.key, Sample.of(law.sample(rng, count), threshold))
        if fit.status == "ok":
            model = LossModel(fit.law_above, Frequency(count), threshold, fit=fit, rate_error=count**-0.5)
            held += [
                isinstance(found, Interval) and found.lower <= truth <= found.upper
                for found, truth in zip(delta_intervals(model, layers).layers, truths, strict=True)
            ]
    return list(held / listings)


def tail_coverage(
    method: IntervalMethod, family: str, law: Family, claims: int, listings: int, rng: np.random.Generator
) -> list[float]:
    """The last layer has one reinstatement and an aggregate deductible. A refused fit counts as a miss."""
    layers = [Layer(float(each), float(each)) for each in law.isf(SHARES_REACHING)]
    layers.append(replace(layers[0], reinstatements=(1.0,), aggregate_deductible=layers[0].limit / 2))
    truths = [annual_loss(LossModel(law, Frequency(claims / YEARS)), layer).mean for layer in layers]
    held = np.zeros(len(layers))
    for count in rng.poisson(claims, listings):
        amounts = law.sample(rng, count)
        fit = attempt(TAIL_FAMILIES[family].fit, rank(amounts), 1.0)
        if not isinstance(fit, Refusal):
            intervals = layer_intervals(pot_model(amounts, YEARS, fit), layers, method=method)
            held += [
                isinstance(found, Interval) and found.lower <= truth <= found.upper
                for found, truth in zip(intervals.layers, truths, strict=True)
            ]
    return list(held / listings)


def ph_coverage(law: Gpd, estimator: str, listings: int, rng: np.random.Generator) -> str:
    """Of the top 100 in 1,000 claims. Listings with no interval are left out, and counted."""
    held, r = [], 1 / DISTORTION
    for _ in range(listings):
        found = attempt(ph_premium, rank(law.sample(rng, 1000)), estimator, DISTORTION, count=100)
        if not isinstance(found, Refusal) and found.interval:
            scale = law.scale + law.xi * (found.retention - law.threshold)
            truth = float(law.sf([found.retention])[0]) ** r * scale / (r - law.xi)
            held.append(found.interval[0] <= truth <= found.interval[1])
    return f"{np.mean(held):.0%} of {len(held):,}" if held else "no interval"


def _print(headings: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    for row in (headings, ["---"] * len(headings), *rows):
        print("| " + " | ".join(f"{c:.0%}" if isinstance(c, float) else str(c) for c in row) + " |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("method", choices=("delta", "profile", "bootstrap", "ph"))
    parser.add_argument("--listings", type=int, default=250)
    parser.add_argument("--tail", type=int, choices=range(len(TAILS)), help="one row of profile or bootstrap")
    arguments, rng = parser.parse_args(), np.random.default_rng(1)
    method, listings = arguments.method, arguments.listings
    headings = ["Law", "Claims", *(f"1 in {1 / each:.0f} attaches" for each in SHARES_REACHING)]
    rows: list[list[object]] = []
    if method == "delta":
        for law, threshold, claims in CASES:
            title = f"{law.title}{', truncated' if threshold else ''}"
            rows.append([title, claims, *delta_coverage(law, threshold, claims, listings, rng)])
    elif method == "ph":
        headings = ["Law", *(each.title for each in PH_ESTIMATORS.values())]
        for title, gpd in PH_LAWS:
            shares = (ph_coverage(gpd, key, listings, rng) for key in PH_ESTIMATORS)
            rows.append([f"{title}, xi = {gpd.xi}", *shares])
    else:
        headings.append("1 in 5, annual terms")
        for index in range(len(TAILS)) if arguments.tail is None else [arguments.tail]:
            (family, tail, claims), rng = TAILS[index], np.random.default_rng([1, index])
            rows.append([tail.title, claims, *tail_coverage(method, family, tail, claims, listings, rng)])
    _print(headings, rows)


if __name__ == "__main__":
    main()
