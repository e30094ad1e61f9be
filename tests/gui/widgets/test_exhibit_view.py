import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QApplication, QLabel, QVBoxLayout, QWidget

from engine.core.exhibits import Axis, Column, Figure, Headline, Marker, Plot, Points, Table
from engine.core.formats import Kind
from engine.core.notices import Refusal, warning
from gui.widgets.exhibit_view import ExhibitView

LEFT = Qt.MouseButton.LeftButton
NOTICES = (warning("few", "Few <i>claims</i>."), warning("old", "Old claims."))
AXIS = Axis("Claim", Kind.MONEY)
SERIES = (Points("Claims", np.arange(9.0), np.arange(9.0)), Marker("Threshold", 2, handle="threshold"))
PLOT = Plot("Mean excess", AXIS, AXIS, SERIES, help="Look for a line.")
TABLE = Table("Layers", (Column("Loss", Kind.MONEY, [1.0, 2.0]),), note="Before terms.", notices=NOTICES)
REFUSAL = Refusal("none", "No claim lies above the threshold.")


@pytest.fixture
def shown(qtbot):
    pages = []

    def show(result, **options):
        page, view = QWidget(), ExhibitView("Waiting", **options)
        pages.append(page)
        qtbot.addWidget(page)
        QVBoxLayout(page).addWidget(view)
        page.resize(500, 500)
        view.show_result(result)
        page.show()
        QApplication.processEvents()
        return view

    return show


def words(widget):
    return {label.text() for label in widget.findChildren(QLabel) if label.isVisible()}


def test_each_result_replaces_the_one_before(shown):
    view = shown(REFUSAL)
    assert words(view) == {"Waiting", REFUSAL.cause}
    view.show_result(TABLE)
    assert words(view) == {"Layers", "Before terms.", "Few <i>claims</i>.", "Old claims."}
    view.show_result(PLOT)
    assert words(view) == {"Mean excess"}
    view.show_result(REFUSAL)
    assert words(view) == {"Mean excess", REFUSAL.cause}
    assert not view.plot_view.isVisible()
    view.set_title_visible(False)
    view.show_result(Headline((Figure("Claims", 371, Kind.COUNT),)))
    assert words(view) == {"Claims", "371"}


def test_a_compact_card_is_short_and_folds_its_notices(shown, qtbot):
    view = shown(TABLE, compact=True)
    assert view.height() < 180
    assert words(view) == {"Layers", "Before terms."}
    assert view.header.notice_button.text() == "2"
    qtbot.mouseClick(view.header.notice_button, LEFT)
    popup = QApplication.activePopupWidget()
    assert words(popup) == {notice.text for notice in NOTICES}
    popup.close()


def test_help_opens_on_a_click(shown, qtbot):
    qtbot.mouseClick(shown(PLOT).header.help_button, LEFT)
    popup = QApplication.activePopupWidget()
    assert words(popup) == {PLOT.help}
    popup.close()


def test_a_stale_result_is_dimmed_until_the_next(shown):
    view = shown(PLOT)
    fresh = view.grab().toImage()
    view.set_stale(True)
    assert view.is_stale
    assert view.grab().toImage() != fresh
    view.show_result(PLOT)
    assert view.grab().toImage() == fresh


def test_a_refusal_does_not_end_a_drag(shown, qtbot):
    view, finished = shown(PLOT), []
    view.dragged.connect(lambda handle, value, done: finished.append(done))
    plot = view.plot_view
    grip = plot.marker_position("threshold")
    qtbot.mousePress(plot, LEFT, pos=grip)
    qtbot.mouseMove(plot, grip + QPoint(40, 0))
    view.show_result(REFUSAL)
    assert plot.isVisible()
    assert REFUSAL.cause in words(view)
    qtbot.mouseMove(plot, grip + QPoint(80, 0))
    qtbot.mouseRelease(plot, LEFT, pos=grip + QPoint(80, 0))
    assert finished == [False, False, True]
    assert not plot.isVisible()
    assert REFUSAL.cause in words(view)
