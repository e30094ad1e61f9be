"""Tables whose cells may be inputs and live formulas, with defined names."""

from collections.abc import Sequence
from dataclasses import dataclass

from engine.core.exhibits import Table
from engine.core.formats import Cell, Kind, money_decimals
from engine.report.cells import Entry, entry_of


@dataclass(frozen=True, eq=False)
class GridColumn:
    """One quantity, with a cell for each record.

    In a formula, `{key}` is the same record's cell in the column with that `key`, `{key:all}` is that whole
    column, and `{n}` is the record's number, from 1. A `name` with `{n}` defines a name for each cell
    ("Limit_{n}"); one without names the column. `total` is written after the last record.
    """

    heading: str
    kind: Kind
    cells: Sequence[Cell | Entry]
    key: str = ""
    name: str = ""
    strong: bool = False
    total: Cell | Entry = None
    total_name: str = ""
    kinds: Sequence[Kind] = ()
    """Each record's own kind, where a column mixes them."""

    def entries(self) -> list[Entry]:
        return [entry_of(cell, self.kind) for cell in self.cells]

    def amounts(self) -> list[float]:
        values = (cell.value if isinstance(cell, Entry) else cell for cell in self.cells)
        has_money = Kind.MONEY in (self.kind, *self.kinds)
        return [value for value in values if isinstance(value, int | float)] if has_money else []


@dataclass(frozen=True, eq=False)
class Grid:
    """With `across`, each column is drawn as a row, and the first one gives the headings."""

    title: str
    columns: Sequence[GridColumn]
    across: bool = False
    note: str = ""

    def __len__(self) -> int:
        return len(self.columns[0].cells) if self.columns else 0

    def decimals(self) -> int:
        """One number of decimals for all the money of a table."""
        return money_decimals(amount for column in self.columns for amount in column.amounts())


def grid_of(table: Table) -> Grid:
    """An exhibit's table, as values."""
    columns = [
        GridColumn(c.heading, c.kind, [c.cell(row) for row in range(len(table))], strong=c.strong)
        for c in table.columns
    ]
    return Grid(table.title, columns, table.across, table.note)


def with_unit(heading: str, kind: Kind, unit: str) -> str:
    return f"{heading} ({unit})" if kind is Kind.MONEY and unit and unit not in heading else heading
