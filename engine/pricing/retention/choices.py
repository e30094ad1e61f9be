"""What the analyst chooses for the premiums above a high retention."""

from dataclasses import dataclass


@dataclass(frozen=True)
class RetentionChoices:
    """`count` claims lie above the retention. Without it `retention` serves, or else the tail's threshold.

    `limit` is of the net premium only; None is unlimited.
    """

    distortion: float = 1.2
    retention: float | None = None
    count: int | None = None
    level: float = 0.95
    limit: float | None = None
    in_workbook: bool = False
