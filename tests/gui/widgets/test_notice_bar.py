from PySide6.QtWidgets import QLabel, QPushButton, QVBoxLayout, QWidget

from engine.core.notices import info, warning
from gui.widgets.notice_bar import NoticeBar


def visible(bar, kind):
    return [child for child in bar.findChildren(kind) if child.isVisible()]


def test_notices_fold_and_never_enlarge_the_window(qtbot):
    window, bar = QWidget(), NoticeBar()
    qtbot.addWidget(window)
    QVBoxLayout(window).addWidget(bar)
    window.resize(400, 150)
    window.show()
    assert not bar.isVisible()

    bar.show_notices([*(info("note", f"Note {n}. " * 30) for n in range(20)), warning("risk", "Careful.")])
    assert [label.text()[:7] for label in visible(bar, QLabel)] == ["Careful", "Note 0."]
    (more,) = visible(bar, QPushButton)
    assert more.text() == "19 more"
    more.click()
    qtbot.wait(1)
    assert len(visible(bar, QLabel)) == 21
    assert window.size().toTuple() == (400, 150)

    bar.show_notices(())
    assert not bar.isVisible()
