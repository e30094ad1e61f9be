import openpyxl
import pytest

from engine.claims.importer import open_book, read_listing
from engine.claims.listing import ImportChoices


@pytest.fixture
def text_book(tmp_path):
    def make(text, encoding="utf-8"):
        path = tmp_path / "claims.csv"
        path.write_bytes(text.encode(encoding))
        return open_book(path)

    return make


@pytest.fixture
def read_text(text_book):
    return lambda text, **choices: read_listing(text_book(text), ImportChoices(**choices))


@pytest.fixture
def excel_book(tmp_path):
    def make(sheets, edit=None):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
        if edit:
            edit(book)
        book.save(tmp_path / "claims.xlsx")
        return open_book(tmp_path / "claims.xlsx")

    return make
