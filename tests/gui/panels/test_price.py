import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from engine.core.notices import Refusal
from engine.pricing.layer import Layer
from engine.study.example import example_study
from engine.study.setting import Setting
from engine.study.steps import price
from gui.panels.price.layers import LayerEditor
from gui.panels.price.plots import YearlyPlot
from gui.panels.price.prices import Prices

LAYERS = Setting("programme", "layers")
FIRST = Layer(5e6, 5e6, (1.0,))


@pytest.fixture
def editor(window, settle):
    window.session.start(LAYERS.put(example_study(), (FIRST,)))
    window.show_workspace("price")
    settle(window)
    return window.findChild(LayerEditor)


def type_in(qtbot, editor, row, column, text):
    view = editor.grid.view
    view.setCurrentIndex(view.model().index(row, column))
    qtbot.keyClick(view, Qt.Key.Key_F2)
    line = view.indexWidget(view.currentIndex())
    line.selectAll()
    qtbot.keyClicks(line, text)
    qtbot.keyClick(line, Qt.Key.Key_Return)
    QApplication.processEvents()


def shown(editor, row, column):
    return editor.grid.view.model().index(row, column).data()


def test_typed_terms_are_priced_with_their_intervals(qtbot, window, settle, editor):
    type_in(qtbot, editor, 0, 1, "1 FREE, 1@50")
    settle(window)
    assert LAYERS.get(window.session.study) == (Layer(5e6, 5e6, (0.0, 0.5)),)
    assert shown(editor, 0, 1) == "1 free + 1@50%"
    expected = price.price_table(window.session.study)
    table = window.findChild(Prices).result
    assert [each.values for each in table.columns] == [each.values for each in expected.columns]


def test_add_attaches_on_top_and_remove_can_be_undone(qtbot, window, settle, editor):
    qtbot.mouseClick(editor.add_button, Qt.MouseButton.LeftButton)
    both = (FIRST, Layer(1e7, 1e7))
    assert LAYERS.get(window.session.study) == both
    plot = window.findChild(YearlyPlot)
    plot.layer.setCurrentIndex(1)
    settle(window)
    assert plot.result.series[0].name == "10m xs 10m"
    qtbot.mouseClick(editor.remove_button, Qt.MouseButton.LeftButton)
    assert LAYERS.get(window.session.study) == (FIRST,)
    window.session.history.undo()
    assert shown(editor, 1, 0) == "10m xs 10m"


def test_bad_text_stays_with_its_cause_and_changes_nothing(qtbot, window, editor):
    type_in(qtbot, editor, 0, 0, "5m xs")
    assert LAYERS.get(window.session.study) == (FIRST,)
    qtbot.mouseClick(editor.add_button, Qt.MouseButton.LeftButton)
    assert shown(editor, 0, 0) == "5m xs"
    assert "a limit and an attachment" in editor.grid.message.text()


def test_a_price_on_earlier_terms_says_so_until_the_cell_is_withdrawn(qtbot, window, settle, editor):
    prices = window.findChild(Prices)
    type_in(qtbot, editor, 0, 4, "120%")
    settle(window)
    assert prices.result.columns[0].values == ["5m xs 5m (earlier terms)"]
    assert "still priced as 5m xs 5m 1@100%, since '120%'" in prices.result.notices[0].text
    window.show_workspace("data")
    assert "still priced" in window.message.text.text()
    window.show_workspace("price")
    qtbot.keyClick(editor.grid.view, Qt.Key.Key_Escape)
    settle(window)
    assert prices.result.columns[0].values == ["5m xs 5m"]


def test_a_pasted_block_adds_rows_and_a_bad_one_waits_to_be_mended(qtbot, window, editor):
    QApplication.clipboard().setText("2m xs 3m\tnil\n5 xs 5m\t2@100%\n10m xs 10m 1@50%\t\t1m\n")
    view = editor.grid.view
    view.setCurrentIndex(view.model().index(0, 0))
    qtbot.keyClick(view, Qt.Key.Key_V, Qt.KeyboardModifier.ControlModifier)
    taken = (Layer(2e6, 3e6, ()), Layer(1e7, 1e7, (0.5,), aggregate_deductible=1e6))
    assert LAYERS.get(window.session.study) == taken
    assert (shown(editor, 2, 0), shown(editor, 2, 1)) == ("5 xs 5m", "2@100%")
    type_in(qtbot, editor, 2, 0, "5m xs 5m")
    assert LAYERS.get(window.session.study) == (*taken, Layer(5e6, 5e6, (1.0, 1.0)))
    assert not view.model().rejected


def test_an_unconfirmed_basis_leads_to_data(qtbot, window, settle, editor):
    window.session.set("Price level", Setting("basis", "price_level"), None)
    settle(window)
    prices = window.findChild(Prices)
    assert isinstance(prices.result, Refusal)
    qtbot.mouseClick(prices.confirm_button, Qt.MouseButton.LeftButton)
    assert window.workspace == "data"
