"""The Tail workspace on long listings: every plot of a million claims, and a drag of the threshold."""

import statistics
import time
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np
from PySide6.QtCore import QPoint, Qt, QTimer
from PySide6.QtTest import QTest

from engine.claims.claims import Claims
from engine.claims.listing import Listing
from engine.core.arrays import FloatArray
from engine.core.exhibits import Plot, Points
from engine.core.notices import attempt
from engine.core.progress import silent
from engine.study.cache import clear_caches
from engine.study.document import Study
from engine.study.steps import tail
from engine.study.steps.diagnostics import DIAGNOSTICS
from engine.tails.exhibits.evidence import THRESHOLD_HANDLE
from gui.panels.tail.diagnostics import Diagnostics
from gui.window import MainWindow
from scripts.benchmarks._ratio import Ratio
from scripts.benchmarks._window import large_study, shown_window, wait_until, wait_until_idle

_ALL_PLOTS, _FRAME, _STALL, _CATCH_UP = 2.0, 1 / 30, 0.1, 0.25
_SOA = Path(__file__).resolve().parents[3] / "shared" / "data" / "soa.csv"
_MOVES, _MOVE_MS = 120, 16


def _study(amounts: FloatArray) -> Study:
    """The example's layers, on amounts scaled so that they reach them."""
    study, count = large_study(), len(amounts)
    first, last = study.basis.years or (2014, 2025)
    years = np.random.default_rng(1).integers(first, last + 1, count)
    claims = Claims(amounts * (200_000 / amounts.min()), years, np.arange(2, count + 2))
    return replace(study, listing=Listing(claims, "claims.csv", "", "EUR", rows_read=count, rows_used=count))


def _million() -> Study:
    return _study(1 + np.random.default_rng(1).pareto(1.8, 1_000_000))


def _medical_claims() -> tuple[str, FloatArray]:
    """The Society of Actuaries' claims if they lie beside the checkout, or else as many made-up ones."""
    if _SOA.is_file():
        return "soa", np.loadtxt(_SOA, skiprows=1)
    return "75,789 claims", 1 + np.random.default_rng(1).pareto(2.0, 75_789)


def _all_plots(study: Study) -> float:
    """From claims not yet indexed or sorted. The threshold selectors are no plots, and are left out."""
    clear_caches()
    start = time.perf_counter()
    results = {
        each.key: attempt(each.step, study, silent) for each in DIAGNOSTICS if each.group != "Selectors"
    }
    seconds, survival = time.perf_counter() - start, results["survival"]
    drawn = survival.series if isinstance(survival, Plot) else ()
    if not any(isinstance(each, Points) and tail.ranked(study).largest in each.x for each in drawn):
        raise RuntimeError("the largest claim is not drawn")
    return seconds


def _first_paint(window: MainWindow, study: Study) -> float:
    clear_caches()
    start = time.perf_counter()
    window.session.start(study)
    (grid,) = window.findChildren(Diagnostics)
    before = [tile.result for tile in grid.tiles]
    wait_until(lambda: all(tile.result is not old for tile, old in zip(grid.tiles, before, strict=True)))
    window.repaint()
    seconds = time.perf_counter() - start
    wait_until_idle(window)
    return seconds


def _drag(window: MainWindow) -> tuple[list[float], float]:
    """The time between moves of a mouse that moves every 16 ms, and from its release to settled plots."""
    (grid,) = window.findChildren(Diagnostics)
    plot = grid.tiles[2].plot_view
    grip = plot.marker_position(THRESHOLD_HANDLE)
    moves: list[float] = []

    def move() -> None:
        moves.append(time.perf_counter())
        QTest.mouseMove(plot, grip + QPoint(len(moves), 0))

    QTest.mousePress(plot, Qt.MouseButton.LeftButton, pos=grip)
    mouse = QTimer(interval=_MOVE_MS, timerType=Qt.TimerType.PreciseTimer)
    mouse.timeout.connect(move)
    mouse.start()
    wait_until(lambda: len(moves) >= _MOVES)
    mouse.stop()
    QTest.mouseRelease(plot, Qt.MouseButton.LeftButton, pos=grip + QPoint(len(moves), 0))
    wait_until_idle(window)
    return [after - before for before, after in pairwise(moves)], time.perf_counter() - moves[-1]


def measure() -> Iterator[Ratio]:
    million = _million()
    yield Ratio("Every tail plot of a million claims: computed", _all_plots(million), _ALL_PLOTS)
    with shown_window() as (window, _):
        window.session.start(large_study())
        window.show_workspace("tail")
        wait_until_idle(window)
        yield Ratio("Four tail plots of a million claims: painted", _first_paint(window, million), _ALL_PLOTS)
        name, amounts = _medical_claims()
        _first_paint(window, _study(amounts))
        gaps, catch_up = _drag(window)
    yield Ratio(f"Drag on {name}: median frame", statistics.median(gaps), _FRAME)
    yield Ratio(f"Drag on {name}: slowest frame", max(gaps), _STALL)
    yield Ratio(f"Drag on {name}: release to settled plots", catch_up, _CATCH_UP)
