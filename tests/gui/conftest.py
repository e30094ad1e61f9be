import gc
import time

import pytest
from PySide6.QtCore import QEvent, QSettings
from PySide6.QtWidgets import QApplication

from gui import dialogs
from gui.theme import apply_theme


@pytest.fixture(autouse=True)
def _as_in_the_application(qapp, tmp_path, monkeypatch):
    """Private settings, and garbage collected on the GUI thread alone."""
    qapp.setOrganizationName("Tailwright")
    qapp.setApplicationName("Tailwright")
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(tmp_path / "settings"))
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "state"))
    gc.disable()
    yield
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.collect(1)


@pytest.fixture
def open_window(qtbot, monkeypatch):
    """Opens real windows. Unsaved work is discarded on closing, and a fault in any job fails the test."""
    from gui.window import MainWindow

    monkeypatch.setattr(dialogs, "ask_to_save", lambda parent: "discard")
    windows, faults = [], []

    def opened():
        window = MainWindow()
        window.session.jobs.faulted.connect(faults.append)
        window.resize(1366, 768)
        window.show()
        window.reset_layout()
        windows.append(window)
        return window

    if not QApplication.instance().styleSheet():
        apply_theme("light")
    yield opened
    monkeypatch.setattr(dialogs, "ask_to_save", lambda parent: "discard")
    for window in windows:
        window.close()
        window.deleteLater()
    if faults:
        raise faults[0]


@pytest.fixture
def window(open_window):
    return open_window()


@pytest.fixture
def settle():
    """Waits until a window's jobs have all been delivered."""

    def wait(window, seconds=120):
        deadline = time.monotonic() + seconds
        QApplication.processEvents()
        while window.session.jobs.running:
            assert time.monotonic() < deadline, [job.title for job in window.session.jobs.running]
            time.sleep(0.002)
            QApplication.processEvents()
        QApplication.processEvents()

    return wait


@pytest.fixture
def new_user(open_window, settle, monkeypatch):
    """Someone who starts the program afresh."""
    from tests.gui.user import User

    return lambda: User(open_window(), settle, monkeypatch)


@pytest.fixture
def user(new_user):
    return new_user()
