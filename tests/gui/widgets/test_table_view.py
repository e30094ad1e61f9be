import numpy as np
import pytest
from PySide6.QtCore import Qt

from engine.core.exhibits import Column, Table
from engine.core.formats import Kind, Missing
from gui.widgets.blocks import read_block
from gui.widgets.table_view import TableView

COLUMNS = (
    Column("Layer", Kind.TEXT, ["=low", "high"]),
    Column("Loss", Kind.MONEY, [12.0, 3.14159], help="A year"),
    Column("Premium", Kind.MONEY, [1890901.25, Missing("no model")], strong=True),
)


@pytest.fixture
def view(qtbot):
    view = TableView(fit_rows=True)
    qtbot.addWidget(view)
    view.resize(500, 300)
    view.show()
    return view


def shown(view):
    model = view.model()
    return [[model.index(r, c).data() for c in range(model.columnCount())] for r in range(model.rowCount())]


def test_a_column_shares_its_decimals(view):
    view.show_table(Table("Prices", COLUMNS))
    assert shown(view) == [["=low", "12.00", "1,890,901"], ["high", "3.14", "no model"]]
    assert "A year" in view.model().headerData(1, Qt.Orientation.Horizontal, Qt.ItemDataRole.ToolTipRole)


def test_an_across_table_reports_its_own_coordinates(qtbot, view):
    view.show_table(Table("Prices", COLUMNS, across=True))
    assert shown(view) == [["12.00", "3.14"], ["1,890,901", "no model"]]
    with qtbot.waitSignal(view.cell_clicked) as click:
        centre = view.visualRect(view.model().index(1, 0)).center()
        qtbot.mouseClick(view.viewport(), Qt.MouseButton.LeftButton, pos=centre)
    assert click.args == [0, 2]


@pytest.mark.parametrize("across", [False, True])
def test_copy_gives_headings_and_every_digit(qtbot, qapp, view, across):
    view.show_table(Table("Prices", COLUMNS, across=across))
    view.selectAll()
    qtbot.keyClick(view, Qt.Key.Key_C, Qt.KeyboardModifier.ControlModifier)
    text = qapp.clipboard().text().replace(",", ".")
    expected = np.array(
        [["Layer", "Loss", "Premium"], ["=low", "12", "1890901.25"], ["high", "3.14159", "no model"]]
    )
    assert read_block(text) == (expected.T if across else expected).tolist()
    assert "'=low" in text


def test_a_long_column_has_room_for_its_largest_amount(view):
    amounts = np.ones(1_000_000)
    amounts[654_321] = 123_456_789_012
    view.show_table(Table("Claims", (Column("A", Kind.MONEY, amounts),) * 6))
    assert view.model().index(0, 0).data() == "1"
    assert view.columnWidth(0) > view.fontMetrics().horizontalAdvance("123,456,789,012") + 16


def test_a_fitted_table_needs_no_scrolling(qtbot, view):
    for table in (Table("Empty", ()), Table("Prices", COLUMNS), Table("Prices", COLUMNS, across=True)):
        view.show_table(table)
        view.resize(500, view.sizeHint().height())
        qtbot.wait(1)
        assert view.verticalScrollBar().maximum() == view.horizontalScrollBar().maximum() == 0
