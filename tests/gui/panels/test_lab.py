import math
import threading

import pytest
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QLabel, QLineEdit

from engine.core.exhibits import Plot
from engine.lab import run
from engine.study import long_runs
from engine.study.steps import lab_studies, tail
from gui.reliability import QUESTION
from tests.gui.user import LEFT


@pytest.fixture(autouse=True)
def _nothing_run_yet():
    long_runs.forget_runs()


@pytest.fixture
def researcher(user):
    user.click("Lab")
    user.click("Add a lab study")
    return user


@pytest.fixture
def every_run_is_long(monkeypatch):
    monkeypatch.setattr(long_runs, "QUICK_SECONDS", 0.0)


def design(user):
    return lab_studies.experiment(user.study).design


def says(user, words):
    return any(words in each.text() for each in user.window.findChildren(QLabel) if each.isVisible())


def asks_for(user, caption):
    fields = user.window.findChildren(QLineEdit)
    return any(each.isVisible() and each.accessibleName() == caption for each in fields)


def test_hill_on_pareto_claims_needs_no_listing_and_has_its_known_error(researcher):
    researcher.type("Largest claims, k", "25")
    assert researcher.figure("Truth") == 0.5
    assert says(researcher, "Shapiro-Wilk")
    assert researcher.figure("RMSE") == pytest.approx(0.5 / math.sqrt(25), rel=0.1)

    researcher.choose("Sweep", "Largest claims, k")
    researcher.type("Swept values", "400; 25 100")
    assert not asks_for(researcher, "Largest claims, k")
    assert isinstance(researcher.view("Variance").result, Plot)
    researcher.choose("Estimate in view", "Hill, k = 400")
    assert researcher.figure("RMSE") == pytest.approx(0.025, rel=0.1)
    researcher.tab("Bias and error")
    assert researcher.column("Bias and error", "RMSE") == pytest.approx([0.1, 0.05, 0.025], rel=0.1)


def test_the_form_follows_the_target_and_refusals_name_their_cause(every_run_is_long, researcher):
    researcher.type("Largest claims, k", "5000")
    assert says(researcher, "under the sample size")
    researcher.choose("Sweep", "Largest claims, k")
    researcher.click("Let selectors choose k")
    assert (design(researcher).sweep, len(design(researcher).selectors)) == (None, 1)
    researcher.choose("What is estimated", "Adjustment coefficient")
    assert design(researcher).selectors == ()
    assert asks_for(researcher, "AR coefficients")
    assert not asks_for(researcher, "Claims a period")
    researcher.press("Ctrl+Z")
    assert design(researcher).target == "tail_index"
    researcher.click("Delete")
    researcher.click("Hill against k")
    assert design(researcher).sweep == "k"


def test_a_long_study_waits_shows_its_figures_so_far_and_can_be_stopped(
    every_run_is_long, researcher, qtbot, monkeypatch
):
    go_on, simulate = threading.Event(), run.simulate

    def held(*arguments):
        for batch in simulate(*arguments):
            yield batch
            go_on.wait(30)

    monkeypatch.setattr(run, "simulate", held)
    monkeypatch.setattr(run, "_PARTIAL_SECONDS", 0.0)

    def press(text):
        QTest.mouseClick(researcher.find(QAbstractButton, text, lambda each: each.text()), LEFT)

    assert says(researcher, "it takes about")
    try:
        press("Run")
        qtbot.waitUntil(lambda: says(researcher, "So far"), timeout=20_000)
        assert researcher.figure("RMSE") == pytest.approx(0.05, rel=0.5)
        press("Stop")
    finally:
        go_on.set()
    researcher.wait()
    assert says(researcher, "it takes about")
    researcher.click("Run")
    whole = researcher.figure("RMSE")
    researcher.type("Name", "Kept")
    assert researcher.figure("RMSE") == whole
    assert not says(researcher, "So far")


def test_each_figure_opens_the_study_that_judges_it(every_run_is_long, user):
    user.click("Try the synthetic example")
    before = len(user.study.lab.experiments)
    for _ in range(2):
        user.click("Tail")
        user.click(QUESTION)
    assert (user.window.workspace, len(user.study.lab.experiments)) == ("lab", before + 1)
    assert (design(user).law.source, design(user).target) == ("fitted", "tail_index")
    assert design(user).k == tail.ranked(user.study).count_above(tail.threshold(user.study))

    user.click("Price")
    user.choose("Layer judged", user.study.programme.layer_names[1])
    user.click(QUESTION)
    assert design(user).retention == user.study.programme.layers[1].retention

    user.click("Ruin")
    user.tab("From claims")
    user.click(QUESTION)
    assert (user.window.workspace, design(user).target) == ("lab", "ruin")


def test_with_nothing_to_judge_the_window_says_why_and_stays(user):
    user.window.commands["judge_tail"].trigger()
    user.wait()
    assert "no sample to judge" in user.message
    assert user.window.workspace == "data"
