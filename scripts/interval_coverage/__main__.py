"""Measures how often each interval holds the true figure, and writes the manual's page."""

import argparse
import math
import sys
from pathlib import Path

from scripts.interval_coverage.page import page_of, section, sections_of
from scripts.interval_coverage.registry import SUBJECTS

PAGE = Path(__file__).parents[2] / "docs" / "methods" / "coverage.md"


def main(words: list[str]) -> None:
    parser = argparse.ArgumentParser("python -m scripts.interval_coverage", description=__doc__)
    parser.add_argument("sections", nargs="*", help=f"any of {', '.join(SUBJECTS)}; all by default")
    parser.add_argument("--scale", type=float, default=1.0, help="multiplies the number of samples")
    parser.add_argument("--page", type=Path, default=PAGE)
    arguments = parser.parse_args(words)
    if unknown := [key for key in arguments.sections if key not in SUBJECTS]:
        parser.error(f"there is no section '{unknown[0]}': choose from {', '.join(SUBJECTS)}")
    if not 0 < arguments.scale < math.inf:
        parser.error("the scale must be above 0")
    page: Path = arguments.page
    for key in arguments.sections or SUBJECTS:
        text = section(key, SUBJECTS[key], arguments.scale)
        print(text, flush=True)
        sections = sections_of(page.read_text("utf-8")) if page.exists() else {}
        page.write_text(page_of(SUBJECTS, sections | {SUBJECTS[key].title: text}), "utf-8")


if __name__ == "__main__":
    main(sys.argv[1:])
