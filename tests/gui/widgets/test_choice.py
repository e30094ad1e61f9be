from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent

from gui.widgets.choice import Choice


def test_only_the_user_commits(qtbot):
    choice = Choice([("One", (1,)), ("Two", (2,))])
    qtbot.addWidget(choice)
    seen = []
    choice.committed.connect(seen.append)
    choice.set_value((2,))
    choice.set_options([("None", None), ("Two", (2,)), ("Three", (3,))])
    assert (choice.currentText(), seen) == ("Two", [])
    qtbot.keyClick(choice, Qt.Key.Key_Down)
    assert seen == [(3,)]


def test_scrolling_past_changes_nothing(qtbot, qapp):
    choice = Choice([("One", 1), ("Two", 2)])
    qtbot.addWidget(choice)
    keys = (Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier)
    wheel = QWheelEvent(
        QPointF(), QPointF(), QPoint(), QPoint(0, -120), *keys, Qt.ScrollPhase.NoScrollPhase, False
    )
    qapp.sendEvent(choice, wheel)
    assert choice.value == 1
