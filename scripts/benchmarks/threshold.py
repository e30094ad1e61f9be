"""From a move of the threshold to the new prices, painted in the window. The intervals follow untimed."""

import statistics
import time
from collections.abc import Iterator

from engine.core.exhibits import Table
from engine.study.setting import Setting
from gui.panels.price.prices import Prices
from gui.window import MainWindow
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


def _seconds_to_prices(window: MainWindow, threshold: float) -> float:
    (prices,) = window.findChildren(Prices)
    before, start = prices.result, time.perf_counter()
    window.session.set("Move threshold", Setting[float]("tail", "threshold"), threshold)
    wait_until(lambda: prices.result is not before)
    prices.repaint()
    seconds = time.perf_counter() - start
    if not isinstance(prices.result, Table):
        raise RuntimeError(f"no prices: {prices.result}")
    wait_until_idle(window)
    return seconds


def measure() -> Iterator[Ratio]:
    with shown_window() as (window, _):
        window.session.start(large_study())
        window.show_workspace("price")
        wait_until_idle(window)
        times = [_seconds_to_prices(window, threshold) for threshold in thresholds(11)]
    yield Ratio(f"Threshold to prices, {CLAIMS:,} claims: median", statistics.median(times), _BUDGET)
    yield Ratio(f"Threshold to prices, {CLAIMS:,} claims: slowest", max(times), _BUDGET)
