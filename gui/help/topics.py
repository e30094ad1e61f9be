"""The manual's pages, and the one that explains each panel."""

import re
from dataclasses import dataclass

from resources import manual_folder

KEYBOARD = "keyboard.md"
START = "import.md"
WARNINGS = "warnings.md"

# A workspace's own page stands under "", and serves the tabs that have none.
TOPICS: dict[str, dict[str, str]] = {
    "data": {
        "": "data.md",
        "Sheet": "import.md",
        "Set aside": "import.md",
        "Choices made": "import.md",
        "Other sheets": "import.md",
    },
    "tail": {
        "": "tail.md",
        "Estimates": "tail-risk.md",
        "Block maxima": "tail-blocks.md",
        "Selectors": "tail-selectors.md",
    },
    "fit": {"": "fit.md", "Severity": "fit-judging.md", "Frequency": "fit-counts.md"},
    "price": {
        "": "price.md",
        "Principles": "price-principles.md",
        "Sensitivity": "price-sensitivity.md",
        "Annual loss": "price-annual.md",
        "High retention": "price-retention.md",
        "Treaties": "price-treaties.md",
        "Exposure": "price-exposure.md",
    },
    "ruin": {
        "": "ruin.md",
        "Finite horizon": "ruin-simulation.md",
        "No horizon": "ruin-no-horizon.md",
        "From claims": "ruin-from-claims.md",
        "Arrivals": "ruin-from-claims.md",
        "Dependence": "ruin-dependence.md",
        "Several lines": "ruin-dependence.md",
    },
    "reserve": {"": "reserve.md", "Errors": "reserve-methods.md", "Bootstrap": "reserve-methods.md"},
    "lab": {"": "lab.md"},
    "report": {"": "workbook.md"},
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
    """By file name: each workspace's page with those named after it, in the rail's order, then the rest."""
    own = [pages[""] for pages in TOPICS.values()]

    def place(name: str) -> tuple[int, bool, str]:
        family = name.removesuffix(".md").partition("-")[0] + ".md"
        return own.index(family) if family in own else len(own), name not in own, name

    paths = sorted(manual_folder().glob("*.md"), key=lambda path: place(path.name))
    return {path.name: ManualPage(path.name, path.read_text(encoding="utf-8")) for path in paths}


def anchor(heading: str) -> str:
    """The name by which a Markdown link reaches a heading."""
    return re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")
