"""Starting the application: its name and theme, garbage collection, and the net under every slot."""

import gc
import importlib
import sys
from importlib.resources import files
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QObject, QTimer
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication

from engine.core.log import log_crashes
from engine.core.notices import Refusal
from engine.core.progress import Progress
from engine.core.workers.crew import working_on
from gui.jobs import fault_text
from gui.menus import chosen_theme
from gui.preferences import stored_workers
from gui.theme import apply_theme
from gui.window import MainWindow
from gui.workspaces import WORKSPACES

_PRELOAD_AFTER_MS = 50


class GarbageCollector(QObject):
    """Collects on the GUI thread alone: a worker that frees a Qt object takes the process down."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        gc.disable()
        timer = QTimer(self, interval=500)
        timer.timeout.connect(self._collect)
        timer.start()

    def _collect(self) -> None:
        limits, counts = gc.get_threshold(), gc.get_count()
        if counts[0] > limits[0]:
            gc.collect(0 if counts[1] <= limits[1] else 1 if counts[2] <= limits[2] else 2)


def catch_faults(window: MainWindow) -> None:
    def report(kind: type[BaseException], error: BaseException, traceback: TracebackType | None) -> None:
        window.session.tell(Refusal("window.fault", fault_text(error)))

    sys.excepthook = report


def _preload(window: MainWindow) -> None:
    """Import the slow modules on a worker, so that no workspace has to wait for them on the GUI thread."""

    def load(progress: Progress) -> None:
        for module in ("gui.widgets.plot.canvas", *(workspace.module for workspace in WORKSPACES)):
            progress(0.0)
            importlib.import_module(module)

    # Every listing opens in the first workspace: building it now shortens the pause when one arrives.
    window.session.jobs.submit(
        "preload", load, lambda _: window.prepare(WORKSPACES[0]), "Getting ready", long=True
    )


def open_window() -> MainWindow:
    application = QApplication.instance() or QApplication(sys.argv[:1])
    QApplication.setOrganizationName("Tailwright")
    QApplication.setApplicationName("Tailwright")
    QApplication.setWindowIcon(QIcon(str(files("resources") / "icon.svg")))
    GarbageCollector(application)
    apply_theme(chosen_theme())
    window = MainWindow()
    catch_faults(window)
    window.show()
    gc.freeze()
    QTimer.singleShot(_PRELOAD_AFTER_MS, window, lambda: _preload(window))
    return window


def launch(path: Path | None, example: bool) -> int:
    log_crashes()
    window = open_window()
    with working_on(stored_workers()):
        if path:
            window.documents.open(path)
        elif example:
            window.documents.open_example()
        return QApplication.exec()
