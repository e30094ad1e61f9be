"""How each kind of figure reads as text. The machine's locale plays no part."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from enum import Enum

import numpy as np


class Kind(Enum):
    TEXT = "text"
    MONEY = "money"
    COUNT = "count"
    YEAR = "year"
    DATE = "date"
    PARAMETER = "parameter"
    NUMBER = "number"
    PERCENT = "percent"
    PROBABILITY = "probability"
    FLAG = "flag"


@dataclass(frozen=True)
class Missing:
    """A figure that does not exist, shown as its reason: never as NaN or 0."""

    reason: str


Cell = float | int | str | bool | date | Missing | None
"""None and NaN are an empty cell."""

_SUFFIXES = ((1e9, "bn"), (1e6, "m"), (1e3, "k"))


def money_decimals(values: Iterable[float]) -> int:
    """Decimals for a column of money: none, unless the amounts are small, as they are in millions."""
    largest = max((abs(value) for value in values if math.isfinite(value)), default=0.0)
    if largest == 0 or largest >= 10_000:
        return 0
    return max(2, min(8, 2 - math.floor(math.log10(largest))))


def money(value: float, decimals: int | None = None) -> str:
    """1,890,901"""
    if math.isinf(value):
        return "infinite"
    if decimals is None:
        decimals = 0 if value == round(value) else money_decimals([value])
    if 0 < value < 0.5 * 10.0**-decimals:
        return f"<{10.0**-decimals:.{decimals}f}"
    return f"{value:z,.{decimals}f}"


def short_money(value: float, digits: int = 3) -> str:
    """2.5m, for axes and sentences."""
    if math.isinf(value):
        return "infinite"
    rounded = float(f"{value:.{digits}g}")
    if abs(rounded) >= 1e13:
        return f"{rounded:.{digits}g}"
    size, suffix = next(((size, suffix) for size, suffix in _SUFFIXES if abs(rounded) >= size), (1.0, ""))
    return plain(rounded / size, digits) + suffix


def plain(value: float, digits: int = 12) -> str:
    """Up to `digits` significant digits, with no exponent and no trailing zero."""
    return np.format_float_positional(value + 0.0, precision=digits, fractional=False, trim="-")


def parameter(value: float) -> str:
    """0.631"""
    if 0.0001 <= abs(value) < 0.001:
        return f"{value:.6f}"
    if value != 0 and not 0.001 <= abs(value) < 1e12:
        return f"{value:.3e}"
    return f"{value:z,.3f}" if abs(value) < 10_000 else f"{value:,.0f}"


def percent(value: float) -> str:
    """0.50%"""
    return f"{value:.1e}" if 0 < abs(value) < 1e-4 else f"{value:z,.2%}"


def probability(value: float) -> str:
    """0.50% (1 in 200)"""
    return f"{percent(value)} (1 in {1 / value:,.0f})" if 1e-7 <= value <= 0.1 else percent(value)


def text_of(cell: Cell, kind: Kind, decimals: int | None = None) -> str:
    """A cell as a table shows it. `decimals` keeps a column of money aligned."""
    if cell is None or isinstance(cell, str):
        return cell or ""
    if isinstance(cell, Missing):
        return cell.reason
    if isinstance(cell, date):
        return cell.isoformat()
    if math.isnan(cell):
        return ""
    if math.isinf(cell):
        return "infinite" if cell > 0 else "minus infinite"
    match kind:
        case Kind.MONEY:
            return money(cell, decimals)
        case Kind.COUNT:
            return f"{cell:,.0f}"
        case Kind.YEAR:
            return f"{cell:.0f}"
        case Kind.PARAMETER:
            return parameter(cell)
        case Kind.NUMBER:
            return f"{cell:.1e}" if 0 < abs(cell) < 0.005 or abs(cell) >= 1e12 else f"{cell:z,.2f}"
        case Kind.PERCENT:
            return percent(cell)
        case Kind.PROBABILITY:
            return probability(cell)
        case Kind.FLAG:
            return "yes" if cell else "no"
        case _:
            return plain(cell)


def counted(count: int, noun: str) -> str:
    """1 claim, 371 claims"""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def in_unit(title: str, unit: str) -> str:
    """Capital (EUR), or Capital where no currency is stated."""
    return f"{title} ({unit})" if unit else title
