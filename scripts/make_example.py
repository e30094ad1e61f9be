"""Makes the synthetic example in resources: `.venv/bin/python -m scripts.make_example`."""

from datetime import date, datetime, timedelta
from pathlib import Path

import numpy as np
import xlsxwriter

from engine.claims.basis import Basis
from engine.claims.importer import open_book, read_listing
from engine.claims.importer.cells import text_array
from engine.claims.listing import ImportChoices
from engine.pricing.layer import Programme
from engine.pricing.terms import read_layer
from engine.reserving.choices import ReservingChoices
from engine.reserving.source import TriangleSource
from engine.reserving.valuations import Cut, Valuations, collect, month_of
from engine.ruin.model import Cover
from engine.ruin.scenario import RuinChoices, Scenario
from engine.study.document import ReportChoices, Study
from engine.study.example import example_listing_path, example_study_path
from engine.study.file import save_study
from engine.tails.choices import TailChoices

SEED = 9
YEARS = (2014, 2025)
CLAIMS_A_YEAR = 34
REPORTING_THRESHOLD = 1_000_000.0
# Generalised Pareto above the reporting threshold, with a tail like that of bodily injury claims.
XI, SCALE = 0.35, 750_000.0
FIT_THRESHOLD = 2_000_000.0
LAYERS = ("2.5m xs 2.5m 4@100%", "5m xs 5m 2@100%", "10m xs 10m 1@100%")
SCENARIOS = (
    Scenario("Programme", 40e6, loading=0.15, cover_kind="programme", paths=50_000),
    Scenario(
        "Long run",
        40e6,
        loading=0.15,
        horizon=None,
        cover_kind="simple",
        cover=Cover(retention=5e6, loading=0.3),
    ),
)
# By age in years: the share of claims reported, the typical estimate and the share of it paid.
REPORTED = (0.72, 0.88, 0.95, 0.98, 1.0)
ESTIMATED = (0.70, 0.81, 0.88, 0.93, 0.96, 0.98, 0.99, 1.0)
PAID = (0.06, 0.18, 0.33, 0.48, 0.62, 0.74, 0.83, 0.90, 0.95, 0.98, 1.0)
ACCIDENTS = (
    "Head-on collision",
    "Pedestrian struck",
    "Motorway pile-up",
    "Cyclist struck",
    "Motorcycle collision",
    "Overturned lorry",
    "Junction collision",
)
INJURIES = ("brain injury", "spinal injury", "multiple injuries", "several people injured", "fatality")

Claim = tuple[str, date, str, float]


def draw_claims() -> list[Claim]:
    rng = np.random.default_rng(SEED)
    claims = []
    for year in range(YEARS[0], YEARS[1] + 1):
        days = np.sort(rng.integers(0, 365, rng.poisson(CLAIMS_A_YEAR)))
        amounts = REPORTING_THRESHOLD + SCALE * ((1 - rng.random(len(days))) ** -XI - 1) / XI
        for number, (day, amount) in enumerate(zip(days, amounts, strict=True), 1):
            loss_date = date(year, 1, 1) + timedelta(int(day))
            description = f"{rng.choice(ACCIDENTS)}, {rng.choice(INJURIES)}"
            claims.append((f"SYN-{year}-{number:03}", loss_date, description, float(round(amount))))
    return claims


def draw_valuations(claims: list[Claim]) -> Valuations:
    """Each claim's year ends, drawn backwards from its amount in the listing, which is the latest."""
    rng = np.random.default_rng([SEED, 1])
    records = []
    for name, loss_date, _, latest in claims:
        ages = np.arange(YEARS[1] - loss_date.year + 1)
        reported, estimated, paid_share = (
            np.take(pattern, ages, mode="clip") for pattern in (REPORTED, ESTIMATED, PAID)
        )
        first = int(np.searchsorted(reported, rng.random() * reported[-1]))
        spread = 0.25 * 0.6 ** ages[:-1] * (ages[:-1] < len(ESTIMATED))
        revisions = rng.normal(0.0, spread)
        to_come = np.append(np.cumsum(revisions[::-1])[::-1], 0.0)
        incurred = np.round(latest * estimated / estimated[-1] * np.exp(-to_come))
        # Never more than a later estimate, so that no payment has to be taken back.
        ceiling = np.minimum.accumulate(incurred[::-1])[::-1]
        paid = np.round(ceiling * paid_share ** rng.lognormal(0.0, 0.4))
        for age in ages[first:].tolist():
            valued = month_of(date(loss_date.year + age, 12, 31))
            records.append((name, month_of(loss_date), valued, incurred[age], paid[age]))
    names, *columns = zip(*records, strict=True)
    origins, months, incurred, paid = map(np.array, columns)
    return collect(text_array(names), origins, months, {"incurred": incurred, "paid": paid})


def write_listing(claims: list[Claim], path: Path) -> None:
    with xlsxwriter.Workbook(path) as book:
        # A fixed date makes the same bytes on every run, and so the same digest in the study.
        book.set_properties({"title": "Synthetic motor claims", "created": datetime(YEARS[1] + 1, 1, 1)})
        sheet = book.add_worksheet("Large losses")
        day = book.add_format({"num_format": "yyyy-mm-dd", "align": "left"})
        money = book.add_format({"num_format": "#,##0"})
        heading = {"bold": True, "bottom": 1}
        total = book.add_format({"bold": True, "top": 1, "num_format": "#,##0"})
        for column, width in enumerate((16, 13, 46, 17)):
            sheet.set_column(column, column, width)

        title = book.add_format({"bold": True, "font_size": 14})
        sheet.write(0, 0, "Synthetic example: motor liability large losses", title)
        sheet.write(1, 0, "Drawn at random: no claim here is real. Claims above EUR 1m, already indexed.")
        sheet.write_row(3, 0, ("Claim no", "Date of loss", "Description"), book.add_format(heading))
        sheet.write(3, 3, "Incurred (EUR)", book.add_format(heading | {"align": "right"}))
        sheet.freeze_panes(4, 0)
        for row, claim in enumerate(claims, 4):
            for column, (value, style) in enumerate(zip(claim, (None, day, None, money), strict=True)):
                sheet.write(row, column, value, style)
        end = 4 + len(claims)
        sheet.write_row(end, 0, ("Total", "", ""), total)
        sheet.write_formula(end, 3, f"=SUM(D5:D{end})", total, sum(claim[3] for claim in claims))


def make_study(listing_path: Path) -> Study:
    return Study(
        listing=read_listing(open_book(listing_path), ImportChoices()),
        basis=Basis(years=YEARS, reporting_threshold=REPORTING_THRESHOLD, price_level="indexed"),
        tail=TailChoices(threshold=FIT_THRESHOLD),
        programme=Programme("Motor excess of loss", tuple(read_layer(layer) for layer in LAYERS)),
        ruin=RuinChoices(SCENARIOS),
        reserving=ReservingChoices(
            TriangleSource(
                "Synthetic valuations of the example's claims",
                draw_valuations(draw_claims()),
                Cut(YEARS[0], date(YEARS[1], 12, 31)),
            )
        ),
        report=ReportChoices(
            cedant="Synthetic example", comment="The claims were drawn at random: none of them is real."
        ),
    )


if __name__ == "__main__":
    write_listing(draw_claims(), example_listing_path())
    save_study(make_study(example_listing_path()), example_study_path())
