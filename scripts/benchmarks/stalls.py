"""The longest that the event loop goes unanswered during each part of the main job."""

import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import pairwise
from pathlib import Path

from PySide6.QtCore import Qt, QTimer

from engine.core.progress import Progress
from engine.study.document import Study
from engine.study.setting import Setting
from engine.study.steps import data
from gui.window import MainWindow
from gui.workspaces import WORKSPACES
from scripts.benchmarks._ratio import Ratio
from scripts.benchmarks._window import (
    CLAIMS,
    large_study,
    shown_window,
    thresholds,
    wait_until,
    wait_until_idle,
)

_BUDGET = 0.1
_MOUSE_INTERVAL = 0.03


def _pause(seconds: float) -> None:
    end = time.perf_counter() + seconds
    wait_until(lambda: time.perf_counter() >= end)


def stall(window: MainWindow, name: str, action: Callable[[], object]) -> Ratio:
    beats = [time.perf_counter()]
    heart = QTimer(interval=2, timerType=Qt.TimerType.PreciseTimer)
    heart.timeout.connect(lambda: beats.append(time.perf_counter()))
    heart.start()
    action()
    wait_until_idle(window)
    _pause(0.2)  # for the last result to be painted
    heart.stop()
    longest = max(later - earlier for earlier, later in pairwise(beats))
    return Ratio(f"Longest stall: {name}", longest, _BUDGET)


def _write_listing(study: Study, path: Path) -> Path:
    claims = data.listing(study).claims
    rows = zip(claims.rows, claims.years, claims.amounts, strict=True)
    path.write_text("Claim no,Year,Incurred (EUR)\n" + "".join(f"C{n},{y},{x:.2f}\n" for n, y, x in rows))
    return path


def _drag(window: MainWindow) -> None:
    for threshold in thresholds(40):
        window.session.set("Move threshold", Setting[float]("tail", "threshold"), threshold, merge="drag")
        _pause(_MOUSE_INTERVAL)
    window.session.end_gesture()


def _export(window: MainWindow, path: Path) -> None:
    study = window.session.study

    def work(progress: Progress) -> None:
        from engine.report.workbook import export_workbook  # by the job, as in the window

        export_workbook(study, path, progress)

    window.session.jobs.submit("export", work, lambda outcome: None, long=True)


def measure() -> Iterator[Ratio]:
    study = large_study()
    with shown_window() as (window, folder):
        session, report = window.session, folder / "report.xlsx"
        listing = _write_listing(study, folder / "claims.csv")
        yield stall(window, f"import {CLAIMS:,} claims", partial(window.documents.open, listing))
        session.edit("Set up", replace(study, listing=data.listing(session.study)))
        wait_until_idle(window)
        for workspace in WORKSPACES[1:]:
            yield stall(window, f"open {workspace.title}", partial(window.show_workspace, workspace.key))
            if workspace.key in ("tail", "price"):
                yield stall(window, f"move the threshold in {workspace.title}", partial(_drag, window))
        yield stall(window, "export the workbook", partial(_export, window, report))
        if not report.exists():
            raise RuntimeError("the workbook was not written")
