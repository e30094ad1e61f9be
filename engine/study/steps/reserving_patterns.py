"""The patterns that a price can take from the study's valuations: shares developed, IBNER and payments."""

from dataclasses import dataclass, replace

import numpy as np

from engine.claims.basis import period_of
from engine.claims.selection import among, open_statuses, select
from engine.core.arrays import FloatArray
from engine.core.formats import money
from engine.core.notices import Notice, Refusal, warning
from engine.reserving import to_price
from engine.reserving.development import Development
from engine.reserving.factors import fit_pattern
from engine.reserving.triangle import Triangle
from engine.reserving.valuations import Cut, Positions, Valuations, from_valuations, positions
from engine.study.document import Study
from engine.study.steps import data, model, reserving, tail

_AS_COMPUTED = Development()


@dataclass(frozen=True, eq=False)
class Shares:
    """One for each year used. A count that falls gives a share above 1."""

    developed: FloatArray
    origin: str
    notices: tuple[Notice, ...] = ()


def undeveloped(study: Study) -> Study:
    """With amounts indexed and nothing more, since a triangle holds their growth already."""
    terms = tuple(replace(each, development=1.0) for each in study.basis.year_terms)
    return replace(study, basis=replace(study.basis, year_terms=terms, ibner=()))


def counted_above(study: Study) -> float:
    """The amount above which the model counts claims."""
    return tail.threshold(study) if study.model.source == "above" else data.as_if(study).complete_above


def _valuations(study: Study) -> Valuations:
    """Claims left out in Data are held at 0."""
    found = study.reserving.source.valuations
    if found is None or "incurred" not in found.measures:
        raise Refusal(
            "reserve.no_valuations",
            "This needs each claim's incurred amount at several valuations: read them in Reserve. With one "
            "valuation only, type a pattern, or leave out the young years in Data, As-if.",
        )
    claims = data.listing(study).claims
    kept = select(claims, study.basis.selection).kept
    if kept.all() or not len(claims.ids):
        return found
    out = set(claims.ids[~kept].tolist()) - set(claims.ids[kept].tolist())
    dropped = np.array([name in out for name in found.ids.tolist()], dtype=bool)
    return replace(found, incurred=np.where(dropped[found.owners], 0.0, found.incurred))


@dataclass(frozen=True, eq=False)
class Indexed:
    """Yearly triangles at the treaty year's prices, from the first year used that the valuations cover."""

    valuations: Valuations
    cut: Cut
    years: tuple[int, ...]
    index: tuple[tuple[int, float], ...]

    def triangle(self, attachment: float, limit: float | None = None, counts: bool = False) -> Triangle:
        cut = replace(self.cut, attachment=attachment, limit=limit, counts=counts)
        return from_valuations(self.valuations, cut, index=self.index)

    def positions(self, attachment: float | None = None, limit: float | None = None) -> Positions:
        cut = replace(self.cut, attachment=attachment, limit=limit)
        return positions(self.valuations, cut, index=self.index)

    def developed(self, triangle: Triangle, chosen: Development = _AS_COMPUTED) -> Shares:
        """Years left out of the price are left out of the factors. Earlier years take the oldest age."""
        unused = [row for row, year in enumerate(triangle.years) if year not in self.years]
        out = tuple((row, step) for row in unused for step in range(len(triangle.ages) - 1))
        pattern = fit_pattern(triangle, replace(chosen, excluded=(*chosen.excluded, *out)))
        shares = _by_year(triangle, pattern.developed, self.years)
        return Shares(shares, "", (*triangle.notices, *pattern.notices))


def indexed(study: Study) -> Indexed:
    valuations, cut = _valuations(study), study.reserving.source.cut
    as_if = model.confirmed_as_if(undeveloped(study))
    years = as_if.period.tolist()
    covered = [year for year in years if year >= (cut.first_origin or valuations.first_year or 0)]
    if not covered:
        cause = "The valuations start after the years used for the price: read those of the same claims."
        raise Refusal("reserve.other_years", cause)
    index = tuple(zip(years, as_if.factors.tolist(), strict=True))
    return Indexed(valuations, Cut(covered[0], cut.valuation), tuple(years), index)


def _by_year(triangle: Triangle, by_age: FloatArray, years: tuple[int, ...]) -> FloatArray:
    if years[-1] > triangle.years[-1]:
        raise Refusal(
            "reserve.year_after",
            f"The price uses {years[-1]}, and the triangle ends with {triangle.years[-1]}: read later "
            "valuations, or leave that year out.",
        )
    ages = dict(zip(triangle.years, triangle.last.tolist(), strict=True))
    return by_age[[ages.get(year, -1) for year in years]]


def _typed_shares(study: Study) -> Shares:
    typed = to_price.checked_shares(study.reserving.pricing.typed)
    if not typed:
        raise Refusal("reserve.no_shares", "Type the pattern, like 30%, 60%, 85%, 100%.", "typed")
    # The youngest year is the period's last, even if it is left out.
    years = data.as_if(study).period.tolist()
    youngest = period_of(data.listing(study).claims, study.basis)[1]
    shares = [typed[youngest - year] if youngest - year < len(typed) else 1.0 for year in years]
    return Shares(np.array(shares), "the typed pattern")


def _pasted_shares(study: Study) -> Shares:
    triangle, pattern = reserving.triangle(study), reserving.pattern(study)
    if not triangle.years or triangle.months != 12:
        cause = "The triangle's origins are not calendar years: label them so, or type a pattern."
        raise Refusal("reserve.undated", cause)
    years = tuple(data.as_if(study).period.tolist())
    text = (
        "The triangle came without claims: check that it counts those above "
        f"{money(counted_above(undeveloped(study)))} at the treaty year's prices."
    )
    notices = (*pattern.notices, warning("reserve.pasted_counts", text))
    return Shares(_by_year(triangle, pattern.developed, years), "the count triangle", notices)


def _selected_shares(study: Study) -> Shares:
    """The pattern in view, with its exclusions and tail. A triangle of other years lends it by age."""
    triangle, pattern = reserving.triangle(study), reserving.pattern(study)
    if triangle.measure == "paid":
        cause = (
            "Claims are paid long after they are known, so a paid pattern would overstate the count. For "
            "the payment pattern alone, set Shares developed to Leave as they are."
        )
        raise Refusal("reserve.paid_shares", cause, "shares")
    if triangle.months != 12:
        cause = "The price needs a share for each year: use a yearly triangle, or type a pattern."
        raise Refusal("reserve.not_yearly", cause, "shares")
    years, notices = data.as_if(study).period, list(pattern.notices)
    youngest = period_of(data.listing(study).claims, study.basis)[1]
    if youngest in triangle.years:
        developed = _by_year(triangle, pattern.developed, tuple(years.tolist()))
    else:
        developed = pattern.developed[np.minimum(youngest - years, len(triangle.ages) - 1)]
        text = (
            f"The triangle has no origin {youngest}, so that year is taken to be at its first age "
            f"({triangle.ages[0]}): check that the listing is of that age."
        )
        notices.append(warning("reserve.by_age", text))
    if triangle.measure != "count":
        text = (
            "A pattern of amounts stands in for that of the number of large claims. A gross one is usually "
            "too fast for a layer, which makes the price too low."
        )
        notices.append(warning("reserve.amount_shares", text))
    return Shares(developed, "the selected pattern", tuple(notices))


def _chosen_for_counts(study: Study, first: int) -> Development:
    """The analyst's own factors, if they were chosen on a yearly count triangle."""
    cut, chosen = study.reserving.source.cut, study.reserving.development
    if not cut.counts or cut.months != 12 or cut.money != "incurred":
        return Development()
    shift = first - reserving.triangle(study).years[0]
    return replace(chosen, excluded=tuple((row - shift, step) for row, step in chosen.excluded))


def shares(study: Study) -> Shares:
    source, use = study.reserving.source, study.reserving.pricing
    if use.shares == "kept":
        return Shares(data.as_if(study).developed, "Data, As-if")
    if use.shares == "typed":
        return _typed_shares(study)
    if use.shares == "selected":
        return _selected_shares(study)
    if source.valuations is None and source.grid is not None and not use.ibner:
        if source.measure == "count":
            return _pasted_shares(study)
        choice = "Leave as they are" if source.measure == "paid" else "From the selected pattern"
        cause = (
            f"This triangle holds {source.measure} amounts and no claims to count. To use its factors and "
            f"tail in the price, set Shares developed to {choice}."
        )
        raise Refusal("reserve.no_count_triangle", cause, "shares")
    held = indexed(study)
    if use.ibner:
        reported = to_price.since_reported(held.valuations)
        triangle = replace(held, valuations=reported).triangle(0.0, counts=True)
        return replace(held.developed(triangle), origin="the counts by report date")
    plain = undeveloped(study)
    above, as_if = counted_above(plain), data.as_if(plain)
    triangle = held.triangle(above, counts=True)
    found = held.developed(triangle, _chosen_for_counts(study, triangle.years[0]))
    years = np.intersect1d(triangle.years, held.years)
    valued = int(triangle.latest[np.isin(triangle.years, years)].sum())
    listed = int((np.isin(as_if.years, years) & (as_if.amounts > above)).sum())
    if not valued:
        cause = f"No claim in the valuations is above {money(above)}: check their unit, or type a pattern."
        raise Refusal("reserve.no_counts", cause)
    notices = found.notices
    if valued != listed:
        text = (
            f"Above {money(above)} the last valuation has {valued:,} claims and the listing {listed:,}. The "
            "price counts the listing's: check that both have the same claims, date and unit."
        )
        notices += (warning("reserve.other_claims", text),)
    return Shares(found.developed, f"the indexed counts above {money(above)}", notices)


def ibner(study: Study) -> tuple[tuple[int, float], ...]:
    """Each year's factor to ultimate for its open claims, where that is not 1."""
    held, claims = indexed(study), data.listing(study).claims
    if not among(claims.statuses, open_statuses(claims, study.basis.selection), len(claims)).any():
        cause = "IBNER goes on open claims, and the listing marks none as open: import a status column."
        raise Refusal("reserve.no_open_claims", cause, "ibner")
    if study.basis.selection.censor_open:
        cause = "Censoring open claims already allows for their growth: use that or IBNER, not both."
        raise Refusal("reserve.censored_open", cause, "ibner")
    at, triangle = held.positions(), held.triangle(0.0)
    records = np.flatnonzero(np.isin(np.array(triangle.years)[at.rows], held.years))
    amounts, latest = np.zeros((len(held.valuations.ids), at.size)), np.zeros(len(held.valuations.ids))
    latest[at.owners] = at.size - 1 - at.rows
    for age in range(at.size):
        holds = records[(at.ages[records] <= age) & (age < at.until[records])]
        amounts[at.owners[holds], age] = at.amounts[holds]
    to_ultimate = np.cumprod(np.append(to_price.ibner_steps(amounts, latest), 1.0)[::-1])[::-1]
    factors = zip(held.years, _by_year(triangle, to_ultimate, held.years).tolist(), strict=True)
    return tuple((year, factor) for year, factor in factors if factor != 1)


def payments(study: Study) -> tuple[tuple[float, ...], tuple[Notice, ...]]:
    """From the triangle in view if it is paid and yearly, or else from all the paid amounts."""
    source = study.reserving.source
    valuations, cut = source.valuations, source.cut
    triangle = reserving.triangle(study) if reserving.has_triangle(study) else None
    if triangle and triangle.measure == "paid" and triangle.months == 12:
        pattern = reserving.pattern(study)
    elif valuations and "paid" in valuations.measures:
        triangle = from_valuations(valuations, Cut(cut.first_origin, cut.valuation, money="paid"))
        pattern = fit_pattern(triangle, Development())
    else:
        raise Refusal("reserve.not_paid", "The payment pattern stays, as there is no yearly paid triangle.")
    months = np.array(triangle.ages, dtype=np.float64)
    if valuations is None and not (len(months) > 1 and months[1] - months[0] == 12 and months[0]):
        months = np.arange(12, 12 * len(months) + 1, 12, dtype=np.float64)
    return to_price.yearly_payments(pattern.developed, months), pattern.notices
