"""Checks on exported workbooks: recalculate them in LibreOffice and compare with what was stored."""

import atexit
import io
import math
import shutil
import subprocess
import tempfile
from dataclasses import replace
from functools import cache
from pathlib import Path

import openpyxl
import pytest

from engine.report.sheets.registry import SHEETS


def with_sheets(study, *names: str):
    """The study, exporting only these sheets beside Summary, Inputs and Audit. Much quicker than all."""
    left_out = tuple(sheet.name for sheet in SHEETS if sheet.name not in names and not sheet.required)
    return replace(study, report=replace(study.report, sheets_left_out=left_out))


def opened(content: bytes, formulas: bool = False) -> openpyxl.Workbook:
    return openpyxl.load_workbook(io.BytesIO(content), data_only=not formulas)


def named(workbook: openpyxl.Workbook, name: str):
    """The cell, or rows of cells, that a defined name stands for."""
    ((sheet, address),) = workbook.defined_names[name].destinations
    return workbook[sheet][address.replace("$", "")]


def texts(sheet) -> str:
    return "\n".join(
        cell for row in sheet.iter_rows(values_only=True) for cell in row if isinstance(cell, str)
    )


@cache
def _profile() -> Path:
    """Private to this process, and kept between runs of LibreOffice because making one is slow."""
    folder = Path(tempfile.mkdtemp(prefix="tailwright-office-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder


def recalculated(content: bytes, edits: dict[str, object] | None = None) -> openpyxl.Workbook:
    """The values that LibreOffice computes, after `edits` to named cells (of a range, its first).

    Saving through openpyxl drops every stored result, so each formula has to be worked out afresh.
    """
    soffice = shutil.which("soffice")
    if soffice is None:
        pytest.skip("LibreOffice (soffice) is not installed, so the workbook cannot be recalculated")
    workbook = opened(content, formulas=True)
    for name, value in (edits or {}).items():
        target = named(workbook, name)
        (target[0][0] if isinstance(target, tuple) else target).value = value
    with tempfile.TemporaryDirectory() as directory:
        folder = Path(directory)
        workbook.save(folder / "book.xlsx")
        profile = f"-env:UserInstallation={_profile().as_uri()}"
        convert = ["--headless", "--convert-to", "xlsx", "--outdir", folder / "out", folder / "book.xlsx"]
        subprocess.run([soffice, profile, *convert], check=True, capture_output=True, timeout=300)
        return opened((folder / "out" / "book.xlsx").read_bytes())


def assert_recalculates(source: bytes | Path) -> int:
    """Every formula gives its stored result to 1e-9 and no cell is an error. Returns how many there are."""
    content = source.read_bytes() if isinstance(source, Path) else source
    fresh, stored = recalculated(content), opened(content)
    count, faults = 0, []
    for sheet in opened(content, formulas=True):
        for cell in (cell for row in sheet.iter_rows() for cell in row if cell.data_type in "fe"):
            count += 1
            found, expected = fresh[sheet.title][cell.coordinate], stored[sheet.title][cell.coordinate].value
            if found.data_type == "e" or not _agree(found.value, expected):
                faults.append(
                    f"{sheet.title}!{cell.coordinate} {cell.value}: {found.value!r}, stored {expected!r}"
                )
    assert not faults, "\n".join(faults[:20])
    assert count, "the workbook has no formulas"
    return count


def _agree(found, expected) -> bool:
    if isinstance(found, int | float) and isinstance(expected, int | float):
        return math.isclose(found, expected, rel_tol=1e-9, abs_tol=1e-12)
    return found == expected
