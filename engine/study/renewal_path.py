"""The studies between last year's and this year's: each takes over one more group of this year's choices."""

from dataclasses import replace

from engine.claims.as_if import AsIf
from engine.claims.basis import Basis, period_of, terms_of, treaty_year_of, with_year
from engine.core.notices import Refusal, attempt
from engine.pricing.renewal_bridge import matched
from engine.study.document import Study
from engine.study.steps import data


def _index_carried_on(old: Basis, new: Basis, years: range) -> tuple[tuple[int, float], ...]:
    """Last year's index. A year that it lacks is chained on by this year's, or else takes its neighbour's."""
    index, fresh = dict(old.index), dict(new.index)
    for year in set(years) - set(index) if index else ():
        near = min(dict(old.index), key=lambda known: abs(known - year))
        chained = fresh.get(near, 0) > 0 and year in fresh
        index[year] = index[near] * (fresh[year] / fresh[near] if chained else 1.0)
    return tuple(sorted(index.items()))


def _at_old_exposure(basis: Basis, old: Basis, as_if: AsIf, years: range) -> Basis:
    """A new year has the exposure that last year's study expected for its treaty year."""
    exposed = any(terms_of(old, year).exposure is not None for year in as_if.period.tolist())
    expected = as_if.next_exposure if exposed else None
    for year in years:
        given = terms_of(old, year).exposure if exposed else None
        basis = with_year(basis, year, exposure=expected if given is None else given)
    return replace(basis, next_exposure=expected)


def _bases(last: Study, study: Study) -> tuple[Basis, Basis]:
    """After the steps for data and for index."""
    old, new, as_if = last.basis, study.basis, attempt(data.as_if, last)
    if isinstance(as_if, Refusal) or last.listing is None or study.listing is None:
        return new, new
    period = attempt(period_of, study.listing.claims, new)
    if isinstance(period, Refusal):
        return new, new
    years = range(period[0], period[1] + 1)
    indexed = _at_old_exposure(new, old, as_if, years)
    unindexed = replace(
        indexed,
        price_level=old.price_level,
        inflation=old.inflation,
        index=_index_carried_on(old, new, years),
        treaty_year=treaty_year_of(last.listing.claims, old),
    )
    return unindexed, indexed


def renewal_path(last: Study, study: Study) -> tuple[Study, ...]:
    """Last year's study, then one after each step of the bridge. The last two have this year's layers."""
    unindexed, indexed = _bases(last, study)
    old, new = last.programme, study.programme
    with_data = replace(last, listing=study.listing, basis=unindexed)
    with_index = replace(
        with_data, basis=indexed, programme=replace(old, future_inflation=new.future_inflation)
    )
    with_exposure = replace(with_index, basis=study.basis)
    assumed = replace(with_index.programme, payment_pattern=new.payment_pattern)
    with_model = replace(study, programme=assumed)
    was = matched(old.layers, new.layers)
    layers = tuple(
        replace(layer, selection=old.layers[was[at]].selection if at in was else None)
        for at, layer in enumerate(new.layers)
    )
    with_terms = replace(study, programme=replace(assumed, layers=layers))
    return last, with_data, with_index, with_exposure, with_model, with_terms, study
