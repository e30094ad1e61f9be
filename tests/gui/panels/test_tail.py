import pytest
from PySide6.QtCore import QPoint, Qt

from engine.core.exhibits import Headline, Plot
from engine.study.steps import tail
from gui.panels.tail.diagnostics import Diagnostics
from gui.panels.tail.inputs import TailInputs
from gui.results import Result
from tests.engine.tails.studies import pareto_amounts, study_of

AMOUNTS = pareto_amounts()
PLOTS = ("mean_excess", "hill", "survival")


@pytest.fixture
def inputs(window, settle):
    window.show_workspace("tail")
    window.session.start(study_of(AMOUNTS))
    settle(window)
    return window.findChild(TailInputs)


@pytest.fixture
def enter(qtbot, window, settle):
    def typed(field, text):
        field.editor.selectAll()
        qtbot.keyClick(field.editor, Qt.Key.Key_Delete)
        qtbot.keyClicks(field.editor, text)
        qtbot.keyClick(field.editor, Qt.Key.Key_Return)
        settle(window)

    return typed


def headline(window):
    shown = (view.result for view in window.findChildren(Result) if view.isVisible())
    return next(result for result in shown if isinstance(result, Headline))


def test_the_default_is_shown_as_such_and_can_be_had_back(window, inputs, enter, qtbot, settle):
    assert inputs.amount.editor.placeholderText() == f"{AMOUNTS[40]:,.0f} (default)"
    assert (inputs.count.editor.text(), inputs.use_default.isEnabled()) == ("40", False)
    enter(inputs.amount, "2m")
    assert inputs.count.value == headline(window).figures[1].value == (AMOUNTS > 2e6).sum()
    qtbot.mouseClick(inputs.use_default, Qt.MouseButton.LeftButton)
    settle(window)
    assert (inputs.amount.editor.text(), inputs.count.editor.text()) == ("", "40")


def test_a_number_of_claims_sets_the_amount(window, inputs, enter):
    enter(inputs.count, "100")
    assert window.session.study.tail.threshold == inputs.amount.value == AMOUNTS[100]
    enter(inputs.count, "400")
    assert inputs.count.editor.text() == "400"
    assert "from 1 to 399" in inputs.count.message.text()
    assert window.session.study.tail.threshold == AMOUNTS[100]


def test_tied_claims_show_the_count_really_above(window, inputs, enter, settle):
    window.session.start(study_of([*AMOUNTS[:50], *[2e6] * 20, 1e6], 2e6))
    settle(window)
    enter(inputs.count, "60")
    assert inputs.count.editor.text() == "50"


def test_a_threshold_above_all_claims_is_explained_and_leaves_the_plots(window, inputs, enter):
    enter(inputs.amount, "1bn")
    assert f"the largest is {AMOUNTS[0]:,.0f}" in headline(window).notices[0].text
    assert all(isinstance(window.findChild(Diagnostics).views[key].result, Plot) for key in PLOTS)


def test_choosing_the_family_changes_the_headline(window, inputs, qtbot, settle):
    qtbot.keyClick(inputs.family, Qt.Key.Key_Down)
    settle(window)
    assert headline(window).figures[3].value == tail.tail_fit(window.session.study, "pareto").xi


@pytest.mark.parametrize("key", PLOTS)
def test_a_drag_in_any_plot_is_live_round_and_one_undo_step(window, inputs, qtbot, settle, key):
    views, session = window.findChild(Diagnostics).views, window.session
    view = views[key].plot_view
    for drags in (1, 2):
        grip, before = view.marker_position("threshold"), tail.threshold(session.study)
        qtbot.mousePress(view, Qt.MouseButton.LeftButton, pos=grip)
        for pixels in (8, 16, 24):
            qtbot.mouseMove(view, grip - QPoint(pixels, 0))
            settle(window)
            assert headline(window).figures[0].value == session.study.tail.threshold < before
        qtbot.mouseRelease(view, Qt.MouseButton.LeftButton, pos=grip - QPoint(24, 0))
        settle(window)
        assert session.history.count() == drags
    threshold = session.study.tail.threshold
    assert threshold % 10_000 == 0
    assert [views[each].plot_view.marker_value("threshold") for each in PLOTS] == [threshold] * 3
    session.history.undo()
    assert session.study.tail.threshold == before
