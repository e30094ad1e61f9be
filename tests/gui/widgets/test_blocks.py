import pytest
from hypothesis import given
from hypothesis import strategies as st
from PySide6.QtCore import QLocale

from gui.widgets.blocks import copied, read_block, write_block


@pytest.mark.parametrize("text", ["=1+1", "+A1", "-2+3", "@SUM(A1)", " =A1"])
def test_text_never_becomes_a_formula(text):
    assert copied(text) == "'" + text


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_numbers_keep_every_digit(value):
    assert float(copied(value).replace(QLocale().decimalPoint(), ".")) == value


@given(st.lists(st.lists(st.text('a=-1"\t\n ').map(str.strip), min_size=1), min_size=1))
def test_a_block_reads_back(rows):
    assert read_block(write_block(rows)) == rows


def test_excel_line_ends_gaps_and_stray_quotes():
    assert read_block("1\r\n\r\n3\r\n") == [["1"], [""], ["3"]]
    assert read_block('"open\tb\nc\td') == [['"open', "b"], ["c", "d"]]
