from PySide6.QtWidgets import QLabel

from engine.core.exhibits import Figure, Headline
from engine.core.formats import Kind, Missing
from gui.widgets.headline import HeadlineView


def test_new_figures_replace_the_old(qtbot):
    view = HeadlineView()
    qtbot.addWidget(view)
    view.show()
    for figures, expected in (
        ((Figure("Premium", 1890901.2, Kind.MONEY, "EUR"),) * 2, ["Premium", "1,890,901", "EUR"] * 2),
        ((Figure("Mean", Missing("infinite"), Kind.MONEY),), ["Mean", "infinite"]),
    ):
        view.show_headline(Headline(figures))
        qtbot.wait(1)
        assert [label.text() for label in view.findChildren(QLabel) if label.isVisible()] == expected
