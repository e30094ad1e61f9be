import pytest
from PySide6.QtWidgets import QLineEdit

from engine.ruin.arrivals import Hawkes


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
