import io
import math
import zipfile
from datetime import date

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.core.exhibits import (
    Axis,
    Band,
    Bars,
    Column,
    Figure,
    Headline,
    Line,
    Marker,
    Plot,
    Points,
    Table,
)
from engine.core.formats import Kind, Missing
from engine.core.notices import Refusal, warning
from engine.report.book import CHART_DATA, Book
from engine.report.cells import live
from engine.report.grid import Grid, GridColumn
from engine.report.page import Page
from tests.spreadsheets import assert_recalculates, named, opened, texts


def written(*results):
    book = Book("EUR")
    page = Page(book, book.workbook.add_worksheet("Sheet"), "Title")
    for result in results:
        page.grid(result) if isinstance(result, Grid) else page.exhibits([result])
    page.finish()
    return book.close()


def cells_under(sheet, heading, count):
    head = next(cell for row in sheet.iter_rows() for cell in row if cell.value == heading)
    return [head.offset(row=n + 1) for n in range(count)]


def chart_xml(content):
    return zipfile.ZipFile(io.BytesIO(content)).read("xl/charts/chart1.xml").decode()


@pytest.mark.parametrize("text", ["=1+1", "{=A1}", "http://example.invalid", "007", "<r>a</r>", "{n}"])
def test_text_stays_text(text):
    sheet = opened(written(Table("T", (Column("Name", Kind.TEXT, [text + "\x07"]),))), formulas=True)["Sheet"]
    (cell,) = cells_under(sheet, "Name", 1)
    assert (cell.value.strip(), cell.data_type, cell.hyperlink) == (text, "s", None)


def test_figures_that_do_not_exist_become_words():
    values = [1234567.891, math.inf, math.nan, Missing("infinite: alpha <= 1")]
    sheet = opened(written(Table("T", (Column("Loss", Kind.MONEY, values),))))["Sheet"]
    found = cells_under(sheet, "Loss (EUR)", 4)
    assert [cell.value for cell in found] == [1234567.891, "infinite", None, "infinite: alpha <= 1"]
    assert found[0].number_format == "#,##0"


@pytest.mark.parametrize(
    ("kind", "value", "code"),
    [
        (Kind.MONEY, 44.61, "#,##0.00"),
        (Kind.PERCENT, 0.03, "0.00%"),
        (Kind.PROBABILITY, 2e-6, "0.0E+00"),
        (Kind.PARAMETER, 0.6, "0.000"),
        (Kind.YEAR, 1988, "0"),
        (Kind.DATE, date(2001, 2, 3), "yyyy-mm-dd"),
    ],
)
def test_number_formats(kind, value, code):
    sheet = opened(written(Table("T", (Column("In EUR", kind, [value]),))))["Sheet"]
    assert cells_under(sheet, "In EUR", 1)[0].number_format == code


@given(st.floats(-1e14, 1e14))
def test_a_column_is_wider_than_its_number(value):
    sheet = opened(written(Table("T", (Column("X", Kind.MONEY, [value]),))))["Sheet"]
    assert sheet.column_dimensions["A"].width >= len(f"{value:,.0f}") + 2


def test_headlines_refusals_and_notices_are_written():
    headline = Headline((Figure("Claims", 371, Kind.COUNT, "in 14 years"),), (warning("a", "Few claims."),))
    sheet = opened(written(headline, Refusal("b", "No fit.")))["Sheet"]
    assert [cell.value for cell in cells_under(sheet, "Claims", 2)] == [371, "in 14 years"]
    assert "Warning: Few claims." in texts(sheet)
    assert "No fit." in texts(sheet)


@pytest.mark.parametrize(("across", "formula"), [(False, "=2*A7+Rate_2"), (True, "=2*C5+Rate_2")])
def test_formulas_find_their_own_record(across, formula):
    columns = [
        GridColumn("Rate", Kind.NUMBER, [1.0, 2.0], key="rate", name="Rate_{n}"),
        GridColumn(
            "Thrice", Kind.NUMBER, [live("2*{rate}+Rate_{n}", v) for v in (3.0, 6.0)], name="Thrice_{n}"
        ),
    ]
    content = written(Grid("T", columns, across))
    assert named(opened(content, formulas=True), "Thrice_2").value == formula
    assert named(opened(content), "Thrice_2").value == 6


def test_the_recalculation_notices_a_wrong_stored_result():
    with pytest.raises(AssertionError, match="stored 5"):
        assert_recalculates(written(Grid("T", [GridColumn("Sum", Kind.NUMBER, [live("2+2", 5.0)])])))


def test_a_log_chart_is_bound_to_cells_and_leaves_out_what_it_cannot_draw():
    x, y = np.array([2e6, 3e6, 9e6]), np.array([0.5, 0.02, 0.0])
    series = (Points("=Claims", x, y), Line("Fit", x, y), Band("Band", x, y / 2, y * 2), Marker("Cut", 2.5e6))
    content = written(
        Plot("Tail", Axis("Claim", Kind.MONEY, True), Axis("Chance", Kind.PERCENT, True), series)
    )
    xml = chart_xml(content)
    assert (xml.count("<c:ser>"), xml.count("<c:logBase"), xml.count("<c:f>")) == (4, 2, 8)
    assert "Claim (EUR), log scale" in xml
    assert [c.value for c in cells_under(opened(content)[CHART_DATA], "=Claims: Chance", 3)] == [
        0.5,
        0.02,
        None,
    ]


def test_bars_by_year_are_columns_and_floating_bars_are_outlines():
    years, loss = np.array([2001.0, 2002.0]), np.array([5.0, 7.0])
    axes = Axis("Year", Kind.YEAR), Axis("Loss", Kind.MONEY)
    columns = chart_xml(written(Plot("Losses", *axes, (Bars("Loss", years, loss), Marker("Mean", 6, "y")))))
    assert "<c:barChart>" in columns
    assert "<c:lineChart>" in columns
    assert "<c:scatterChart>" in chart_xml(
        written(Plot("Tower", *axes, (Bars("L", years, loss, base=loss / 2),)))
    )


def test_a_plot_without_points_says_so():
    empty = Plot(
        "Tail", Axis("X", Kind.MONEY), Axis("Y", Kind.MONEY), (Points("P", np.array([]), np.array([])),)
    )
    assert "nothing to plot" in texts(opened(written(empty))["Sheet"])
