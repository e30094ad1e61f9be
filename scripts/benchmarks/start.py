"""From a new process to the first painted window, against a bare pyqtgraph window."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator

from scripts.benchmarks._ratio import Ratio

_RUNS = 5

# Both programs leave their event loop as soon as a window has been painted.
_STOP_WHEN_PAINTED = """
import os
from PySide6.QtCore import QEvent, QObject, QTimer
from PySide6.QtWidgets import QApplication

class Painted(QObject):
    def eventFilter(self, watched, event):
        if event.type() == QEvent.Type.Paint:
            QTimer.singleShot(0, lambda: os._exit(0))
        return False

def until_painted(loop=QApplication.exec):
    painted = Painted()
    QApplication.instance().installEventFilter(painted)
    loop()

QApplication.exec = until_painted
"""
_BARE = """
import pyqtgraph
application = QApplication([])
window = pyqtgraph.PlotWidget()
window.resize(1366, 768)
window.show()
QApplication.exec()
"""
_TAILWRIGHT = "import main; raise SystemExit(main.main([]))"


def _seconds(program: str) -> float:
    with tempfile.TemporaryDirectory() as folder:
        private = os.environ | {"XDG_STATE_HOME": folder, "XDG_CONFIG_HOME": folder}
        start = time.perf_counter()
        subprocess.run(
            [sys.executable, "-c", _STOP_WHEN_PAINTED + program], check=True, timeout=30, env=private
        )
        return time.perf_counter() - start


def measure() -> Iterator[Ratio]:
    # In turns, so that other load falls on both alike. The first pair only warms the disk cache.
    pairs = [(_seconds(_TAILWRIGHT), _seconds(_BARE)) for _ in range(_RUNS + 1)][1:]
    ours, bare = (statistics.median(times) for times in zip(*pairs, strict=True))
    yield Ratio("First window", ours, bare, "bare pyqtgraph", target=2)
