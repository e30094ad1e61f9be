"""Years of claims to pass through treaties: those of the listing, and those drawn from a model."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from engine.claims.as_if import AsIf
from engine.claims.basis import Basis, terms_of
from engine.claims.claims import UNDATED, Claims
from engine.core.arrays import FloatArray, IntArray
from engine.core.chunks import simulate
from engine.core.notices import Refusal
from engine.core.progress import Progress, silent
from engine.distributions.frequency import Frequency
from engine.fitting.model import LossModel
from engine.pricing.treaties.inuring import Split, cede
from engine.pricing.treaties.losses import Losses, events_of
from engine.pricing.treaties.treaty import Treaty

_CHUNK_CLAIMS = 50_000
_MOST_CLAIMS = 30_000_000
_FEWEST_YEARS = 200
_NEIGHBOURS = 5


def listed_losses(claims: Claims, basis: Basis, as_if: AsIf) -> Losses:
    """The as-if claims by year, then date, then row. `years` are places in the period; -1 is no year."""
    at = as_if.positions
    undated = (as_if.years == UNDATED) & (len(as_if.period) > 1)
    places = np.searchsorted(as_if.period, as_if.years)
    events = sums = None
    if len(claims.events) and (named := claims.events[at] != "").any():
        labels = np.unique(claims.events[at], return_inverse=True)[1]
        events = np.where(named, labels, -1 - np.arange(len(at)))
    if len(claims.sums_insured):
        # A sum insured follows prices, but does not develop as a claim does.
        indices = as_if.factors / [terms_of(basis, int(year)).development for year in as_if.period]
        sums = claims.sums_insured[at] * np.where(undated, indices.mean(), indices[places])
        sums[~(sums > 0)] = np.nan
    years = np.where(undated, -1, places)
    order = np.lexsort((claims.dates[at], years) if len(claims.dates) else (years,))
    return Losses(as_if.amounts, years, events, sums).taken(order)


def historical_years(treaties: Sequence[Treaty], listed: Losses, count: int) -> Split:
    """The totals of each of the period's `count` years. Claims with no year are left out."""
    dated = listed.taken(np.flatnonzero(listed.years >= 0))
    if not len(dated.amounts):
        raise Refusal("treaty.undated", "The claims have no years, so only simulated years can be shown.")
    return cede(treaties, dated).totals(dated.years, count)


@dataclass(frozen=True, eq=False)
class Sampler:
    """Draws years of the model's claims, with events and sums insured like those of a listing."""

    model: LossModel
    event_sizes: IntArray | None = None
    amounts: FloatArray | None = None
    """Ascending, for the listed claims that have `sums_insured`."""
    sums_insured: FloatArray | None = None

    def draw(self, rng: np.random.Generator, count: int) -> Losses:
        """Years 0 to `count` - 1, ascending."""
        events = None
        if self.event_sizes is None:
            years = np.repeat(np.arange(count), self.model.frequency.sample(rng, count))
        else:
            event_years = np.repeat(np.arange(count), self._events(self.event_sizes).sample(rng, count))
            events = np.repeat(np.arange(len(event_years)), rng.choice(self.event_sizes, len(event_years)))
            years = event_years[events]
        amounts = self.model.severity.sample(rng, len(years))
        return Losses(amounts, years, events, self._sums_insured(rng, amounts))

    def _events(self, sizes: IntArray) -> Frequency:
        """Keeps the model's mean count of claims, and its variance unless the events alone exceed that."""
        claims, size = self.model.frequency, float(sizes.mean())
        spare = 1 + claims.contagion - float(np.mean(sizes**2)) / size
        return Frequency(claims.mean / size, max(spare, 0.0) / size)

    def _sums_insured(self, rng: np.random.Generator, amounts: FloatArray) -> FloatArray | None:
        """That of a listed claim of about the same size, and never less than the claim."""
        if self.amounts is None or self.sums_insured is None:
            return None
        width = min(2 * _NEIGHBOURS, len(self.amounts))
        first = np.clip(np.searchsorted(self.amounts, amounts) - _NEIGHBOURS, 0, len(self.amounts) - width)
        sums: FloatArray = self.sums_insured[first + rng.integers(width, size=len(amounts))]
        return np.maximum(sums, amounts)


def sampler_for(treaties: Sequence[Treaty], model: LossModel, listed: Losses | None) -> Sampler:
    """Events and sums insured are drawn only where a treaty needs them."""
    if listed is None:
        return Sampler(model)
    listed = listed.taken(np.flatnonzero(listed.amounts >= model.lowest))
    sizes = amounts = sums = None
    if any(each.needs_events for each in treaties) and listed.events is not None and len(listed.events):
        sizes = np.bincount(events_of(listed)[1])
    if any(each.needs_sums_insured for each in treaties) and listed.sums_insured is not None:
        known = np.flatnonzero(listed.sums_insured > 0)
        known = known[np.argsort(listed.amounts[known], kind="stable")]
        if len(known):
            amounts, sums = listed.amounts[known], listed.sums_insured[known]
    return Sampler(model, sizes, amounts, sums)


def _chunk(treaties: Sequence[Treaty], sampler: Sampler, rng: np.random.Generator, count: int) -> Split:
    losses = sampler.draw(rng, count)
    return cede(treaties, losses).totals(losses.years, count)


def simulated_years(
    treaties: Sequence[Treaty], sampler: Sampler, count: int, seed: int, progress: Progress = silent
) -> Split:
    """Each year's totals. There are fewer than `count` years if those would hold too many claims."""
    claims = max(sampler.model.frequency.mean, 1.0)
    if claims * _FEWEST_YEARS > _MOST_CLAIMS:
        raise Refusal(
            "treaty.too_many_claims",
            f"{claims:,.0f} claims a year are too many to simulate: raise the reporting threshold.",
        )
    count, size = min(count, int(_MOST_CLAIMS / claims)), max(1, int(_CHUNK_CLAIMS / claims))
    parts = list(simulate(partial(_chunk, treaties, sampler), count, size, seed, progress))
    return Split(
        np.hstack([each.gross for each in parts]),
        np.hstack([each.ceded for each in parts]),
        np.hstack([each.net for each in parts]),
        np.hstack([each.reinstatement_premiums for each in parts]),
    )
