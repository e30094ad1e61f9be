"""The rail's workspaces, in order of use. Each is built by `gui.panels.<key>.build` when first shown."""

import importlib
from dataclasses import dataclass

from gui.session import Session
from gui.workspace import Layout


@dataclass(frozen=True)
class Workspace:
    key: str
    title: str
    icon: str
    purpose: str
    needs_claims: bool = True
    """Until there are claims, the start screen stands in for the workspace."""

    @property
    def module(self) -> str:
        return f"gui.panels.{self.key}"

    def build(self, session: Session) -> Layout:
        layout: Layout = importlib.import_module(self.module).build(session)
        return layout


WORKSPACES = (
    Workspace("data", "Data", "table", "Read a claim listing and confirm what it covers"),
    Workspace("tail", "Tail", "chart-scatter-plot", "Study the large claims and choose a threshold"),
    Workspace("price", "Price", "layers-outline", "Price reinsurance layers"),
    Workspace("report", "Report", "file-excel-outline", "Export the study as an Excel workbook"),
)
