"""The manual's pages, and the one that explains each panel."""

import posixpath
import re
from dataclasses import dataclass

from resources import manual_folder

KEYBOARD = "keyboard.md"
START = "first-price.md"
WARNINGS = "warnings.md"

# A workspace's own page stands under "", and serves the tabs that have no section of their own.
TOPICS: dict[str, dict[str, str]] = {
    "data": {
        "": "data.md",
        "Sheet": "data.md#import",
        "Other sheets": "data.md#other-sheets",
        "As-if": "data.md#the-as-if-tab",
    },
    "tail": {
        "": "tail.md",
        "Block maxima": "methods/tail.md#block-maxima",
        "Selectors": "methods/tail.md#threshold-selectors",
    },
    "fit": {"": "fit.md", "Severity": "fit.md#comparing-laws", "Frequency": "fit.md#counts"},
    "price": {
        "": "price.md",
        "Principles": "methods/premiums.md#premium-principles",
        "Sensitivity": "price.md#sensitivity",
        "Annual loss": "methods/layers.md#the-annual-loss",
        "High retention": "methods/premiums.md#premiums-above-a-high-retention",
        "Treaties": "methods/treaties.md#treaties",
        "Exposure": "methods/treaties.md#exposure-rating",
    },
    "ruin": {
        "": "ruin.md",
        "Finite horizon": "methods/ruin.md#ruin-within-a-horizon",
        "No horizon": "methods/ruin.md#ruin-with-no-horizon",
        "From claims": "methods/ruin.md#ruin-and-arrivals-from-claims",
        "Arrivals": "methods/ruin.md#ruin-and-arrivals-from-claims",
        "Dependence": "methods/ruin.md#ruin-under-dependence",
    },
    "reserve": {
        "": "reserve.md",
        "Errors": "methods/reserve.md#macks-errors-and-the-one-year-view",
        "Bootstrap": "methods/reserve.md#bootstrap",
        "Use in pricing": "reserve.md#use-in-pricing",
    },
    "lab": {"": "lab.md"},
    "report": {"": "workbook.md", "For sending out": "workbook.md#for-sending-out"},
}


@dataclass(frozen=True)
class ManualPage:
    name: str
    text: str

    @property
    def title(self) -> str:
        return self.text.partition("\n")[0].lstrip("# ") or self.name


def topic(workspace: str, tab: str) -> str:
    return TOPICS[workspace].get(tab, TOPICS[workspace][""])


def read_manual() -> dict[str, ManualPage]:
    """By path within the manual. The workspaces' pages come in the rail's order, and the methods last."""
    first = [START, *(pages[""] for pages in TOPICS.values()), KEYBOARD, WARNINGS]

    def place(name: str) -> tuple[int, bool, str]:
        return first.index(name) if name in first else len(first), "/" in name, name

    folder = manual_folder()
    names = sorted((path.relative_to(folder).as_posix() for path in folder.rglob("*.md")), key=place)
    return {name: ManualPage(name, (folder / name).read_text(encoding="utf-8")) for name in names}


def linked(page: str, path: str) -> str:
    """The page that a link on `page` leads to; a link with no path stays where it is."""
    return posixpath.normpath(posixpath.join(posixpath.dirname(page), path)) if path else page


def anchor(heading: str) -> str:
    """The name by which a Markdown link reaches a heading."""
    return re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")
