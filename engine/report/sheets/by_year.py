"""The as-if basis on Inputs: the treaty year's terms and the table by year that restates the claims."""

from collections.abc import Sequence
from dataclasses import replace

from engine.claims.as_if import AsIf
from engine.claims.basis import Basis, period_of, terms_of
from engine.core.formats import Cell, Kind
from engine.report.cells import Entry, given, live
from engine.report.grid import Grid, GridColumn
from engine.report.page import Page
from engine.study.document import Study
from engine.study.steps import data

_NOTE = (
    "A claim is multiplied by its year's factor on amounts before any layer is applied. Developed exposure "
    "is exposure times share developed, over next year's exposure; it scales counts, never amounts. Years "
    "without claims count. The last row has the total exposure and the mean factor."
)
_INDEX_FACTOR = {"rate": "(1+Inflation)^(Treaty_year-{year})", "index": "Treaty_index/{level}"}


def years_left_out(study: Study) -> dict[int, str]:
    """The years of the period that are not used, each with its reason."""
    first, last = period_of(data.listing(study).claims, study.basis)
    terms = sorted(study.basis.year_terms, key=lambda each: each.year)
    return {each.year: each.left_out for each in terms if each.left_out and first <= each.year <= last}


def _treaty_terms(basis: Basis, as_if: AsIf) -> Grid:
    # Only a rate makes the year an input to any formula.
    year = given(as_if.treaty_year) if basis.price_level == "rate" else as_if.treaty_year
    columns = [GridColumn("Treaty year", Kind.YEAR, [year], name="Treaty_year")]
    if basis.price_level == "rate":
        columns.append(GridColumn("Inflation", Kind.PERCENT, [given(basis.inflation)], name="Inflation"))
    if basis.price_level == "index":
        treaty_index = dict(basis.index)[as_if.treaty_year]
        columns.append(GridColumn("Its index", Kind.NUMBER, [given(treaty_index)], name="Treaty_index"))
    columns += [
        GridColumn("Next year's exposure", Kind.NUMBER, [given(as_if.next_exposure)], name="Next_exposure"),
        GridColumn("As at", Kind.DATE, [basis.as_at or "not given"]),
        GridColumn("Complete from", Kind.MONEY, [as_if.complete_above]),
    ]
    return Grid("Treaty year", columns)


def write_basis(page: Page, study: Study) -> None:
    basis, as_if, left_out = study.basis, data.as_if(study), years_left_out(study)
    used = as_if.period.tolist()
    years = sorted([*used, *left_out])
    development = [terms_of(basis, year).development for year in used]
    indexing = (as_if.factors / development).tolist()
    levels = [dict(basis.index)[year] for year in used] if basis.price_level == "index" else []
    page.grid(_treaty_terms(basis, as_if))

    def column(
        heading: str, kind: Kind, key: str, name: str, values: Sequence[float], formula: str = ""
    ) -> GridColumn:
        """A year left out has no terms."""
        entries: dict[int, Cell | Entry] = {
            year: live(formula, value) if formula else given(value)
            for year, value in zip(used, values, strict=True)
        }
        return GridColumn(heading, kind, [entries.get(year) for year in years], key, name)

    use: list[Cell | Entry] = [0 if year in left_out else given(1) for year in years]
    weights = column(
        "Developed exposure",
        Kind.PARAMETER,
        "",
        "Exposure",
        as_if.weights.tolist(),
        "{use}*{exposure}*{developed}/Next_exposure",
    )
    factors = as_if.factors.tolist()
    amounts = column(
        "Factor on amounts", Kind.PARAMETER, "", "Amount_factor", factors, "{use}*{index}*{growth}"
    )
    mean = live("SUM(Amount_factor)/SUM(Year_used)", float(as_if.factors.mean()))
    columns = [
        GridColumn("Year", Kind.YEAR, years, "year", "Period_year", total="All"),
        GridColumn("Used (1 or 0)", Kind.COUNT, use, "use", "Year_used"),
        column("Exposure", Kind.NUMBER, "exposure", "Year_exposure", as_if.exposures.tolist()),
        column("Share developed", Kind.PERCENT, "developed", "Share_developed", as_if.developed.tolist()),
        replace(weights, total=live("SUM(Exposure)", as_if.years_observed), total_name="Years_observed"),
        *([column("Index", Kind.NUMBER, "level", "Index_level", levels)] if levels else []),
        column(
            "Index factor",
            Kind.PARAMETER,
            "index",
            "Index_factor",
            indexing,
            _INDEX_FACTOR.get(basis.price_level or "", ""),
        ),
        column("Development factor", Kind.PARAMETER, "growth", "Development", development),
        replace(amounts, total=mean, total_name="Undated_factor"),
    ]
    if left_out:
        columns.append(GridColumn("Why left out", Kind.TEXT, [left_out.get(year) for year in years]))
    page.grid(Grid("By year", columns, note=_NOTE))
    if basis.as_at:
        page.note("Unless a share developed was given, the year of the as-at date counts up to that date.")
    page.book.check("Sum of the factors on amounts", "SUM(Amount_factor)", sum(factors), Kind.PARAMETER)
    page.book.check(
        "Developed exposure, in treaty years", "Years_observed", as_if.years_observed, Kind.PARAMETER
    )
