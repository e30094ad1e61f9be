"""The Run button, Cancel and closing, on a run that moves only when the test lets it."""

import threading
from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QDockWidget, QPushButton, QTabBar

from engine.core.exhibits import Figure, Headline
from engine.core.formats import Kind
from engine.core.progress import Cancelled
from engine.study import long_runs
from engine.study.file import save_study
from engine.study.long_runs import Run, forget_runs
from gui.results import Result
from gui.workspace import column
from tests.engine.study.test_long_runs import small_study


class Gate:
    """Holds the run between its first and second calls of `progress`."""

    def __init__(self):
        self.reached, self.opened, self.over = threading.Event(), threading.Event(), threading.Event()
        self.steps, self.cancelled = 0, False

    def work(self, progress):
        try:
            for step in range(5):
                progress(step / 5)
                self.steps += 1
                self.reached.set()
                assert self.opened.wait(60)
        except Cancelled:
            self.cancelled = True
            raise
        finally:
            self.over.set()
        return 42


@pytest.fixture
def gate():
    made = Gate()
    yield made
    made.opened.set()
    forget_runs()


@pytest.fixture
def results(user, gate):
    """Two results that rest on one long run."""

    def method(progress):
        return gate.work(progress)

    def compute(study, progress):
        return Headline((Figure("Answer", Run(method, (), 40.0).result(progress), Kind.COUNT),))

    both = [Result(user.window.session, compute, title) for title in ("First", "Second")]
    dock = QDockWidget("Results")
    dock.setObjectName("results")
    dock.setWidget(column(*both))
    user.window.addDockWidget(Qt.DockWidgetArea.LeftDockWidgetArea, dock)
    dock.show()
    user.wait()
    return both


def start(user, gate):
    QTest.mouseClick(user.find(QPushButton, "Run", QPushButton.text), Qt.MouseButton.LeftButton)
    assert gate.reached.wait(60)


def test_a_long_run_waits_to_be_asked_outlives_an_edit_and_fills_every_result(user, gate, results):
    assert all("about 40 s" in each.result.cause for each in results)
    assert gate.steps == 0
    start(user, gate)
    user.window.session.edit("Unrelated", replace(user.study, chosen_layer=1))
    gate.opened.set()
    user.wait()
    assert [each.result.figures[0].value for each in results] == [42, 42]
    assert gate.steps == 5
    assert not [each for each in results[0].findChildren(QPushButton) if each.isVisible()]


def test_cancel_acts_at_the_next_progress_call_and_the_run_is_offered_again(user, gate, results, qtbot):
    start(user, gate)
    qtbot.waitUntil(user.window.status.cancel.isVisible)
    user.click("Cancel")
    gate.opened.set()
    assert gate.over.wait(60)
    assert (gate.cancelled, gate.steps) == (True, 1)
    assert "about 40 s" in results[0].result.cause
    user.click("Run")
    assert results[0].result.figures[0].value == 42


def test_closing_during_a_run_stops_it_and_leaves_no_worker(user, gate, results):
    start(user, gate)
    (job,) = user.window.session.jobs.running

    def open_once_cancelled():
        while not (job.cancelled or gate.opened.wait(0.002)):
            pass
        gate.opened.set()

    threading.Thread(target=open_once_cancelled).start()
    assert user.window.close()
    assert gate.over.is_set()
    assert (gate.cancelled, gate.steps) == (True, 1)
    user.wait()
    assert not [each for each in threading.enumerate() if each.name.startswith("long")]


def test_a_finished_run_is_unsaved_work(user, gate, results, tmp_path):
    user.will_pick(tmp_path / "a.tailwright")
    user.press("Ctrl+S")
    assert not user.window.isWindowModified()
    gate.opened.set()
    user.click("Run")
    assert user.window.isWindowModified()
    user.press("Ctrl+S")
    assert not user.window.isWindowModified()


def test_no_tab_of_a_reopened_study_starts_a_long_run(user, monkeypatch, tmp_path):
    started = []
    monkeypatch.setattr(long_runs, "QUICK_SECONDS", 0.0)
    forget_runs()
    monkeypatch.setattr(long_runs, "_shared", lambda run, progress: started.append(run.method))
    save_study(small_study(), tmp_path / "a.tailwright")
    user.drop(tmp_path / "a.tailwright")
    for workspace in ("Ruin", "Lab", "Report"):
        user.click(workspace)
        for bar in [each for each in user.window.findChildren(QTabBar) if each.isVisible()]:
            for text in [bar.tabText(at) for at in range(bar.count())]:
                if bar.isVisible():
                    user.tab(text)
    assert user.study.lab.experiments
    assert not started
