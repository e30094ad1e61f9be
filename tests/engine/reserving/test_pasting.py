import pytest
from openpyxl import Workbook

from engine.claims.importer import open_book
from engine.claims.listing import ImportChoices
from engine.core.notices import Refusal
from engine.reserving.reading import pasted, read_source
from engine.reserving.source import build_triangle

ROWS = [[100, 150, 170], [110, 160], [90]]


@pytest.mark.parametrize("heading", ["Accident year  12 24 36\n", "Origin 12 24 36\n", "   12 24 36\n", ""])
def test_a_triangle_copied_from_a_report_has_spaces_for_tabs(heading):
    triangle = build_triangle(pasted(f"{heading}2021  100 150 170\n2022  110 160\n2023   90", False))
    assert (triangle.rows(), triangle.years) == (ROWS, (2021, 2022, 2023))


@pytest.mark.parametrize(
    "text",
    [
        pytest.param("2021 1 100 1 500 1 700\n2022 1 100 1 600\n2023 1 900", id="spaces between thousands"),
        pytest.param("2021 800 950 1 100\n2022 700 900\n2023 650", id="one figure above a thousand"),
        pytest.param("2021 1 200 500 100\n2022 1 300 400\n2023 1 100", id="one column above a thousand"),
        pytest.param("2020 1 2 3 4\n2021 1 2 3\n2022 1\n2023 1", id="a blank that spaces cannot show"),
    ],
)
def test_spaces_that_could_misplace_a_figure_are_refused(text):
    with pytest.raises(Refusal):
        build_triangle(pasted(text, False))


def test_a_triangle_in_a_workbook(tmp_path):
    book = Workbook()
    for line in (["Origin", 12, 24, 36], *([2021 + at, *row] for at, row in enumerate(ROWS))):
        book.active.append(line)
    book.save(tmp_path / "triangle.xlsx")
    grid = read_source(open_book(tmp_path / "triangle.xlsx"), ImportChoices()).grid
    assert grid.values[grid.past].tolist() == [100, 150, 170, 110, 160, 90]
