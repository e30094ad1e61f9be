"""What each year of the period counts for: the factor on its amounts, and its exposure."""

import math
from dataclasses import dataclass
from datetime import date

import numpy as np

from engine.claims.basis import Basis, period_of, terms_of, treaty_year_of
from engine.claims.claims import Claims
from engine.core.arrays import FloatArray, IntArray, read_only
from engine.core.formats import percent
from engine.core.notices import Notice, Refusal, info, warning
from engine.core.typed import amount_text, percent_text, years_text


@dataclass(frozen=True, eq=False)
class Years:
    """The arrays have one entry for each year used."""

    used: IntArray
    factors: FloatArray
    exposures: FloatArray
    developed: FloatArray
    next_exposure: float
    treaty_year: int
    notices: tuple[Notice, ...]


def positive(value: float, name: str) -> float:
    if not 0 < value < math.inf:
        raise Refusal("basis.not_positive", f"{name} must be above 0: correct it.", "year_terms")
    return value


def checked_share(value: float, name: str) -> float:
    if not 0 < value <= 1:
        raise Refusal("basis.share", f"{name} must be above 0% and at most 100%: correct it.", "year_terms")
    return value


def checked_inflation(rate: float) -> float:
    if not -0.5 <= rate <= 1:
        raise Refusal(
            "basis.inflation",
            f"Inflation of {percent_text(rate)} a year is outside -50% to 100%: check it, or use an index.",
            "inflation",
        )
    return rate


def amount_factor(basis: Basis, year: int, treaty_year: int) -> float:
    """f_y I / I_y, from the middle of the year to the middle of the treaty year."""
    development = positive(terms_of(basis, year).development, f"The development factor of {year}")
    if basis.price_level == "rate":
        return development * math.pow(1 + checked_inflation(basis.inflation), treaty_year - year)
    if basis.price_level != "index":
        return development
    index = dict(basis.index)
    for needed, name in ((year, str(year)), (treaty_year, f"the treaty year, {treaty_year}")):
        if needed not in index:
            raise Refusal(
                "basis.index_missing", f"The index has no value for {name}: type it in Data, As-if.", "index"
            )
        positive(index[needed], f"The index of {needed}")
    return development * index[treaty_year] / index[year]


def share_developed(basis: Basis, year: int) -> float:
    """The share given, or else the part of the year that had passed by the end of the as-at date."""
    given = checked_share(terms_of(basis, year).developed, f"The share developed of {year}")
    as_at = basis.as_at
    if as_at and as_at.year < year:
        raise Refusal(
            "basis.after_as_at",
            f"{year} starts after the as-at date, {as_at}: correct the date, or end the years sooner.",
            "as_at",
        )
    if given < 1 or as_at is None or as_at.year > year:
        return given
    return as_at.timetuple().tm_yday / date(year, 12, 31).timetuple().tm_yday


def exposure_text(exposure: float) -> str:
    """A restated premium has decimals that mean nothing."""
    return amount_text(float(round(exposure)) if exposure >= 1e6 else exposure)


def _exposures(basis: Basis, used: list[int], treaty_year: int) -> tuple[list[float], float, list[Notice]]:
    given = {year: value for year in used if (value := terms_of(basis, year).exposure) is not None}
    if not given and basis.next_exposure is None:
        return [1.0] * len(used), 1.0, []
    if lacking := [year for year in used if year not in given]:
        more = f" and {len(lacking) - 1} more" if len(lacking) > 1 else ""
        raise Refusal(
            "basis.exposure_missing",
            f"There is no exposure for {lacking[0]}{more}: in Data, As-if, give one for every year used, "
            "or clear them all. Data, Other sheets takes them from a premium sheet.",
            "year_terms",
        )
    exposures = [positive(given[year], f"The exposure of {year}") for year in used]
    if basis.next_exposure is not None:
        return exposures, positive(basis.next_exposure, "The treaty year's exposure"), []
    text = (
        f"The exposure of {treaty_year} is taken to be that of {used[-1]}, {exposure_text(exposures[-1])}, "
        "and every expected loss moves with it: type it in the last row of Data, As-if."
    )
    return exposures, exposures[-1], [warning("basis.next_exposure", text)]


def _notices(basis: Basis, period: range, used: list[int], treaty_year: int) -> list[Notice]:
    notices = [
        info("basis.year_left_out", f"Left out: {year} ({terms_of(basis, year).left_out}).", str(year))
        for year in period
        if year not in used
    ]
    as_at = basis.as_at
    if as_at and as_at.year in used and terms_of(basis, as_at.year).developed == 1:
        share = share_developed(basis, as_at.year)
        text = (
            f"{as_at.year} counts as {percent(share)} of a year, up to {as_at}: type its share developed "
            "if claims are also reported late."
        )
        notices += [info("basis.part_year", text)] if share < 1 else []
    if basis.price_level == "rate" and basis.inflation == 0:
        text = "Inflation is 0%, so old claims stay at their original prices: type the yearly rate."
        notices.append(warning("basis.no_inflation", text))
    if basis.price_level in ("rate", "index") and treaty_year < used[-1]:
        text = f"The treaty year is {treaty_year}, so later claims are taken back to its prices: check it."
        notices.append(warning("basis.early_treaty_year", text))
    return notices


def years_of(claims: Claims, basis: Basis) -> Years:
    first, last = period_of(claims, basis)
    period, treaty_year = range(first, last + 1), treaty_year_of(claims, basis)
    used = [year for year in period if not terms_of(basis, year).left_out]
    if not used:
        raise Refusal(
            "basis.no_year_used",
            f"Every year of {years_text((first, last))} is left out: tick at least one in Data, As-if.",
            "year_terms",
        )
    developed = [share_developed(basis, year) for year in used]
    factors = [amount_factor(basis, year, treaty_year) for year in used]
    exposures, next_exposure, notices = _exposures(basis, used, treaty_year)
    return Years(
        read_only(np.array(used, dtype=np.int64)),
        read_only(np.array(factors, dtype=np.float64)),
        read_only(np.array(exposures, dtype=np.float64)),
        read_only(np.array(developed, dtype=np.float64)),
        next_exposure,
        treaty_year,
        (*notices, *_notices(basis, period, used, treaty_year)),
    )
