"""What is typed or pasted about a model: parameters, options and tables of bands."""

import math
import re
from collections.abc import Sequence

from engine.core.formats import Kind, plain
from engine.core.notices import Refusal, attempt
from engine.core.typed import amount_text, read_amount, read_count, read_number, tidy
from engine.distributions.family import Parameter

Numbers = float | tuple[float, ...]
Faults = dict[tuple[int, int], Refusal]

_OPEN_ENDS = ("inf", "unl", "unlimited", "∞")


def _items(text: str) -> list[str]:
    """A comma parts two items only before a space: "2,5m" is one amount."""
    return re.split(r";|,\s", text.strip().rstrip(";"))


def read_value(parameter: Parameter, title: str, text: str) -> Numbers:
    """A parameter of the law called `title`, checked against its domain."""
    read = read_amount if parameter.kind is Kind.MONEY else read_number
    value = tuple(map(read, _items(text))) if parameter.per_component else read(text)
    return parameter.checked(value, title)


def value_text(kind: Kind, value: Numbers) -> str:
    write = amount_text if kind is Kind.MONEY else plain
    return "; ".join(map(write, value if isinstance(value, tuple) else (value,)))


def read_positive(text: str) -> float:
    if (number := read_number(text)) <= 0:
        raise Refusal("typed.positive", "Type a number above 0.")
    return number


def read_floor(text: str) -> float:
    if (amount := read_amount(text)) < 0:
        raise Refusal("typed.negative", "Type an amount of 0 or more.")
    return amount


def read_components(text: str) -> int:
    if (count := read_count(text)) < 2:
        raise Refusal("typed.components", "A mixture has 2 components or more.")
    return count


def read_shapes(text: str) -> tuple[int, ...]:
    """Nothing typed is no shapes."""
    shapes = [read_count(item) for item in re.split(r"[;,\s]+", text) if item]
    if 0 in shapes or len(set(shapes)) < len(shapes):
        raise Refusal("typed.shapes", "Type different whole numbers from 1 up, such as 1; 6; 16.")
    return tuple(sorted(shapes))


def shapes_text(shapes: tuple[int, ...]) -> str:
    return "; ".join(map(str, shapes))


def read_range(text: str) -> tuple[float, float]:
    ends = re.split(r"\bto\b|;|,\s|\s-\s", text, flags=re.IGNORECASE)
    if len(ends) == 2:
        low, high = map(read_amount, ends)
        if 0 < low < high:
            return low, high
    raise Refusal("typed.range", "Type two amounts above 0, the smaller first, such as 1m to 2.5m.")


def range_text(ends: tuple[float, float]) -> str:
    return " to ".join(map(amount_text, ends))


def _read_top(text: str) -> float:
    return math.inf if not text.strip() or tidy(text).casefold() in _OPEN_ENDS else read_amount(text)


def read_bands(rows: Sequence[Sequence[str]]) -> tuple[tuple[float, ...], tuple[float, ...], Faults]:
    """Edges and counts from rows of (from, to, claims). With any fault, by row and cell, there are none."""
    edges: list[float] = []
    counts: list[float] = []
    faults: Faults = {}
    end: float | None = None
    for row, texts in enumerate(rows):
        if not any(text.strip() for text in texts):
            continue
        readers = (read_floor, _read_top, read_count)
        low, high, count = (attempt(read, text) for read, text in zip(readers, texts, strict=True))
        if end == math.inf:
            low = Refusal("bands.open", "Only the last band may be open: give the band above an end.")
        elif not isinstance(low, Refusal) and end is not None and low != end:
            low = Refusal("bands.gap", f"Start where the band above ends, at {amount_text(end)}.")
        if not (isinstance(low, Refusal) or isinstance(high, Refusal)) and high <= low:
            high = Refusal("bands.order", "A band must end above its start.")
        end = None if isinstance(high, Refusal) else high
        for cell, reading in enumerate((low, high, count)):
            if isinstance(reading, Refusal):
                faults[row, cell] = reading
        if not (isinstance(low, Refusal) or isinstance(high, Refusal) or isinstance(count, Refusal)):
            edges += [high] if edges else [low, high]
            counts.append(float(count))
    return ((), (), faults) if faults else (tuple(edges), tuple(counts), faults)


def band_rows(edges: Sequence[float], counts: Sequence[float]) -> list[list[str]]:
    return [
        [amount_text(low), "unl" if math.isinf(high) else amount_text(high), plain(count)]
        for low, high, count in zip(edges, edges[1:], counts, strict=False)
    ]
