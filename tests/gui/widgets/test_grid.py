import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QLineEdit, QPushButton

from engine.core.notices import attempt
from engine.core.typed import read_amount
from gui.widgets.grid import Grid, GridColumn

ROWS = [["1m", "7", True, "none"], ["2m", "3", False, "full"]]
CONTROL = Qt.KeyboardModifier.ControlModifier


@pytest.fixture
def grid(qtbot):
    grid = Grid(
        [
            GridColumn("Limit"),
            GridColumn("Count", "fixed"),
            GridColumn("Use", "check"),
            GridColumn("Clause", "choice", ("none", "full")),
        ]
    )
    qtbot.addWidget(grid)
    grid.set_rows(ROWS)
    grid.seen = []
    grid.edited.connect(grid.seen.append)
    grid.resize(600, 300)
    grid.show()
    grid.view.setCurrentIndex(cell(grid, 0, 0))
    return grid


def cell(grid, row, column):
    return grid.view.model().index(row, column)


def test_typing_survives_a_refresh_and_enter_commits_and_moves_down(qtbot, grid):
    qtbot.keyClick(grid.view, "5")
    editor = grid.findChild(QLineEdit)
    grid.set_rows(ROWS)
    qtbot.keyClicks(editor, "m")
    qtbot.keyClick(editor, Qt.Key.Key_Return)
    qtbot.waitUntil(lambda: grid.selected_rows() == [1])
    assert grid.seen == [[(0, 0, "5m")]]


def test_space_ticks_and_a_click_offers_the_options(qtbot, grid):
    grid.view.setCurrentIndex(cell(grid, 1, 2))
    qtbot.keyClick(grid.view, Qt.Key.Key_Space)
    centre = grid.view.visualRect(cell(grid, 0, 3)).center()
    qtbot.mouseClick(grid.view.viewport(), Qt.MouseButton.LeftButton, pos=centre)
    options = grid.findChild(QComboBox).view()
    qtbot.keyClick(options, Qt.Key.Key_Down)
    qtbot.keyClick(options, Qt.Key.Key_Return)
    assert grid.seen == [[(1, 2, True)], [(0, 3, "full")]]


def test_a_pasted_block_skips_fixed_cells_and_may_pass_the_end(qtbot, qapp, grid):
    grid.view.setCurrentIndex(cell(grid, 1, 0))
    qapp.clipboard().setText("3m\t9\tTRUE\tNone\tspare\r\n4m\t9\tno\tsevere\r\n")
    qtbot.keyClick(grid.view, Qt.Key.Key_V, CONTROL)
    assert grid.seen == [[(1, 0, "3m"), (1, 2, True), (1, 3, "none"), (2, 0, "4m"), (2, 2, False)]]
    assert "'severe' is not an option" in grid.message.text()


def test_copy_and_delete(qtbot, qapp, grid):
    grid.view.selectAll()
    qtbot.keyClick(grid.view, Qt.Key.Key_C, CONTROL)
    assert qapp.clipboard().text() == "1m\t7\tyes\tnone\n2m\t3\tno\tfull"
    qtbot.keyClick(grid.view, Qt.Key.Key_Delete)
    assert grid.seen == [[(0, 0, ""), (1, 0, "")]]


def test_rejected_text_stays_until_it_is_withdrawn(qtbot, grid):
    grid.reject(0, 0, "lots", attempt(read_amount, "lots"))
    grid.set_rows(ROWS)
    assert cell(grid, 0, 0).data() == "lots"
    assert grid.message.text().startswith("Limit, row 1: 'lots' is not a number")
    qtbot.keyClick(grid.view, Qt.Key.Key_Escape)
    assert (cell(grid, 0, 0).data(), grid.message.isVisible()) == ("1m", False)


def test_a_doubt_is_settled_by_a_click(grid):
    grid.reject(1, 0, "2,500", attempt(read_amount, "2,500"))
    grid.findChildren(QPushButton)[0].click()
    assert (grid.seen, grid.message.text()) == ([[(1, 0, "2.5k")]], "")


def test_the_current_cell_shows_its_hint(grid):
    grid.set_hint(1, 0, "2,000,000")
    grid.view.setCurrentIndex(cell(grid, 1, 0))
    assert grid.message.text() == "2,000,000"
