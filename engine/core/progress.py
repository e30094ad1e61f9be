"""Progress and cancellation for long work, without Qt."""

from collections.abc import Callable

Progress = Callable[[float], None]
"""Called with the fraction done, every 50 ms or so. It raises `Cancelled` when the work should stop."""


class Cancelled(Exception):
    """The work is no longer wanted."""


def silent(fraction: float) -> None:
    """The progress of work that nobody watches."""


def part(progress: Progress, start: float, end: float) -> Progress:
    """The progress of a stage that runs from `start` to `end` of the whole."""
    return lambda fraction: progress(start + (end - start) * fraction)
