from dataclasses import replace

import pytest
from PySide6.QtCore import QPoint, Qt

from engine.core.exhibits import Headline, Plot
from engine.core.notices import attempt
from engine.core.progress import silent
from engine.study.steps import tail
from engine.study.steps.diagnostics import DIAGNOSTICS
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


def tiles(window):
    return {tile.key: tile for tile in window.findChild(Diagnostics).tiles}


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
    assert all(isinstance(tiles(window)[key].result, Plot) for key in PLOTS)


def test_choosing_the_family_changes_the_headline(window, inputs, qtbot, settle):
    qtbot.keyClick(inputs.family, Qt.Key.Key_Down)
    settle(window)
    assert headline(window).figures[3].value == tail.tail_fit(window.session.study, "pareto").xi


@pytest.mark.parametrize("key", PLOTS)
def test_a_drag_in_any_plot_is_live_round_and_one_undo_step(window, inputs, qtbot, settle, key):
    views, session = tiles(window), window.session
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


@pytest.fixture
def analyst(user):
    user.window.session.start(study_of(AMOUNTS))
    user.click("Tail")
    return user


def test_a_picked_exhibit_is_shown_kept_in_the_study_and_undone(analyst):
    analyst.choose("Top right exhibit", "Tail parameters")
    assert analyst.column("Tail parameters", "xi")[0] == analyst.figure("xi (Generalised Pareto)")
    assert analyst.study.tail.shown == ("mean_excess", "parameters", "survival", "layer_losses")
    analyst.press("Ctrl+Z")
    assert isinstance(tiles(analyst.window)["hill"].result, Plot)


def test_a_study_with_unknown_or_too_few_exhibits_says_so(analyst):
    study = analyst.study
    analyst.window.session.start(replace(study, tail=replace(study.tail, shown=("later",))))
    analyst.wait()
    assert list(tiles(analyst.window)) == ["later", "hill", "survival", "layer_losses"]
    assert "pick another" in tiles(analyst.window)["later"].result.cause


def test_arrow_keys_move_the_threshold_by_claims(analyst, qtbot):
    plot = analyst.view("Mean excess").plot_view
    qtbot.mouseClick(plot, Qt.MouseButton.LeftButton)
    plain, shift = Qt.KeyboardModifier.NoModifier, Qt.KeyboardModifier.ShiftModifier
    for key, modifier, count in ((Qt.Key.Key_Left, plain, 41), (Qt.Key.Key_Right, shift, 37)):
        qtbot.keyClick(plot, key, modifier)
        analyst.wait()
        assert analyst.figure("Claims above it") == count
    analyst.press("Ctrl+Z")
    assert analyst.figure("Claims above it") == 41


def test_a_drag_on_an_axis_of_counts_moves_the_amount_everywhere(analyst):
    def counts_claims(each):
        result = attempt(each.step, analyst.study, silent)
        return any(getattr(series, "handle", "") == "count" for series in getattr(result, "series", ()))

    analyst.choose("Top right exhibit", next(filter(counts_claims, DIAGNOSTICS)).title)
    tile = analyst.window.findChild(Diagnostics).tiles[1]
    analyst.drag(tile.accessibleName(), "count", 30)
    count = analyst.figure("Claims above it")
    assert count == tile.plot_view.marker_value("count") > 40
    assert analyst.view("Mean excess").plot_view.marker_value("threshold") == AMOUNTS[count]


def test_the_confidence_reaches_the_estimates_and_a_wrong_one_is_refused(analyst):
    analyst.type("Confidence of bands", "80")
    analyst.type("Chance of the extreme claim", "1 in 1000")
    analyst.type("Confidence of bands", "100")
    assert (analyst.study.tail.level, analyst.study.tail.chance) == (0.8, 0.001)
    analyst.tab("Estimates")
    assert analyst.column("Tail parameters", "xi, 80% to")[0] > tail.tail_fit(analyst.study).xi


def test_warnings_are_counted_when_a_drag_ends(analyst, qtbot):
    plot, warnings = analyst.view("Log-log exceedance").plot_view, analyst.window.statusBar().warnings
    before, grip = warnings.text(), plot.marker_position("threshold")
    qtbot.mousePress(plot, Qt.MouseButton.LeftButton, pos=grip)
    qtbot.mouseMove(plot, grip + QPoint(100, 0))
    analyst.wait()
    assert (analyst.figure("Claims above it") < 30, warnings.text()) == (True, before)
    qtbot.mouseRelease(plot, Qt.MouseButton.LeftButton, pos=grip + QPoint(100, 0))
    analyst.wait()
    assert warnings.text() != before
