from PySide6.QtCore import Qt
from PySide6.QtGui import QTextDocumentFragment

from gui.widgets.empty_state import EmptyState
from gui.widgets.text import label, plain_tooltip


def test_markup_stays_text():
    text = "<b>Smith & Sons</b>"
    assert label(text).textFormat() == Qt.TextFormat.PlainText
    assert QTextDocumentFragment.fromHtml(plain_tooltip(text)).toPlainText() == text


def test_an_empty_state_runs_its_actions(qtbot):
    seen = []
    state = EmptyState(
        "table", "Empty.", [("Import", lambda: seen.append(1)), ("Example", lambda: seen.append(2))]
    )
    qtbot.addWidget(state)
    for button in state.buttons:
        button.click()
    assert seen == [1, 2]
    assert [button.property("accent") for button in state.buttons] == [True, False]
