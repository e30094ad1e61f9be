"""What the user keeps of the lab: named simulation studies, and which is in view."""

from dataclasses import dataclass

from engine.lab.study import LabStudy


@dataclass(frozen=True)
class Experiment:
    name: str = "Study"
    design: LabStudy = LabStudy()
    row: int = 0
    """The place in the result's rows of the estimator and setting that the plots of one estimate show."""
    on_claims: bool = False
    """Whether the workbook also has that estimate's bootstrap on the user's claims."""


@dataclass(frozen=True)
class LabChoices:
    experiments: tuple[Experiment, ...] = ()
    chosen: int = 0
    """The place of the experiment in view."""
