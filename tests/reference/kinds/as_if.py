import numpy as np

from engine.claims import as_if as restating
from engine.claims.basis import Basis, YearTerms
from engine.claims.by_year import counts_above
from engine.claims.claims import Claims
from engine.core.notices import Refusal
from engine.pricing.burning import burning_cost
from tests.reference.kinds.layers import _layer
from tests.reference.laws import number


def as_if(inputs):
    periods = {each["year"]: each for each in inputs["periods"]}
    if not set(inputs["years"]) <= set(periods):
        # The window leaves such claims out and says so; a case has no way to show that notice.
        raise Refusal("basis.outside_period", "A claim falls outside the table of years.")
    first, last = min(periods), max(periods)
    terms = tuple(
        YearTerms(
            year, "", number(periods[year]["exposure"]), 1.0, number(periods[year].get("development", 1))
        )
        if year in periods
        else YearTerms(year, "not in the table")
        for year in range(first, last + 1)
    )
    index = {year: each["index"] for year, each in periods.items()} | {last + 1: inputs["target"]["index"]}
    basis = Basis(
        (first, last),
        number(inputs["reporting_threshold"]),
        "index",
        index=tuple((year, number(value)) for year, value in index.items()),
        year_terms=terms,
        next_exposure=number(inputs["target"]["exposure"]),
    )
    amounts = np.array(inputs["amounts"], dtype=float)
    claims = Claims(amounts, np.array(inputs["years"], dtype=np.int64), np.arange(len(amounts)))
    restated = restating.as_if(claims, basis)
    burning, counts = burning_cost(restated, _layer(inputs)), counts_above(restated, restated.complete_above)
    order = np.searchsorted(restated.period, list(periods))
    return {
        "threshold": restated.complete_above,
        "rate": counts.sum() / restated.years_observed,
        "burning_cost": burning.cost,
        "counts": counts[order].tolist(),
        "losses": burning.losses_after_terms[order].tolist(),
    }
