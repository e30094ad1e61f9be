"""From the study's treaties to gross, ceded and net, on its own years and on simulated ones."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from engine.core.exhibits import Plot, Table
from engine.core.formats import counted, money, short_money
from engine.core.notices import Notice, Refusal, attempt, distinct, info, warning
from engine.core.progress import Progress, silent
from engine.core.typed import amount_text
from engine.pricing.layer import Layer
from engine.pricing.treaties import exhibits, years
from engine.pricing.treaties.excess import Layered, RiskExcess
from engine.pricing.treaties.inuring import Split
from engine.pricing.treaties.largest import OnLargest
from engine.pricing.treaties.losses import Losses
from engine.pricing.treaties.registry import TOWER, TREATIES, TreatyEntry
from engine.pricing.treaties.treaty import Treaty
from engine.study.cache import cached
from engine.study.document import Study
from engine.study.steps import data, price
from engine.study.steps.model import confirmed_as_if, loss_model

_listed = cached(years.listed_losses, size=2)
_historical = cached(years.historical_years, size=4)
_sampler = cached(years.sampler_for, size=4)
_simulated = cached(years.simulated_years, size=2)


def _charges(layer: Layer) -> bool:
    return any(layer.reinstatements or ()) or layer.unlimited_rate > 0


def _tower(study: Study) -> Treaty:
    """At 100% and at today's prices. A layer with no quote reinstates at its own priced premium."""
    programme = study.programme
    if not programme.layers:
        raise Refusal("treaty.no_tower", "The tower has no layers: add them in Tower, or type them here.")
    premiums = [layer.quote for layer in programme.layers]
    if any(_charges(layer) and not layer.quote for layer in programme.layers):
        for place, found in enumerate(price.layer_results(study)):
            if not (premiums[place] or isinstance(found.price, Refusal)):
                premiums[place] = found.price.commercial_premium
    layers = (
        replace(programme.at_todays_prices(layer), quote=premium / programme.growth if premium else None)
        for layer, premium in zip(programme.layers, premiums, strict=True)
    )
    return RiskExcess(tuple(layers))


def treaties(study: Study) -> tuple[Treaty, ...]:
    """In inuring order."""
    if not study.treaties.rows:
        raise Refusal("treaty.none", "There are no treaties yet: add one, such as a quota share.")
    return tuple(_tower(study) if each.is_tower else each.read() for each in study.treaties.rows)


def proposed_entry(study: Study, key: str) -> TreatyEntry:
    """A treaty of that type to start from, with amounts of the size of the study's large claims."""
    if key == RiskExcess.key and study.programme.layers:
        return TreatyEntry(key, TOWER)
    amount = 1e6
    if study.listing and len(study.listing.claims):
        amount = float(np.quantile(study.listing.claims.amounts, 0.9))
    return TreatyEntry(key, TREATIES[key].example.format(amount=amount_text(float(f"{amount:.1g}") or 1.0)))


def _listed_losses(study: Study) -> Losses:
    as_if = confirmed_as_if(study)
    return _listed(data.listing(study).claims, study.basis, as_if)


def historical_years(study: Study) -> Split:
    return _historical(treaties(study), _listed_losses(study), len(data.as_if(study).period))


def sampler(study: Study, progress: Progress = silent) -> years.Sampler:
    found, listed = treaties(study), attempt(_listed_losses, study)
    return _sampler(found, loss_model(study, progress), None if isinstance(listed, Refusal) else listed)


def simulated_years(study: Study, progress: Progress = silent) -> Split:
    count = study.treaties.simulated_years
    return _simulated(treaties(study), sampler(study, progress), count, study.seed, progress=progress)


def _term_notices(found: tuple[Treaty, ...], lowest: float, has_events: bool) -> Iterator[Notice]:
    names = exhibits.treaty_names(found)
    if lowest > 0:
        text = f"Claims under {short_money(lowest, 4)} are not included, so gross and net leave them out"
        short = [name for name, each in zip(names, found, strict=True) if each.ignores_up_to < lowest]
        if short:
            text += f", and what is ceded to {', '.join(short)} may be too low: add the smaller claims."
            yield warning("treaty.small_claims", text)
        else:
            yield info("treaty.large_claims_only", text + ".")
    for name, treaty in zip(names, found, strict=True):
        if treaty.needs_events and not has_events:
            text = f"No events are listed, so {name} takes each claim as an event: import an event column."
            yield warning("treaty.no_events", text, name)
        if isinstance(treaty, Layered) and any(_charges(each) and not each.quote for each in treaty.layers):
            text = f"{name} has no premium, so its reinstatements cost nothing here: add, say, premium 1m."
            yield info("treaty.no_premium", text, name)


def _historical_notices(study: Study) -> Iterator[Notice]:
    listed, as_if = _listed_losses(study), data.as_if(study)
    yield from _term_notices(treaties(study), as_if.complete_above, listed.events is not None)
    if undated := int((listed.years < 0).sum()):
        text = f"The historical years leave out {counted(undated, 'claim')} with no year: add the dates."
        yield warning("treaty.undated", text)
    if censored := int(as_if.censored.sum()):
        text = f"The historical years take {counted(censored, 'censored claim')} at the amount known."
        yield warning("treaty.censored", text + " Read them as lower bounds.")


def _simulated_notices(study: Study, count: int) -> Iterator[Notice]:
    found, drawn = treaties(study), sampler(study)
    model = drawn.model
    yield from _term_notices(found, model.lowest, drawn.event_sizes is not None)
    if drawn.event_sizes is not None:
        text = "Simulated events have as many claims as the listed ones; their claims' sizes are independent."
        yield info("treaty.simulated_events", text)
    if drawn.sums_insured is not None:
        text = "A simulated claim takes the sum insured of a listed claim of about its size, or its own size."
        yield info("treaty.simulated_sums", text)
    if count < study.treaties.simulated_years:
        yield info("treaty.fewer_years", f"With so many claims a year, only {count:,} years are simulated.")
    if isinstance(found[0], OnLargest) and drawn.event_sizes is None and model.severity.tail_index > 1:
        cost = money(found[0].expected_cost(model.frequency, model.severity))
        yield info("treaty.exact", f"By integration, the mean ceded to 1. {found[0].title} is {cost}.")


def notices(study: Study) -> tuple[Notice, ...]:
    """Quick: nothing is simulated."""
    if not study.treaties.rows:
        return ()
    if isinstance(found := attempt(treaties, study), Refusal):
        return (found.notice("Treaties"),)
    if study.listing:
        return distinct(_historical_notices(study))
    return distinct(_term_notices(found, loss_model(study).lowest, has_events=False))


def terms_table(study: Study) -> Table:
    return exhibits.terms_table(treaties(study))


def historical_table(study: Study) -> Table:
    found = historical_years(study)
    table = exhibits.historical_table(treaties(study), found, data.as_if(study), data.unit(study))
    return replace(table, notices=distinct(_historical_notices(study)))


def historical_plot(study: Study) -> Plot:
    found = historical_years(study)
    return exhibits.historical_plot(treaties(study), found, data.as_if(study), data.unit(study))


def simulated_table(study: Study, progress: Progress = silent) -> Table:
    found, index = simulated_years(study, progress), loss_model(study).severity.tail_index
    table = exhibits.simulated_table(treaties(study), found, index, data.unit(study))
    return replace(table, notices=distinct(_simulated_notices(study, len(found.gross))))


def simulated_plot(study: Study, progress: Progress = silent) -> Plot:
    return exhibits.simulated_plot(simulated_years(study, progress), data.unit(study))
