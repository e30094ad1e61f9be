"""A study as one Excel workbook."""

import hashlib
from contextlib import suppress
from pathlib import Path

from engine.core.files import write_atomically
from engine.core.notices import Refusal, attempt
from engine.core.progress import Progress, part, silent
from engine.report.book import Book
from engine.report.offer import build_offer
from engine.report.page import Page
from engine.report.sheets.registry import sheets_for
from engine.report.sheets.sheet import Sheet
from engine.study.document import Study
from engine.study.file import is_study
from engine.study.long_runs import asked
from engine.study.steps import data, price, ruin_results


def export_workbook(study: Study, path: Path, progress: Progress = silent) -> None:
    """A refusal, a failure or a cancellation leaves any file at `path` as it was."""
    _protect(study, path)
    write_atomically(path, build_workbook(study, progress))


def export_offer(study: Study, path: Path, progress: Progress = silent) -> None:
    """The form for sending out: terms and final prices only."""
    _protect(study, path)
    write_atomically(path, build_offer(study, progress))


def book_for(study: Study) -> Book:
    listing = (
        data.listing(study) if study.model.needs_claims and not study.is_simulation_only else study.listing
    )
    unit = data.unit(study)
    source = (listing.file_name, f"Amounts in {unit or 'the currency of the listing'}") if listing else ()
    return Book(unit, "  |  ".join(filter(None, (study.report.cedant, *source))), study.accepted)


@asked()
def build_workbook(study: Study, progress: Progress = silent) -> bytes:
    book = book_for(study)
    # The slow part comes first, with its own share of the progress; the sheets then find it remembered.
    priced = 0.2 if study.ruin.scenarios else 0.5
    attempt(price.price_table, study, part(progress, 0.0, priced))
    attempt(ruin_results.outcomes, study, part(progress, priced, 0.5))
    book.workbook.set_properties({"title": "Tailwright report"})
    sheets = sheets_for(study)
    worksheets = [book.workbook.add_worksheet(sheet.name) for sheet in sheets]
    for index, (sheet, worksheet) in enumerate(zip(sheets, worksheets, strict=True)):
        stage = part(progress, 0.5 + 0.45 * index / len(sheets), 0.5 + 0.45 * (index + 1) / len(sheets))
        page = Page(book, worksheet, sheet.name, forwards(stage))
        write_sheet(sheet, page, study)
        page.finish()
    if study.report.sheets_left_out:
        book.writer.keep_formulas_over(book.names)
    content = book.close()
    progress(1.0)
    return content


def write_sheet(sheet: Sheet, page: Page, study: Study) -> None:
    page.progress(0.0)
    if isinstance(ended := attempt(sheet.write, page, study), Refusal):
        page.exhibits([ended])


def forwards(progress: Progress) -> Progress:
    """Each table of a sheet counts from 0, and the bar should not go back."""
    furthest = 0.0

    def report(fraction: float) -> None:
        nonlocal furthest
        furthest = max(furthest, fraction)
        progress(furthest)

    return report


def _protect(study: Study, path: Path) -> None:
    """The source is known by its content, so a copy or a renamed file is safe too."""
    source = study.listing.sha256 if study.listing else None
    with suppress(OSError):  # writing will say what is wrong with the path
        if not path.is_file():
            return
        with path.open("rb") as file:
            is_source = hashlib.file_digest(file, "sha256").hexdigest() == source
        if is_source or is_study(path):
            what = "the listing that the claims came from" if is_source else "a saved study"
            raise Refusal("report.source", f"{path.name} is {what}: give the workbook another name.", "path")
