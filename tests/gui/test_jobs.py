import threading
import time

import pytest

from engine.core.notices import Refusal
from gui.jobs import CANCELLED, JobRunner


@pytest.fixture
def jobs():
    runner = JobRunner()
    yield runner
    runner.close()


def endless(progress):
    while True:
        progress(0.5)
        time.sleep(0.001)


def test_only_the_latest_answer_of_a_key_arrives_and_on_the_gui_thread(jobs, qtbot):
    answers = []
    for value in range(20):
        jobs.submit("key", lambda _, v=value: v, lambda v: answers.append((v, threading.current_thread())))
    qtbot.waitUntil(lambda: not jobs.running)
    assert answers == [(19, threading.main_thread())]


def test_quick_work_passes_long_work_which_cancel_then_stops(jobs, qtbot):
    answers = []
    for key in range(6):
        jobs.submit(key, endless, answers.append, long=True)
    jobs.submit("quick", lambda _: "quick", answers.append)
    qtbot.waitUntil(lambda: answers == ["quick"])
    jobs.cancel_all()
    assert [answer.code for answer in answers[1:]] == [CANCELLED] * 6
    assert not jobs.running


def test_a_bug_is_logged_and_shown_without_a_traceback(jobs, qtbot, monkeypatch):
    logged, answers = [], []
    monkeypatch.setattr("gui.jobs.log_fault", lambda error: logged.append(error) or "faults.log")
    jobs.submit("key", lambda _: 1 / 0, answers.append)
    qtbot.waitUntil(lambda: bool(answers))
    assert isinstance(answers[0], Refusal)
    assert "faults.log" in answers[0].cause
    assert "ZeroDivision" not in answers[0].cause
    assert isinstance(logged[0], ZeroDivisionError)
