import subprocess
import sys
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QColor, QImage, QWheelEvent
from PySide6.QtWidgets import QApplication, QLabel, QPushButton

from engine.core.exhibits import Axis, Band, Bars, Line, Marker, Plot, Points
from engine.core.formats import Kind
from gui import dialogs
from gui.theme import DARK, apply_theme, tokens
from gui.widgets.plot_view import PlotView

LEFT = Qt.MouseButton.LeftButton
AMOUNTS = np.array([1e6, 1e7, 1e8])
CLAIMS = Points("Claims", AMOUNTS, np.array([1, 0.1, 1 / 300]), labels=["=A1", "<b>Fire</b>", "Flood"])
TAIL = Plot(
    "Tail",
    Axis("Claim", Kind.MONEY, log=True),
    Axis("Chance", Kind.PROBABILITY, log=True),
    (CLAIMS, Marker("Threshold", 2e6, handle="threshold")),
)
SQUARE = Axis("", Kind.NUMBER, span=(0, 10))


@pytest.fixture
def view(qtbot):
    view = PlotView()
    qtbot.addWidget(view)
    view.resize(480, 230)
    view.show_plot(TAIL)
    view.show()
    return view


def at(view, x, y):
    return QPoint(int(view.frame.across(x)), int(view.frame.down(y)))


def colour_at(view, x, y):
    return view.grab().toImage().pixelColor(at(view, x, y))


def is_blank(view, x, y):
    return colour_at(view, x, y) == QColor(tokens().surface)


def choose(view, text):
    next(action for action in view.menu.actions() if action.text().startswith(text)).trigger()


def wheel(view, point, notches):
    buttons, keys, phase = (
        Qt.MouseButton.NoButton,
        Qt.KeyboardModifier.NoModifier,
        Qt.ScrollPhase.NoScrollPhase,
    )
    turn = QPoint(0, 120 * notches)
    QApplication.sendEvent(
        view, QWheelEvent(QPointF(point), QPointF(), QPoint(), turn, buttons, keys, phase, False)
    )


def test_dots_are_painted_where_the_log_axes_say(view):
    assert not is_blank(view, 1e7, 0.1)
    assert is_blank(view, 1.3e7, 0.14)
    moved = replace(CLAIMS, x=np.array([1e6, 1.3e7, 1e8]), y=np.array([1, 0.14, 1 / 300]))
    view.show_plot(replace(TAIL, series=(moved,)))
    assert not is_blank(view, 1.3e7, 0.14)
    view.show_plot(replace(TAIL, series=(replace(moved, slot=1),)))
    assert colour_at(view, 1.3e7, 0.14) == QColor(tokens().series[1])


def test_a_line_has_a_gap_at_nan_and_follows_the_theme(view):
    line = Line("", np.array([0.0, 4, 5, 6, 10]), np.array([5.3, 5.3, np.nan, 5.3, 5.3]))
    view.show_plot(Plot("", SQUARE, SQUARE, (line,)))
    assert is_blank(view, 5.3, 5.3)
    apply_theme("dark")
    QApplication.processEvents()
    painted = colour_at(view, 2.5, 5.3)
    apply_theme("light")
    assert painted == QColor(DARK.series[0])


def test_an_infinite_band_runs_to_the_edge_and_breaks_at_nan(view):
    high = np.array([np.inf, np.inf, np.nan, 6, 6])
    view.show_plot(Plot("", SQUARE, SQUARE, (Band("", np.array([0.0, 4, 5, 6, 10]), np.full(5, 3.0), high),)))
    blank = [is_blank(view, *point) for point in [(2.5, 9.7), (7.5, 4.5), (2.5, 1.5), (5.3, 4.5), (7.5, 9.7)]]
    assert blank == [False, False, True, True, True]


def test_horizontal_bars_float_from_their_base_and_name_their_category(view, qtbot):
    bars = Bars("Range", np.array([0.0, 1]), np.array([4.0, 9]), base=np.array([0.0, 5]), horizontal=True)
    view.show_plot(Plot("", SQUARE, Axis("Layer", Kind.TEXT, categories=("First", "Second")), (bars,)))
    assert [is_blank(view, *point) for point in [(2.5, 0), (7.5, 1), (2.5, 1)]] == [False, False, True]
    qtbot.mouseMove(view, at(view, 7.5, 1))
    assert view.readout.lines == ("Range", "Layer: Second", "5.00 to 9.00")


@pytest.mark.parametrize("log", [False, True])
@pytest.mark.parametrize("values", [[], [5.0], [0.0, 0.0], [np.nan, np.inf], [-1.0, 1e200]])
def test_degenerate_series_are_drawn_on_a_finite_view(view, qtbot, values, log):
    data, axis = np.array(values), Axis("Axis", Kind.MONEY, log)
    series = (
        Points("a", data, data),
        Line("b", data, data),
        Band("c", data, data, data),
        Bars("d", data, data),
    )
    view.show_plot(Plot("", axis, axis, (*series, Marker("e", np.nan, handle="e"))))
    qtbot.mouseMove(view, QPoint(200, 100))
    view.grab()
    assert 0 < view.frame.x.width < np.inf
    assert 0 < view.frame.y.width < np.inf


def test_hover_names_the_point(view, qtbot):
    qtbot.mouseMove(view, at(view, 1e7, 0.1) + QPoint(3, 3))
    assert view.readout.lines == ("<b>Fire</b>", "Claim: 10,000,000", "Chance: 10.00% (1 in 10)")
    qtbot.mouseMove(view, at(view, 5e7, 0.5))
    assert view.readout is None


def test_a_redraw_does_not_disturb_a_drag(view, qtbot):
    seen = []
    view.dragged.connect(lambda *arguments: seen.append(arguments))
    qtbot.mousePress(view, LEFT, pos=view.marker_position("threshold"))
    qtbot.mouseMove(view, at(view, 5e6, 0.1))
    before, grip = view.frame, view.marker_position("threshold")
    wider = Line("Fit", AMOUNTS * 100, np.array([1, 1e-3, 1e-6]))
    view.show_plot(replace(TAIL, series=(*TAIL.series, wider)))
    view.set_marker("threshold", 3e6)
    assert (view.frame.x, view.frame.y, view.frame.area) == (before.x, before.y, before.area)
    assert view.marker_position("threshold") == grip
    qtbot.mouseMove(view, at(view, 2e7, 0.1))
    qtbot.mouseRelease(view, LEFT, pos=at(view, 2e7, 0.1))
    near = [pytest.approx(value, rel=0.02) for value in (5e6, 2e7)]
    assert seen == [
        ("threshold", near[0], False),
        ("threshold", near[1], False),
        ("threshold", near[1], True),
    ]
    assert view.marker_value("threshold") == seen[-1][1] == round(seen[-1][1], -5)
    assert view.frame.x.high > 10


def test_a_click_leaves_a_marker_alone_and_a_drag_cannot_lose_it(view, qtbot):
    with qtbot.assertNotEmitted(view.dragged):
        qtbot.mouseClick(view, LEFT, pos=view.marker_position("threshold") + QPoint(3, 0))
    qtbot.mousePress(view, LEFT, pos=view.marker_position("threshold"))
    qtbot.mouseMove(view, QPoint(5000, 50))
    qtbot.mouseRelease(view, LEFT, pos=QPoint(5000, 50))
    assert 1e8 < view.marker_value("threshold") < 1.21e8


def test_zoom_lasts_until_it_is_reset_or_the_plot_is_another(view, qtbot):
    first, point = view.frame.x, at(view, 1e7, 0.1)
    wheel(view, point, 3)
    zoomed = view.frame.x
    assert zoomed.width == pytest.approx(first.width / 1.25**3)
    assert (at(view, 1e7, 0.1) - point).manhattanLength() <= 4
    view.show_plot(replace(TAIL))
    assert view.frame.x == zoomed
    reset = next(button for button in view.findChildren(QPushButton) if button.isVisible())
    qtbot.mouseClick(reset, LEFT)
    assert view.frame.x == first
    assert not reset.isVisible()
    wheel(view, point, 3)
    view.show_plot(replace(TAIL, title="Another"))
    assert view.frame.x == first


def test_copied_data_have_every_digit_and_no_formula(view):
    choose(view, "Copy data")
    assert [line.split("\t") for line in QApplication.clipboard().text().splitlines()] == [
        ["Series", "Claim", "Chance", "Label"],
        ["Claims", "1000000", "1", "'=A1"],
        ["Claims", "10000000", "0.1", "<b>Fire</b>"],
        ["Claims", "100000000", repr(1 / 300), "Flood"],
        ["Threshold", "2000000", "", ""],
    ]


def test_pictures_are_copied_and_saved(view, tmp_path, monkeypatch):
    monkeypatch.setattr(dialogs, "file_to_write", lambda parent, title, name, filters: tmp_path / name)
    for action in ("Copy image", "Save as PNG", "Save as SVG"):
        choose(view, action)
    assert QImage(str(tmp_path / "Tail.png")).size() == QApplication.clipboard().image().size()
    assert QApplication.clipboard().image().width() > 2 * view.width()
    QApplication.clipboard().clear()
    words = {text.strip() for text in ElementTree.parse(tmp_path / "Tail.svg").getroot().itertext()}
    assert {"Tail", "Claim", "10m", "Threshold 2m"} <= words


def test_a_failed_save_is_explained_on_the_plot(view, tmp_path, monkeypatch):
    monkeypatch.setattr(dialogs, "file_to_write", lambda *_: tmp_path / "gone" / "plot.png")
    choose(view, "Save as PNG")
    assert any(
        "choose another folder" in each.text() and each.isVisible() for each in view.findChildren(QLabel)
    )


def test_pyqtgraph_is_not_imported_with_the_views():
    code = "import sys, gui.widgets.exhibit_view; sys.exit('pyqtgraph' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], cwd=Path(__file__).parents[3]).returncode == 0
