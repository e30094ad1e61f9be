"""The real window on a large study, and ways to wait for it inside its event loop."""

import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import numpy as np
from PySide6.QtCore import QEventLoop, Qt, QTimer

from engine.claims.claims import Claims
from engine.claims.listing import Listing
from engine.study.document import Study
from engine.study.example import example_study
from gui.application import open_window
from gui.window import MainWindow
from scripts._private import keep_state_in

CLAIMS = 10_000
_PATIENCE_MS = 120_000


def large_study() -> Study:
    """The example's basis and three layers, on many more claims."""
    rng = np.random.default_rng(1)
    study = example_study()
    first, last = study.basis.years or (2014, 2025)
    amounts = 200_000 * (1 + rng.pareto(1.8, CLAIMS))
    claims = Claims(amounts, rng.integers(first, last + 1, CLAIMS), np.arange(2, CLAIMS + 2))
    return replace(
        study,
        listing=Listing(claims, "synthetic.csv", "", "EUR", rows_read=CLAIMS, rows_used=CLAIMS),
        basis=replace(study.basis, reporting_threshold=None),
        tail=replace(study.tail, threshold=None),
    )


def thresholds(count: int) -> list[float]:
    """All different, so that no answer is remembered. They leave from 2,000 claims above them to 300."""
    return [float(round(value)) for value in np.geomspace(500_000, 1_400_000, count)]


def wait_until(done: Callable[[], bool]) -> None:
    loop = QEventLoop()
    poll = QTimer(interval=1, timerType=Qt.TimerType.PreciseTimer)
    poll.timeout.connect(lambda: loop.exit(1) if done() else None)
    poll.start()
    QTimer.singleShot(_PATIENCE_MS, loop, loop.quit)
    finished = loop.exec()  # not `done()` again: an autosave may have begun since
    poll.stop()
    if not finished:
        raise TimeoutError("the window never finished")


def wait_until_idle(window: MainWindow) -> None:
    wait_until(lambda: not window.session.jobs.running)


@contextmanager
def shown_window() -> Iterator[tuple[MainWindow, Path]]:
    """With a scratch folder, which also takes the window's settings."""
    with tempfile.TemporaryDirectory() as folder:
        keep_state_in(folder)
        window = open_window()
        sys.excepthook = sys.__excepthook__
        window.resize(1366, 768)
        wait_until(lambda: bool(window.pages))  # it gets ready just after it is shown
        wait_until_idle(window)
        try:
            yield window, Path(folder)
        finally:
            window.session.mark_saved(window.session.study, Path(folder), window.session.runs_made)
            window.close()
