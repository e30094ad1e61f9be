"""A reinsurance programme as the cover of simulated paths, through the routine that pricing uses."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from engine.core.arrays import FloatArray
from engine.core.chunks import simulate
from engine.core.formats import counted, percent, plain, short_money
from engine.core.notices import Notice, Refusal, info, warning
from engine.core.progress import Progress, silent
from engine.pricing.treaties.excess import Layered, RiskExcess, StopLoss
from engine.pricing.treaties.inuring import Split, cede
from engine.pricing.treaties.largest import OnLargest
from engine.pricing.treaties.losses import Losses
from engine.pricing.treaties.treaty import Treaty
from engine.pricing.treaties.years import Sampler
from engine.ruin.model import RiskModel
from engine.ruin.paths import Paths, block_paths

_PRICING_CLAIMS = 2_000_000
_PRICING_YEARS = (20, 200_000)


@dataclass(frozen=True)
class Programme:
    """Treaties in inuring order. `cost` is a year's up-front premiums; `sampler` gives sums insured."""

    treaties: tuple[Treaty, ...]
    cost: float
    sampler: Sampler | None = None
    cost_notices: tuple[Notice, ...] = ()

    def split(self, rng: np.random.Generator, paths: Paths, amounts: FloatArray, horizon: float) -> Split:
        """Annual terms start afresh with each year of each path."""
        years = paths.owners * (math.floor(horizon) + 1) + paths.times.astype(np.int64)
        sums = self.sampler.sums_insured_for(rng, amounts) if self.sampler else None
        return cede(self.treaties, Losses(amounts, years, sums_insured=sums))

    def net_tail_index(self, index: float) -> float:
        for treaty in self.treaties:
            index = treaty.tail_indices(index)[1]
        return index

    def notices(self, horizon: float) -> Iterator[Notice]:
        yield info(
            "ruin.programme_timing",
            f"The programme costs {short_money(self.cost, 4)} a year, paid evenly through the year. "
            "Recoveries and reinstatement premiums fall due with each claim, and terms renew each year.",
        )
        yield from self.cost_notices
        for each in self.treaties:
            if each.needs_events:
                text = f"Each simulated claim is an event of its own, so {each.title} recovers too little."
                yield warning("ruin.no_events", text, each.title)
            if isinstance(each, StopLoss | OnLargest):
                text = (
                    f"{each.title} depends on the whole year, but its recovery is credited claim by claim, "
                    "so a shortfall within the year may be missed."
                )
                yield warning("ruin.early_recovery", text, each.title)
        if horizon != math.floor(horizon):
            text = f"A horizon of {plain(horizon, 4)} years ends in a part year, which has full annual terms."
            yield info("ruin.part_year", text)


def priced_programme(
    treaties: tuple[Treaty, ...],
    model: RiskModel,
    loading: float,
    seed: int,
    sampler: Sampler | None = None,
    progress: Progress = silent,
) -> Programme:
    """A layer with a premium costs its share of that. All else costs its expected recoveries, loaded."""
    cost, notices, index = 0.0, [], model.severity.tail_index
    for place, treaty in enumerate(treaties):
        unpriced: Treaty | None = treaty
        if isinstance(treaty, Layered):
            cost += sum(each.share * each.quote for each in treaty.layers if each.quote)
            layers = tuple(each for each in treaty.layers if not each.quote)
            unpriced = replace(treaty, layers=layers) if layers else None
        if unpriced is not None:
            if unpriced.tail_indices(index)[0] <= 1:
                cause = f"The expected recoveries of {treaty.title} are infinite: give it a limit or premium."
                raise Refusal("ruin.infinite_mean", cause, "cover")
            upto = Programme((*treaties[:place], unpriced), 0.0, sampler)
            mean, basis = _mean_recoveries(upto, model, seed, progress)
            cost += (1 + loading) * mean
            text = (
                f"Where {treaty.title} has no premium it is charged its expected recoveries of "
                f"{short_money(mean, 4)} a year{basis}, plus {percent(loading)}."
            )
            notices.append(info("ruin.unpriced_treaty", text, f"{place + 1}. {treaty.title}"))
        index = treaty.tail_indices(index)[1]
    return Programme(treaties, cost, sampler, tuple(notices))


def _yearly_recoveries(upto: Programme, model: RiskModel, rng: np.random.Generator, years: int) -> FloatArray:
    paths = model.arrivals.simulate(rng, years, 1.0)
    ceded = upto.split(rng, paths, model.severity.sample(rng, len(paths.times)), 1.0).ceded[-1]
    return np.bincount(paths.owners, ceded, years).astype(np.float64)


def _mean_recoveries(upto: Programme, model: RiskModel, seed: int, progress: Progress) -> tuple[float, str]:
    """A year's, from the last treaty, and words on how sure that is."""
    first, *later = upto.treaties
    if not later and isinstance(first, RiskExcess) and not any(x.has_annual_terms for x in first.layers):
        means = (x.share * model.severity.layer_moment(x.retention, x.limit) for x in first.layers)
        return model.arrivals.rate * sum(means), ""
    claims = model.arrivals.rate
    years = int(np.clip(_PRICING_CLAIMS / claims, *_PRICING_YEARS))
    chunk = partial(_yearly_recoveries, upto, model)
    # Another seed than the paths', or the price would be fitted to the very claims that it covers.
    totals = np.concatenate(list(simulate(chunk, years, block_paths(claims), seed + 1, progress)))
    error = short_money(float(totals.std(ddof=1)) / math.sqrt(years), 2)
    return float(totals.mean()), f" (standard error {error}, from {counted(years, 'simulated year')})"
