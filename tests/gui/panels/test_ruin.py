import math

import pytest
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLineEdit, QPushButton

from engine.core.exhibits import Headline, Plot, Table
from engine.ruin.arrivals import Hawkes
from gui.widgets.exhibit_view import ExhibitView
from tests.gui.user import LEFT


@pytest.fixture
def actuary(user):
    """With one scenario, and no claims."""
    user.click("Ruin")
    user.click("Add")
    return user


def names(user):
    return [each.name for each in user.study.ruin.scenarios]


def test_scenarios_are_copied_renamed_deleted_and_brought_back(actuary):
    actuary.type("Name", "<b>Base")
    actuary.click("Duplicate")
    actuary.type("Name", "<b>Base")
    assert "Another scenario" in actuary.find(QLineEdit, "Name").accessibleDescription()
    actuary.type("Name", "Thin")
    actuary.type("Capital", "2.5m")
    actuary.choose("Scenario", "<b>Base")
    assert actuary.find(QLineEdit, "Capital").text() == "20m"
    actuary.click("Delete")
    assert actuary.find(QLineEdit, "Capital").text() == "2.5m"
    actuary.click("Delete")
    assert names(actuary) == []
    actuary.press("Ctrl+Z")
    actuary.press("Ctrl+Z")
    assert names(actuary) == ["<b>Base", "Thin"]


def test_another_process_keeps_the_rate_and_bad_input_changes_nothing(actuary):
    actuary.type("Claims a year", "10")
    actuary.choose("Arrivals", "Hawkes")
    actuary.choose("Cover", "A layer and a share")
    before = actuary.study
    assert isinstance(before.ruin.scenarios[0].arrivals, Hawkes)
    assert before.ruin.scenarios[0].arrivals.rate == pytest.approx(10)
    for caption, text in (
        ("Branching ratio", "1"),
        ("Share kept", "120%"),
        ("Limit", "0"),
        ("Horizon in years", "0"),
        ("Target chance of ruin", "100%"),
        ("Paths to simulate", "0"),
    ):
        actuary.type(caption, text)
        assert actuary.find(QLineEdit, caption).property("invalid"), caption
    assert actuary.study is before


def test_exponential_claims_give_the_closed_forms_gross_and_net(actuary):
    actuary.type("Paths to simulate", "2000")
    actuary.type("Horizon in years", "")
    actuary.choose("Law", "Exponential")
    actuary.type("Mean", "1m")
    actuary.choose("Cover", "A layer and a share")
    actuary.type("Share kept", "80%")
    actuary.type("Reinsurer's loading", "15%")

    def exact(loading, mean):
        return math.exp(-loading * 20 / (1 + loading) / mean) / (1 + loading)

    gross, net = actuary.view("Chance of ruin").result.figures[:2]
    assert gross.value == pytest.approx(exact(0.1, 1))
    assert net.value == pytest.approx(exact((0.1 - 0.2 * 0.15) / 0.8, 0.8), rel=1e-5)
    for tab in ("Finite horizon", "Paths", "No horizon", "Reinsurance", "Share"):
        actuary.tab(tab)
        shown = [view.result for view in actuary.window.findChildren(ExhibitView) if view.isVisible()]
        assert shown
        assert all(isinstance(each, Headline | Plot | Table) for each in shown), (tab, shown)


def test_a_large_simulation_says_how_long_it_takes_and_can_be_cancelled(actuary, qtbot):
    actuary.type("Claims a year", "50000")
    assert "Not run yet" in actuary.view("Chance of ruin").result.cause
    QTest.mouseClick(actuary.find(QPushButton, "Run", QPushButton.text), LEFT)
    qtbot.waitUntil(actuary.window.status.cancel.isVisible)
    actuary.click("Cancel")
    assert "Not run yet" in actuary.view("Chance of ruin").result.cause
