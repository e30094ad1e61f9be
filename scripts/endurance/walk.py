"""The walk: which action comes next, and what went wrong on the way."""

import gc
import sys
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from random import Random
from unittest.mock import patch

from PySide6.QtCore import QEvent, QSettings
from PySide6.QtWidgets import QApplication, QDialog

from engine.study.cache import clear_caches
from engine.study.example import example_listing_path, example_study_path
from engine.study.file import SUFFIX, load_study
from gui import dialogs
from gui.window import MainWindow
from scripts.endurance import checks, gestures


class Walk:
    """`patience` is the seconds after which slow work is cancelled, as a user would.

    A `hasty` walk often acts while jobs are running, so its course depends on timing as well as on the seed.
    The caller must have given it settings of its own, which it clears.
    """

    def __init__(
        self, folder: Path, seed: int, patience: float, hasty: bool, say: Callable[[str], object]
    ) -> None:
        self.faults: list[str] = []
        self.taken = 0
        self._random = Random(seed)
        self._folder, self._patience, self._hasty, self._say = folder, patience, hasty, say
        self._saved = self._to_open = folder / f"walk{SUFFIX}"
        self._actions: dict[str, tuple[float, Callable[[], str | None]]] = {
            "type": (22, partial(self._gesture, gestures.type_in_field)),
            "choose": (14, partial(self._gesture, gestures.choose)),
            "cell": (16, partial(self._gesture, gestures.work_in_cell)),
            "click": (12, partial(self._gesture, gestures.click)),
            "tab": (14, partial(self._gesture, gestures.switch_tab)),
            "drag": (3, partial(self._gesture, gestures.drag)),
            "workspace": (6, self._switch_workspace),
            "undo": (8, partial(self._command, "undo")),
            "redo": (2, partial(self._command, "redo")),
            "cancel": (2, partial(self._command, "cancel")),
            "save": (1, partial(self._command, "save_as")),
            "example": (1.5, partial(self._command, "example")),
            "import": (0.4, partial(self._open, "import", example_listing_path())),
            "renew": (0.2, partial(self._open, "renew", example_listing_path())),
            "reopen": (0.6, partial(self._open, "open", self._saved)),
            "close": (0.2, self._close_during_job),
        }

    @contextmanager
    def at_the_window(self) -> Iterator[None]:
        with (
            patch.object(sys, "excepthook", lambda kind, error, trace: self._fault(error)),
            patch.object(dialogs, "ask_to_save", lambda parent: "discard"),
            patch.object(dialogs, "file_to_open", lambda *_: self._to_open),
            patch.object(dialogs, "file_to_write", lambda *asked: self._folder / f"walk{asked[2].suffix}"),
        ):
            self._start(example_study_path())
            try:
                yield
            finally:
                self._close()

    def step(self, name: str = "") -> None:
        """One action, by name or by chance. A gesture that finds nothing to act on does not count."""
        weights = [weight for weight, _ in self._actions.values()]
        said = None
        while said is None:
            chosen, name = name or self._random.choices(list(self._actions), weights)[0], ""
            said = self._actions[chosen][1]()
        self.taken += 1
        self._say(f"{self.taken} {self.window.workspace} {chosen} {said}")
        self._breathe()
        for dialog in self.window.findChildren(QDialog):
            dialog.reject()
        if popup := QApplication.activePopupWidget():
            popup.close()
        self.window.activateWindow()
        if not (self._hasty and self._random.random() < 0.6) and self.settle():
            self._note(checks.stale_figures(self.window, self.window.session.study))
        gc.collect(1)

    def settle(self) -> bool:
        """False if the work had to be cancelled."""
        deadline = time.monotonic() + self._patience
        self._breathe()
        while self.window.session.jobs.running:
            if time.monotonic() > deadline:
                self._command("cancel")
                return False
            time.sleep(0.003)
            self._breathe()
        return True

    def compare_with_saved(self) -> None:
        """The window against its saved study: computed again from nothing, here and by `run`."""
        self.window.finish_typing()
        with patch.object(self, "_patience", 120):
            self.settle()
            self._command("save_as")
            self.settle()
            study, saved = self.window.session.study, load_study(self._saved)
            self._note([] if saved == study else ["the saved study differs from the open one"])
            clear_caches()
            self._note(checks.stale_figures(self.window, saved))
            self._note(checks.differences_from_run(study, self._saved))

    def memory_at_rest(self) -> dict[str, int]:
        """In a new window on the example, so that one measure can be set beside another."""
        self._close()
        QSettings().clear()  # recent files and open docks have widgets too
        self._start(example_study_path())
        return checks.memory_held()

    def _start(self, study: Path) -> None:
        self.window = MainWindow()
        self.window.session.jobs.faulted.connect(self._fault)
        self.window.resize(1366, 768)
        self.window.show()
        self.window.activateWindow()
        self.window.documents.open(study)
        with patch.object(self, "_patience", 120):
            self.settle()

    def _close(self) -> None:
        while not self.window.close():
            time.sleep(0.003)
            self._breathe()
        self.window.deleteLater()
        self._breathe()

    def _close_during_job(self) -> str:
        self._command("save_as")
        self._command("example")
        self._close()
        self._start(self._saved)
        return ""

    def _gesture(self, gesture: Callable[[MainWindow, Random], str | None]) -> str | None:
        return gesture(self.window, self._random)

    def _switch_workspace(self) -> str:
        self._random.choice(list(self.window.rail_actions.values())).trigger()
        return ""

    def _command(self, name: str) -> str | None:
        command = self.window.commands[name]
        if not command.isEnabled():
            return None
        command.trigger()
        return ""

    def _open(self, command: str, path: Path) -> str | None:
        self._to_open = path
        return self._command(command)

    def _breathe(self) -> None:
        QApplication.processEvents()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)

    def _fault(self, error: BaseException) -> None:
        self._note(["".join(traceback.format_exception(error))])

    def _note(self, faults: list[str]) -> None:
        for fault in faults:
            self.faults.append(fault)
            self._say(f"FAULT after action {self.taken}: {fault}")
