import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QPushButton

from engine.core.formats import money
from engine.core.typed import amount_text, read_amount
from gui.widgets.field import Field


@pytest.fixture
def field(qtbot):
    field = Field[float](read_amount, amount_text, money, optional=True)
    qtbot.addWidget(field)
    field.seen, field.validity = [], []
    field.committed.connect(field.seen.append)
    field.validity_changed.connect(field.validity.append)
    field.set_value(1e6)
    field.show()
    return field


def enter(qtbot, field, text):
    field.editor.clear()
    qtbot.keyClicks(field.editor, text)
    qtbot.keyClick(field.editor, Qt.Key.Key_Return)


def test_a_value_commits_once_and_shows_its_reading(qtbot, field):
    enter(qtbot, field, "2500k")
    qtbot.keyClick(field.editor, Qt.Key.Key_Return)
    assert (field.seen, field.message.text()) == ([2.5e6], "2,500,000")


def test_bad_text_survives_a_refresh_but_not_a_new_value(qtbot, field):
    enter(qtbot, field, "lots")
    field.set_value(1e6)
    assert (field.editor.text(), field.seen) == ("lots", [])
    assert "not a number" in field.message.text()
    field.set_value(2e6)
    assert (field.editor.text(), field.validity) == ("2m", [False, True])


def test_a_doubt_is_settled_by_a_click(qtbot, field):
    enter(qtbot, field, "2,500")
    offers = field.findChildren(QPushButton)
    assert [offer.text() for offer in offers] == ["Use 2.5k", "Use 2.5"]
    offers[0].click()
    assert (field.seen, field.valid) == ([2500], True)


def test_passing_through_does_not_round_the_value(qtbot, field):
    field.set_value(1e6 / 3)
    qtbot.keyClick(field.editor, Qt.Key.Key_Return)
    assert (field.seen, field.value) == ([], 1e6 / 3)


def test_an_optional_field_can_be_emptied(qtbot, field):
    enter(qtbot, field, "")
    assert field.seen == [None]
