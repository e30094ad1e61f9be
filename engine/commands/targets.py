"""The files that a command writes, and the ones that it must not write over."""

import argparse
import hashlib
import os
from dataclasses import dataclass
from pathlib import Path

from engine.core.notices import Refusal
from engine.study.document import Study
from engine.study.file import save_study


def declare_workbook(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-o", "--output", dest="workbook", type=Path, metavar="REPORT.xlsx", help="write the Excel workbook"
    )
    parser.add_argument(
        "--for-sending-out", action="store_true", help="with -o: write only the terms and final prices"
    )


def _digest(path: Path) -> str | None:
    try:
        if not path.is_file():
            return None
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return None


@dataclass(frozen=True)
class Targets:
    workbook: Path | None = None
    study: Path | None = None
    for_sending: bool = False

    def check(self, study: Study, source: Path) -> None:
        """Sources are known by content, since a study records its listing's digest and not its place."""
        sources = {_digest(source), study.listing.sha256 if study.listing else None} - {None}
        for flag, path in (("-o", self.workbook), ("--save", self.study)):
            if path is not None and _digest(path) in sources:
                raise Refusal(
                    "usage.overwrite", f"{path} is the source of these claims: give {flag} another name."
                )
        if self.workbook is None:
            if self.for_sending:
                raise Refusal("usage.for_sending", "--for-sending-out needs a file: add -o TERMS.xlsx.")
            return
        if self.study is not None and os.path.realpath(self.study) == os.path.realpath(self.workbook):
            raise Refusal("usage.overwrite", "-o and --save name the same file: give each its own.")
        if self.workbook.suffix.lower() != ".xlsx":
            raise Refusal(
                "usage.suffix",
                f"{self.workbook} cannot be written as a workbook: give -o a file name that ends in .xlsx.",
            )

    def write(self, study: Study) -> None:
        """The study first: if the workbook then fails, `run` can make it later."""
        if self.study is not None:
            save_study(study, self.study)
        if self.workbook is not None:
            # Slow to import, and often not wanted.
            from engine.report.workbook import export_offer, export_workbook

            (export_offer if self.for_sending else export_workbook)(study, self.workbook)
