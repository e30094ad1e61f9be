"""The study with one choice changed and every other held, defaults included."""

from dataclasses import dataclass, fields, replace

import numpy as np

from engine.claims.basis import period_of, reporting_threshold_of, with_year
from engine.claims.claims import UNDATED, Claims
from engine.claims.years import checked_inflation
from engine.core.arrays import IntArray
from engine.core.formats import plain, short_money
from engine.core.notices import Refusal, attempt
from engine.core.typed import percent_text, years_text
from engine.fitting.candidates import CANDIDATES
from engine.study.document import Study
from engine.study.setting import Setting
from engine.study.steps import data, severity, tail
from engine.tails.choices import TailChoices
from engine.tails.families import TAIL_FAMILIES
from engine.tails.rounding import stepped_threshold

_TAIL_THRESHOLD = Setting[float | None]("tail", "threshold")
_SPLICE_THRESHOLD = Setting[float | None]("model", "options", "splice_threshold")


@dataclass(frozen=True)
class Variant:
    name: str
    detail: str
    study: Study | Refusal


def essentials(study: Study) -> Study:
    """Only what a price depends on, so that a comment or an accepted warning reprices nothing."""
    return Study(
        listing=study.listing,
        basis=study.basis,
        tail=TailChoices(study.tail.threshold, study.tail.family),
        programme=study.programme,
        seed=study.seed,
        model=study.model,
    )


def _held(study: Study) -> Study:
    """Proposals follow the claims, so they are written down before the claims change."""
    claims, basis, as_if = data.listing(study).claims, study.basis, data.as_if(study)
    exposed = any(each.exposure is not None and each.year in as_if.period for each in basis.year_terms)
    basis = replace(
        basis,
        years=period_of(claims, basis),
        reporting_threshold=reporting_threshold_of(claims, basis),
        next_exposure=as_if.next_exposure if exposed else basis.next_exposure,
    )
    return _TAIL_THRESHOLD.put(replace(study, basis=basis), tail.threshold(study))


def _threshold_setting(study: Study) -> Setting[float | None] | None:
    if severity.uses_threshold(study):
        return _TAIL_THRESHOLD
    candidate = CANDIDATES.get(study.model.family or "")
    return _SPLICE_THRESHOLD if candidate and candidate.group == "splice" else None


def thresholds(study: Study) -> list[Variant]:
    """Half and twice as many claims, as nearly as the listing allows. None if the law has no threshold."""
    if (setting := _threshold_setting(study)) is None:
        return []
    ranked, lowest = tail.ranked(study), data.as_if(study).complete_above
    now = tail.threshold(study) if (given := setting.get(study)) is None else given
    count, variants = ranked.count_above(now), []
    for name, more, cause in (
        ("Threshold up", count // 2 - count, "A higher one would leave too few claims to fit."),
        ("Threshold down", count, "It already takes in every claim."),
    ):
        moved = stepped_threshold(ranked, now, more, lowest)
        if (then := ranked.count_above(moved)) == count:
            variants.append(Variant(name, "no room", Refusal("sensitivity.no_room", cause)))
        else:
            variants.append(
                Variant(name, f"{short_money(moved)} ({then:,} claims)", setting.put(study, moved))
            )
    return variants


def other_tails(study: Study) -> list[Variant]:
    """Each family of the Tail workspace that does not price now, as fitted: overrides stay with their law."""
    model = replace(study.model, source="above", family=None, overrides=())
    in_use = severity.chosen_key(study) if study.model.source == "above" else None
    return [
        Variant(
            family.title,
            f"above {short_money(tail.threshold(study))}{', no override' if study.model.overrides else ''}",
            replace(study, tail=replace(study.tail, family=key), model=model),
        )
        for key, family in TAIL_FAMILIES.items()
        if severity.TAIL_CANDIDATES[key] != in_use
    ]


def above_reporting(study: Study) -> Study:
    """With its threshold raised to the indexed reporting threshold, if that has overtaken it."""
    as_if = attempt(data.as_if, study)
    if isinstance(as_if, Refusal) or study.tail.threshold is None:
        return study
    return _TAIL_THRESHOLD.put(study, max(study.tail.threshold, as_if.complete_above))


def _inflated(study: Study, step: float) -> Study:
    basis = study.basis
    if basis.price_level == "index":
        treaty_year = data.as_if(study).treaty_year
        index = tuple((year, value * (1 + step) ** (year - treaty_year)) for year, value in basis.index)
        basis = replace(basis, index=index)
    else:
        rate = checked_inflation(step + (basis.inflation if basis.price_level == "rate" else 0.0))
        basis = replace(basis, price_level="rate", inflation=rate)
    inflated, setting = replace(study, basis=basis), _threshold_setting(study) or _TAIL_THRESHOLD
    before, after, threshold = data.as_if(study), data.as_if(inflated), setting.get(study) or 0.0
    counts = [np.count_nonzero(before.amounts[before.years == year] > threshold) for year in before.period]
    growth = np.exp(
        np.average(np.log(after.factors / before.factors), weights=counts if any(counts) else None)
    )
    return above_reporting(setting.put(inflated, float(f"{threshold * growth:.4g}")))


def inflation(study: Study, step: float) -> list[Variant]:
    """The threshold moves with the claims above it, or the change would be as much one of threshold."""
    held, variants = _held(study), []
    for sign, moved in (("+", step), ("-", -step)):
        varied = attempt(_inflated, held, moved)
        if study.basis.price_level == "rate":
            detail = f"{percent_text(round(study.basis.inflation + moved, 10))} a year"
        else:
            detail = f"{percent_text(step)} a year {'more' if moved > 0 else 'less'}"
        if isinstance(varied, Study) and (setting := _threshold_setting(varied)):
            detail += f", from {short_money(setting.get(varied) or 0.0, 4)}"
        name = f"Inflation {sign}{plain(100 * step, 6)} point{'' if step == 0.01 else 's'}"
        variants.append(Variant(name, detail, varied))
    return variants


def _with_claims(study: Study, places: IntArray) -> Study:
    listing = data.listing(study)
    columns = {each.name: getattr(listing.claims, each.name) for each in fields(Claims)}
    claims = Claims(**{name: values[places] if len(values) else values for name, values in columns.items()})
    return replace(study, listing=replace(listing, claims=claims))


def largest_claim(study: Study) -> list[Variant]:
    """The largest as-if claim, gone, and twice over in its own year."""
    as_if, held = data.as_if(study), _held(study)
    at, places = int(as_if.amounts.argmax()), np.arange(len(data.listing(study).claims))
    year, position = int(as_if.years[at]), int(as_if.positions[at])
    detail = short_money(float(as_if.amounts[at])) + ("" if year == UNDATED else f" in {year}")
    return [
        Variant("Largest claim removed", detail, _with_claims(held, np.delete(places, position))),
        Variant("Largest claim repeated", detail, _with_claims(held, np.append(places, position))),
    ]


def without_young_years(study: Study, count: int) -> Variant:
    as_if, held, name = data.as_if(study), _held(study), "Young years out"
    young = as_if.period[-count:].tolist()
    detail, basis = years_text((young[0], young[-1])) if len(young) > 1 else str(young[0]), held.basis
    if len(young) == len(as_if.period):
        return Variant(
            name, detail, Refusal("sensitivity.no_years", "No year would be left: take out fewer.")
        )
    if (as_if.years == UNDATED).any():
        cause = "Undated claims cannot be taken out with their years: give them dates in the listing."
        return Variant(name, detail, Refusal("sensitivity.undated", cause))
    for year in young:
        basis = with_year(basis, year, left_out="young")
    return Variant(name, detail, replace(held, basis=basis))
