"""Keeps a synthetic study of the present file format for the tests: `python -m scripts.keep_study_format`.

Rerun it when a section is added, until that format is released. Files of earlier formats are never rewritten.
"""

import json
from dataclasses import fields, replace
from datetime import date
from pathlib import Path

from engine.claims.basis import Basis, YearTerms
from engine.claims.importer import book_from_text, read_listing
from engine.claims.listing import ImportChoices
from engine.claims.selection import Exclusion, Selection
from engine.core.acceptance import Acceptance
from engine.core.notices import Refusal
from engine.pricing.layer import Costs, Layer, Programme
from engine.study.document import ReportChoices, Study
from engine.study.file import FORMAT, SUFFIX, save_study
from engine.study.steps.price import layer_results
from engine.tails.choices import TailChoices
from scripts._every_choice import with_every_choice

FOLDER = Path(__file__).parents[1] / "tests/engine/study/formats"


def listing_text(last_year: int, first_year: int = 2016) -> str:
    """Eight claims a year, in thousands, spread like a Pareto sample."""
    rows = ["Claim no\tDate of loss\tIncurred\tDescription\tLine\tStatus\tPolicy limit"]
    for year in range(first_year, last_year + 1):
        for number in range(8):
            amount = round(1000 * ((number + (year * 7 % 10 + 1) / 11) / 8) ** -0.5)
            line, status = "Fleet" if number == 7 else "Motor", "Open" if number == 5 else "Closed"
            day = date(year, number + 1, 15)
            rows.append(f"SYN-{year}-{number}\t{day}\t{amount}\tSynthetic é\t{line}\t{status}\t50000")
    return "\n".join([*rows, ""])


def _study_to(last_year: int) -> Study:
    book = book_from_text(listing_text(last_year), f"Synthetic claims {last_year}")
    years = range(2016, last_year + 1)
    terms = [YearTerms(year, exposure=100.0 + year - 2016) for year in years]
    terms[1] = replace(terms[1], left_out="Portfolio transfer")
    terms[-1] = replace(terms[-1], developed=0.8, development=1.1)
    return Study(
        listing=read_listing(book, ImportChoices(amount=("Incurred",), unit=1000.0, currency="EUR")),
        basis=Basis(
            years=(2016, last_year),
            reporting_threshold=1e6,
            price_level="rate",
            inflation=0.03,
            index=tuple((year, 100.0 + 4 * (year - 2016)) for year in years),
            treaty_year=last_year + 1,
            as_at=date(last_year, 12, 31),
            year_terms=tuple(terms),
            next_exposure=115.0,
            selection=Selection(
                lines_out=("Fleet",), exclusions=(Exclusion("SYN-2018-3 (2018)", "Not covered"),)
            ),
        ),
        tail=TailChoices(threshold=1.5e6, family="pareto"),
        programme=Programme(
            "Synthetic tower",
            (Layer(2e6, 2e6), Layer(4e6, 4e6, (0.0, 1.0), aggregate_deductible=5e5)),
            Costs(0.1, 0.02),
        ),
        report=ReportChoices("Synthetic cedant", "Analyst", "Reviewer", "No claim here is real."),
        seed=7,
        accepted=(Acceptance("tail.few_claims", "", "All that there are"),),
    )


def full_study() -> Study:
    return replace(with_every_choice(_study_to(2024)), previous=_study_to(2023))


def first_price(study: Study) -> float:
    price = layer_results(study)[0].price
    if isinstance(price, Refusal):
        raise price
    return price.expected_loss


def main() -> None:
    study = full_study()
    if plain := [
        each.name for each in fields(Study) if getattr(study, each.name) == getattr(Study(), each.name)
    ]:
        raise SystemExit(f"Give these sections values other than their defaults: {', '.join(plain)}.")
    path = FOLDER / f"format-{FORMAT}{SUFFIX}"
    FOLDER.mkdir(exist_ok=True)
    path.with_suffix(".json").write_text(json.dumps({"expected_loss": first_price(study)}) + "\n")
    save_study(study, path)


if __name__ == "__main__":
    main()
