from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PySide6.QtCore import QRectF, QSize
from PySide6.QtGui import QFont

from engine.core.exhibits import Axis, Bars, Line, Plot, Points
from engine.core.formats import Kind
from gui.widgets.plot.frame import lay_out
from gui.widgets.plot.scale import Scale, first_view, positions
from gui.widgets.plot.style import pen_of
from gui.widgets.plot.ticks import ticks

pytestmark = pytest.mark.usefixtures("qapp")
SMALL = QSize(460, 190)


def texts(kind, low, high, log=False, pixels=300):
    axis = Axis("", kind, log)
    return [tick.text for tick in ticks(Scale(axis, *positions(axis, [low, high])), pixels, lambda _: 40)]


def laid_out(plot, size=SMALL):
    return lay_out(plot, *first_view(plot), size, QFont())


def assert_legible(frame):
    boxes = [each.box for each in frame.x_labels + frame.y_labels + frame.legend]
    page = QRectF(0, 0, frame.size.width(), frame.size.height()).adjusted(-0.5, -0.5, 0.5, 0.5)
    assert all(page.contains(box) for box in boxes)
    assert not any(one.intersects(other) for one, other in combinations([*boxes, frame.area], 2))


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ((Kind.MONEY, 0, 2.6e6), "0 500k 1m 1.5m 2m 2.5m"),
        ((Kind.MONEY, 2.1e6, 3.1e6, True), "2.2m 2.4m 2.6m 2.8m 3m"),
        ((Kind.MONEY, 1.3e6, 9e6, True, 170), "2m 5m"),
        ((Kind.MONEY, 1e6, 1e8, True), "1m 2m 5m 10m 20m 50m 100m"),
        ((Kind.PROBABILITY, 1e-4, 1, True), "0.01% 0.1% 1% 10% 100%"),
        ((Kind.PROBABILITY, 1e-14, 1, True, 200), "10⁻¹² 10⁻⁹ 10⁻⁶ 10⁻³ 1"),
        ((Kind.PARAMETER, -0.25, 0.75), "-0.2 0.0 0.2 0.4 0.6"),
        ((Kind.YEAR, 1998.5, 2001.5), "1999 2000 2001"),
        ((Kind.COUNT, 0, 2), "0 1 2"),
    ],
)
def test_ticks_are_round_and_read_as_their_kind(arguments, expected):
    assert texts(*arguments) == expected.split()


@settings(max_examples=150)
@given(
    kind=st.sampled_from([Kind.MONEY, Kind.PROBABILITY, Kind.PARAMETER, Kind.NUMBER]),
    log=st.booleans(),
    start=st.floats(-9, 10),
    decades=st.floats(0.001, 1.5) | st.floats(1.5, 30),
    size=st.sampled_from([SMALL, QSize(1500, 800)]),
)
def test_labels_are_distinct_and_never_overlap_or_leave_the_view(kind, log, start, decades, size):
    values, axis = 10.0 ** np.array([start, start + decades]), Axis("Title", kind, log)
    frame = laid_out(Plot("", axis, axis, (Points("Claims", values, values),)), size)
    assert_legible(frame)
    for labels in (frame.x_labels, frame.y_labels):
        assert len({label.text for label in labels}) == len(labels) >= 2


def test_long_categories_and_a_long_legend_stay_clear_of_the_data():
    names = tuple(f"Motor liability, region {number}" for number in range(30))
    bars = tuple(Bars(name, np.arange(30.0), np.ones(30), slot=slot) for slot, name in enumerate(names[:6]))
    frame = laid_out(Plot("", Axis("", Kind.TEXT, categories=names), Axis("Loss", Kind.MONEY), bars))
    assert_legible(frame)
    assert len(frame.legend) == 6
    assert frame.y.low == 0


def test_the_other_axis_fits_the_data_within_a_span():
    points = Points("", np.array([1.0, 2, 50]), np.array([10.0, 20, 9000]))
    x, y = first_view(Plot("", Axis("", Kind.NUMBER, span=(0, 3)), Axis("", Kind.NUMBER), (points,)))
    assert (x.low, x.high) == (0, 3)
    assert 9 < y.low < 10 < 20 < y.high < 21


def test_twenty_slots_all_look_different():
    pens = [pen_of(Line("", np.zeros(2), np.zeros(2), slot=slot)) for slot in range(20)]
    assert len({(pen.color().name(), *pen.dashPattern()) for pen in pens}) == 20
