"""The rail's workspaces, in order of use. Each is built by `gui.panels.<key>.build` when first shown."""

import importlib
from dataclasses import dataclass
from typing import Literal

from engine.study.document import Study
from gui.session import Session
from gui.workspace import Layout


@dataclass(frozen=True)
class Workspace:
    key: str
    title: str
    icon: str
    purpose: str
    needs: Literal["claims", "model", "results", "nothing"] = "claims"
    """Until the study has that, the start screen stands in. A typed model or scenario needs no claims."""

    @property
    def module(self) -> str:
        return f"gui.panels.{self.key}"

    def opens_on(self, study: Study) -> bool:
        if study.listing is not None or self.needs == "nothing":
            return True
        if self.needs == "results" and study.is_simulation_only:
            return True
        return self.needs != "claims" and not study.model.needs_claims

    def build(self, session: Session) -> Layout:
        layout: Layout = importlib.import_module(self.module).build(session)
        return layout


WORKSPACES = (
    Workspace("data", "Data", "table", "Read a claim listing and confirm what it covers"),
    Workspace("tail", "Tail", "chart-scatter-plot", "Study the large claims and choose a threshold"),
    Workspace("fit", "Fit", "chart-bell-curve", "Choose the model that prices, or type one", "nothing"),
    Workspace("price", "Price", "layers-outline", "Price reinsurance layers", "model"),
    Workspace(
        "ruin", "Ruin", "trending-down", "Find the capital needed, and what reinsurance buys", "nothing"
    ),
    Workspace("reserve", "Reserve", "triangle-outline", "Bring a triangle to ultimate", "nothing"),
    Workspace("lab", "Lab", "flask-outline", "Measure how far an estimate can be trusted", "nothing"),
    Workspace("report", "Report", "file-excel-outline", "Export the study as an Excel workbook", "results"),
)
