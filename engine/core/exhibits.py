"""Results as plain data. One Qt view and one Excel writer draw them all."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum
from typing import Any, Literal

import numpy as np

from engine.core.arrays import FloatArray
from engine.core.formats import Cell, Kind
from engine.core.notices import Notice


@dataclass(frozen=True, eq=False)
class Column:
    """Raw values of one kind. Long columns stay arrays; `cell` gives plain Python values either way."""

    heading: str
    kind: Kind
    values: Sequence[Cell] | np.ndarray[Any, Any]
    help: str = ""
    strong: bool = False

    def cell(self, row: int) -> Cell:
        value = self.values[row]
        plain: Cell = value.item() if isinstance(value, np.generic) else value
        return plain


@dataclass(frozen=True, eq=False)
class Table:
    """With `across`, each column is drawn as a row, and the first one gives the headings."""

    title: str
    columns: tuple[Column, ...]
    across: bool = False
    note: str = ""
    notices: tuple[Notice, ...] = ()

    def __len__(self) -> int:
        return len(self.columns[0].values) if self.columns else 0

    def column(self, heading: str) -> Column:
        return {column.heading: column for column in self.columns}[heading]


class Role(Enum):
    """What a series is; the theme decides how that looks."""

    OBSERVED = "observed"
    FITTED = "fitted"
    REFERENCE = "reference"


@dataclass(frozen=True)
class Axis:
    """With `categories`, values 0, 1, ... are labelled by them. `span` is the range first shown."""

    title: str
    kind: Kind
    log: bool = False
    categories: tuple[str, ...] = ()
    span: tuple[float, float] | None = None


@dataclass(frozen=True, eq=False)
class Points:
    """`labels` name each point on hover. Fitted series of one `slot` share a colour and dash everywhere."""

    name: str
    x: FloatArray
    y: FloatArray
    role: Role = Role.OBSERVED
    slot: int = 0
    labels: Sequence[str] = ()


@dataclass(frozen=True, eq=False)
class Line:
    """NaN is a gap. A `jagged` line is drawn thin, since wide ones are slow to paint."""

    name: str
    x: FloatArray
    y: FloatArray
    role: Role = Role.FITTED
    slot: int = 0
    jagged: bool = False


@dataclass(frozen=True, eq=False)
class Band:
    name: str
    x: FloatArray
    low: FloatArray
    high: FloatArray
    role: Role = Role.FITTED
    slot: int = 0


@dataclass(frozen=True, eq=False)
class Bars:
    """Bars centred on `x`, from `base` (0 if absent) to `y`. If `horizontal`, `x` runs upwards."""

    name: str
    x: FloatArray
    y: FloatArray
    width: float = 0.8
    base: FloatArray | None = None
    role: Role = Role.OBSERVED
    slot: int = 0
    horizontal: bool = False


@dataclass(frozen=True)
class Marker:
    """A line across the plot at one value of an axis. With a `handle`, the user can drag it."""

    name: str
    value: float
    axis: Literal["x", "y"] = "x"
    handle: str = ""


Series = Points | Line | Band | Bars | Marker


@dataclass(frozen=True, eq=False)
class Plot:
    """`help` says what to look for. Series are thinned already: a view draws every point."""

    title: str
    x: Axis
    y: Axis
    series: tuple[Series, ...]
    help: str = ""
    notices: tuple[Notice, ...] = ()


@dataclass(frozen=True)
class Figure:
    """A headline figure; `detail` is its interval, unit or basis."""

    caption: str
    value: Cell
    kind: Kind
    detail: str = ""


@dataclass(frozen=True)
class Headline:
    figures: tuple[Figure, ...]
    notices: tuple[Notice, ...] = ()


Exhibit = Table | Plot | Headline
