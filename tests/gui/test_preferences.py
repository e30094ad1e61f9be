import pytest
from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QLabel, QLineEdit

from engine.core.workers import cluster
from engine.core.workers.choice import Workers
from engine.core.workers.crew import ALONE, crew, working_on
from gui.preferences import Preferences, stored_workers
from tests.clusters import held_address


@pytest.fixture
def dialog(user):
    with working_on(ALONE):
        user.press("Ctrl+,")
        yield user.window.findChild(Preferences)


def said(dialog):
    return " ".join(each.text() for each in dialog.findChildren(QLabel) if each.isVisible())


def test_a_choice_takes_effect_and_is_kept_outside_the_study(user, dialog):
    before = user.study
    user.choose("Run on", "Threads on this computer")
    user.type("Workers", "0")
    user.click("OK")
    assert "from 1 to" in said(dialog)
    user.type("Workers", "3")
    user.click("OK")
    assert crew().choice == stored_workers() == Workers("threads", 3)
    assert user.study is before


def test_a_cluster_needs_an_address_and_says_what_is_sent(user, dialog, monkeypatch):
    monkeypatch.setattr(cluster, "_ANSWER_SECONDS", 0.3)
    user.choose("Run on", "A Dask cluster")
    assert user.find(QLineEdit, "Scheduler").text() == ""
    assert "claims and models are sent" in said(dialog)
    user.click("OK")
    assert "Give the address" in said(dialog)
    with held_address() as address:
        user.type("Scheduler", address)
        user.click("Test connection")
    assert f"No Dask scheduler answers at {address}" in said(dialog)
    user.click("Cancel")
    assert (crew().choice, stored_workers()) == (ALONE, Workers())


def test_damaged_settings_give_the_default():
    for key, value in (("kind", "cluster"), ("count", "many"), ("address", "?")):
        QSettings().setValue(f"workers/{key}", value)
    assert stored_workers() == Workers()
