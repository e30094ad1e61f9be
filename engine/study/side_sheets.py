"""What a side sheet offers a study: a table to check, and the study with it taken in."""

from dataclasses import dataclass, replace

from engine.claims.basis import period_of, with_year
from engine.claims.importer.cells import Book
from engine.claims.importer.side_sheets import (
    Series,
    SideChoices,
    Subject,
    YearTable,
    filled_sheets,
    side_sheet,
)
from engine.core.exhibits import Column, Table
from engine.core.formats import Kind, plain
from engine.core.notices import Refusal, attempt, warning
from engine.pricing import terms
from engine.pricing.programme_sheet import read_programme
from engine.study.document import Study
from engine.study.steps.data import listing

Taken = tuple[Table, Study]


@dataclass(frozen=True)
class Offer:
    """The sheets and columns to pick from, those picked, and what comes of them."""

    sheets: tuple[str, ...]
    sheet: str | None
    columns: tuple[str, ...]
    column: str | None
    outcome: Taken | Refusal


def _listed(years: list[int]) -> str:
    return ", ".join(map(str, years[:5])) + (" and others" if years[5:] else "")


def _index(study: Study, series: Series, for_claims: bool) -> Taken:
    basis = replace(study.basis, index=series.values)
    years, values = zip(*series.values, strict=True)
    columns = (Column("Year", Kind.YEAR, years), Column("Index", Kind.COUNT, [plain(v, 8) for v in values]))
    return (
        Table("Index read", columns, notices=series.notices),
        replace(study, basis=replace(basis, price_level="index") if for_claims else basis),
    )


def _premium(study: Study, series: Series, column: str, restate: bool) -> Taken:
    """Restated, year y's premium is multiplied by index(treaty year) / index(y)."""
    basis, read = replace(study.basis, premium_column=column, premium_restated=restate), dict(series.values)
    first, last = period_of(listing(study).claims, basis)
    treaty_year = basis.treaty_year or last + 1
    left_out = {each.year for each in basis.year_terms if each.left_out}
    observed = [year for year in range(first, last + 1) if year in read or year not in left_out]
    if missing := [year for year in observed if year not in read]:
        raise Refusal(
            "side.years",
            f"There is no figure for {_listed(missing)}: complete the sheet, or leave such years out.",
        )
    years = sorted({*observed, treaty_year} & read.keys())
    used = {year: read[year] for year in years}
    columns = [Column("Year", Kind.YEAR, years), Column("Read", Kind.MONEY, list(used.values()))]
    if restate:
        index = dict(basis.index)
        if missing := sorted({*years, treaty_year} - {year for year in index if index[year] > 0}):
            raise Refusal(
                "side.index", f"The study has no index for {_listed(missing)}: take in an index first."
            )
        used = {year: value * index[treaty_year] / index[year] for year, value in used.items()}
        columns.append(Column(f"At {treaty_year} prices", Kind.MONEY, list(used.values()), strong=True))
    for year in observed:
        basis = with_year(basis, year, exposure=used[year])
    notices, note = series.notices, f"{treaty_year} becomes next year's exposure."
    if treaty_year not in used:
        note = ""
        notices += (
            warning("side.next", f"There is no figure for {treaty_year}: type next year's exposure."),
        )
    if not restate:
        note = f"Not restated: right only for a count of risks, or premium at today's rates. {note}".strip()
    return (
        Table("Premium read", tuple(columns), note=note, notices=notices),
        replace(study, basis=replace(basis, next_exposure=used.get(treaty_year))),
    )


def offer(study: Study, book: Book, subject: Subject, choices: SideChoices, indexed: bool = False) -> Offer:
    """With `indexed`, an index also restates the claims, and premium is restated by the study's index."""
    names = tuple(sheet.name for sheet in filled_sheets(book))
    sheet = attempt(side_sheet, book, subject, choices.sheet)
    if isinstance(sheet, Refusal):
        return Offer(names, None, (), None, sheet)

    def programme() -> Taken:
        layers, notices = read_programme(book, sheet, choices, listing(study).currency)
        column = Column("Layer", Kind.TEXT, [terms.layer_text(layer) for layer in layers])
        free = "A layer shown without reinstatements has unlimited free ones."
        note = free if any(each.reinstatements is None for each in layers) else ""
        return (
            Table("Programme read", (column,), note=note, notices=notices),
            replace(study, programme=replace(study.programme, layers=layers)),
        )

    if subject == "programme":
        return Offer(names, sheet.name, (), None, attempt(programme))
    table = attempt(YearTable, book, sheet, subject)
    if isinstance(table, Refusal):
        return Offer(names, sheet.name, (), None, table)
    wanted = (choices.column, study.basis.premium_column if subject == "premium" else None)
    column = next((each for each in wanted if each and each in table.columns), table.columns[0])

    def by_year() -> Taken:
        series = table.series(column, choices)
        return (
            _index(study, series, indexed) if subject == "index" else _premium(study, series, column, indexed)
        )

    return Offer(names, sheet.name, tuple(table.columns), column, attempt(by_year))


def was_indexed(study: Study, subject: Subject) -> bool:
    """The `indexed` of `offer` that goes on as the study has begun."""
    return study.basis.premium_restated if subject == "premium" else study.basis.price_level == "index"
