from dataclasses import replace

import pytest

from engine.report.preview import sheet_preview
from engine.report.sheets.summary import OUT_OF_DATE
from engine.report.workbook import build_workbook
from engine.reserving.choices import ReservingChoices
from engine.reserving.development import Development, Selection
from engine.reserving.reading import pasted
from engine.study.document import Study
from tests.spreadsheets import assert_recalculates, named, opened, recalculated, texts

ZEROS = ((0, 100, 150, 150), (50, 100, 150), (0, 80), (40,))
GAPPED = ((0, 90, 150, 180, 189), (40, "", 160, 200), (50, 140, 190), (60, 130), (0,))
FROM_NOTHING = ((0, 10, 15, 15), (0, 20, 30), (0, 7), (5,))


def study_of(rows, development=None, selection=None):
    lines = [("Origin", *range(12, 12 * len(rows[0]) + 1, 12))]
    lines += [(2020 + n, *row) for n, row in enumerate(rows)]
    text = "\n".join("\t".join(map(str, line)) for line in lines)
    source = replace(pasted(text, incremental=False), blanks="missing")
    choices = ReservingChoices(source, development or Development(), selection or Selection(), paths=1000)
    return Study(reserving=choices)


def column(workbook, name):
    return [cell.value for row in named(workbook, name) for cell in row]


@pytest.mark.parametrize(
    "study",
    [
        study_of(
            GAPPED,
            Development(
                last=3, excluded=((2, 0),), typed=(None, 1.5, None, None, 1.02), exponential_tail=True
            ),
            Selection(None, ((3, "bornhuetter"), (4, "cape_cod")), (200, 210, 230, 240, 260), 0.9, 0.04),
        ),
        study_of(FROM_NOTHING, Development("simple", tail=1.05), Selection(by_origin=((3, "cape_cod"),))),
    ],
    ids=["every choice", "simple average with an infinite factor"],
)
def test_every_formula_gives_the_engines_result(study):
    assert assert_recalculates(build_workbook(study)) > 80


def test_a_weight_moves_the_reserve_and_raises_the_flag():
    content = build_workbook(study_of(ZEROS))
    assert named(opened(content), "Reserve_total").value == pytest.approx(336)
    assert OUT_OF_DATE not in texts(opened(content)["Summary"])
    edited = recalculated(content, {"Ratio_used_1": 0})
    # Without the pair (0, 100) the first factor is 180 / 50.
    assert named(edited, "Reserve_total").value == pytest.approx(80 * 0.5 + 40 * (3.6 * 1.5 - 1))
    assert OUT_OF_DATE in texts(edited["Summary"])
    assert OUT_OF_DATE in texts(edited["Reserving"])


def test_taking_out_the_only_pair_leaves_no_total():
    edited = recalculated(build_workbook(study_of(ZEROS)), {"Ratio_used_3": 0})
    assert column(edited, "Reserve") == [0, *["not available"] * 3]
    assert named(edited, "Reserve_total").value == "not available"
    assert OUT_OF_DATE in texts(edited["Summary"])


def test_zero_missing_and_future_are_three_different_cells():
    workbook = opened(build_workbook(study_of(GAPPED)))
    assert column(workbook, "Cumulative_1") == [0, 40, 50, 60, 0]
    assert column(workbook, "Cumulative_2") == [90, "missing", 140, 130, None]
    assert column(workbook, "Ratio_used_1") == [1, None, 1, 1, None]
    assert column(workbook, "Link_ratio_1")[:3] == ["from 0", "missing", 2.8]


def test_a_refused_reserve_still_shows_its_triangle_and_why():
    study = study_of(FROM_NOTHING)
    workbook = opened(build_workbook(study))
    assert "factor is infinite" in texts(workbook["Reserving"])
    assert column(workbook, "Selected_factor") == ["infinite", 1.5, 1, 1]
    assert "Weights" in [getattr(block, "title", "") for block in sheet_preview(study, "Reserving")]


def test_a_bootstrap_with_no_spread_keeps_its_table():
    sheet = opened(build_workbook(study_of(((40, 80, 100), (80, 160), (50,)))))["Reserving"]
    assert "Bootstrap by origin" in texts(sheet)
