"""The Reserve workspace on a monthly triangle of 120 by 120: the longest stall in each thing a user does."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QTabWidget

from engine.reserving.reading import pasted
from engine.study.document import Study
from engine.study.steps import reserving
from gui.panels.reserve import TABS
from gui.widgets.triangle_view import TriangleView
from scripts.benchmarks._ratio import Ratio
from scripts.benchmarks._window import shown_window, wait_until_idle
from scripts.benchmarks.stalls import stall

_SIZE = 120


def monthly_study() -> Study:
    steps = np.random.default_rng(1).gamma(20, 500 * np.exp(-np.arange(_SIZE) / 24), (_SIZE, _SIZE))
    lines = ["\t".join(["Origin", *(str(age + 1) for age in range(_SIZE))])]
    for row, amounts in enumerate(steps.cumsum(axis=1)):
        cells = (f"{each:.0f}" for each in amounts[: _SIZE - row])
        lines.append("\t".join([f"{2016 + row // 12}-{row % 12 + 1:02}", *cells]))
    return reserving.with_source(Study(), pasted("\n".join(lines), incremental=False))


def _click(view: TriangleView) -> None:
    middle = view.visualRect(view.model().index(2, 2)).center()
    QTest.mouseClick(view.viewport(), Qt.MouseButton.LeftButton, pos=middle)


def measure() -> Iterator[Ratio]:
    study = monthly_study()
    with shown_window() as (window, _):
        window.show_workspace("reserve")
        wait_until_idle(window)
        yield stall(window, "120 by 120, shown", partial(window.session.start, study))
        (stages,) = (each for each in window.findChildren(QTabWidget) if each.tabText(0) == TABS[0][0])
        for place, (title, _make) in enumerate(TABS[1:], 1):
            yield stall(window, f"120 by 120, open {title}", partial(stages.setCurrentIndex, place))
            if title == "Factors":
                (view,) = (
                    v for v in window.findChildren(TriangleView) if v.accessibleName() == "Link ratios"
                )
                yield stall(window, "120 by 120, exclude a ratio", partial(_click, view))
                if not window.session.study.reserving.development.excluded:
                    raise RuntimeError("the click excluded nothing")
                yield stall(window, "120 by 120, scroll", partial(view.horizontalScrollBar().setValue, 3000))
