"""A workbook of 100,000 rows by 12 columns: against pandas with openpyxl, and in the live window."""

import time
from collections.abc import Iterator
from datetime import date, timedelta
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import xlsxwriter

from engine.claims.importer import open_book, read_listing
from engine.claims.listing import ImportChoices
from engine.study.steps import data
from scripts.benchmarks._ratio import Ratio
from scripts.benchmarks._window import shown_window
from scripts.benchmarks.stalls import stall

_ROWS = 100_000
_HEADINGS = (
    "Claim no", "Date of loss", "Date reported", "Line", "Status", "Cause",
    "Region", "Currency", "Limit", "Paid", "Outstanding", "Incurred",
)  # fmt: skip


def _write(path: Path) -> Path:
    rng = np.random.default_rng(1)
    amounts = np.round(200_000 * (1 + rng.pareto(1.8, _ROWS)), 2).tolist()
    with xlsxwriter.Workbook(path, {"default_date_format": "yyyy-mm-dd"}) as book:
        sheet = book.add_worksheet("Claims")
        sheet.write_row(0, 0, _HEADINGS)
        for row, amount in enumerate(amounts, 1):
            day, paid = date(2015, 1, 1) + timedelta(row % 3650), round(0.6 * amount, 2)
            words = (("Motor", "Fire")[row % 2], "Closed", f"Cause {row % 40}", f"Region {row % 9}", "EUR")
            figures = (1e9, paid, round(amount - paid, 2), amount)
            sheet.write_row(row, 0, (f"C{row}", day, day + timedelta(30), *words, *figures))
    return path


def measure() -> Iterator[Ratio]:
    with shown_window() as (window, folder):
        path = _write(folder / "claims.xlsx")
        start = time.perf_counter()
        listing = read_listing(open_book(path), ImportChoices())
        seconds = time.perf_counter() - start
        longest = stall(window, f"import {_ROWS:,} rows by 12", partial(window.documents.open, path))
        start = time.perf_counter()
        frame = pd.read_excel(path, engine="openpyxl")
        baseline = time.perf_counter() - start
        for claims in (listing.claims, data.listing(window.session.study).claims):
            if not np.array_equal(claims.amounts, frame["Incurred"]):
                raise RuntimeError("the importer and pandas read different amounts")
        yield Ratio(f"Import {_ROWS:,} rows by 12 from xlsx", seconds, baseline, "pandas", 0.25)
        yield longest
