"""Round values along an axis, as many as have room for their labels."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import count, pairwise

from engine.core.formats import Kind, plain, short_money
from gui.widgets.plot.scale import LARGEST_DECADE, Scale

_WHOLE_KINDS = (Kind.COUNT, Kind.YEAR)
_DIGITS = 10
# Leading digits to mark in each decade, and the most decades for which each set is tried.
_LEADS = (((1, 2, 3, 5, 7), 1.2), ((1, 2, 3, 5), 1.5), ((1, 2, 5), 4), ((1, 3), 4))
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


@dataclass(frozen=True)
class Tick:
    fraction: float
    text: str


def ticks(scale: Scale, pixels: float, room: Callable[[str], float]) -> list[Tick]:
    """The densest round ticks that fit. `room` is the length that a label needs, its gap included."""
    most = max(pixels / room("0"), 1.0)
    if categories := scale.axis.categories:
        strides = range(max(1, int(scale.width / most)), len(categories) + 1)
        return _first_to_fit(scale, (range(0, len(categories), stride) for stride in strides), pixels, room)
    even = (
        []
        if scale.axis.log and scale.width >= 1
        else _first_to_fit(scale, _even_steps(scale, most), pixels, room)
    )
    by_decade = _first_to_fit(scale, _decade_steps(scale), pixels, room) if scale.axis.log else []
    # Within a decade, even steps crowd together at the top, and so may leave fewer ticks.
    return max(even, by_decade, key=len)


def _first_to_fit(
    scale: Scale, candidates: Iterable[Sequence[float]], pixels: float, room: Callable[[str], float]
) -> list[Tick]:
    for values in candidates:
        fractions = scale.fractions(values).tolist()
        shown = [(at, value) for at, value in zip(fractions, values, strict=True) if -1e-9 <= at <= 1 + 1e-9]
        texts = _texts(scale, [value for _, value in shown])
        found = [Tick(at, text) for (at, _), text in zip(shown, texts, strict=True)]
        if all(
            (after.fraction - before.fraction) * pixels >= (room(before.text) + room(after.text)) / 2
            for before, after in pairwise(found)
        ):
            return found
    return []


def _decade_steps(scale: Scale) -> Iterator[Sequence[float]]:
    """Sets of values for a log axis, from dense to sparse."""
    low, high = max(scale.low, -LARGEST_DECADE), min(scale.high, LARGEST_DECADE)
    decades = range(math.floor(low), math.floor(high) + 1)
    for leads, widest in _LEADS:
        if scale.width < widest:
            yield [lead * 10.0**decade for decade in decades for lead in leads]
    for stride in (1, 2, 3, 5, 10, 20, 50, 100, 1000):
        yield [10.0**decade for decade in decades if decade % stride == 0]


def _even_steps(scale: Scale, most: float) -> Iterator[Sequence[float]]:
    low, high = scale.value_at(0), scale.value_at(1)
    smallest = max((high - low) / min(most, 12), 1.0 if scale.axis.kind in _WHOLE_KINDS else 1e-300)
    for step in _round_steps(smallest):
        yield [index * step for index in range(math.floor(low / step), math.ceil(high / step) + 1)]


def _round_steps(smallest: float) -> Iterator[float]:
    for decade in count(math.floor(math.log10(smallest))):
        yield from (step for lead in (1, 2, 5) if (step := lead * 10.0**decade) >= smallest)


def _texts(scale: Scale, values: Sequence[float]) -> list[str]:
    """One notation for the whole axis."""
    kind = scale.axis.kind
    if scale.axis.categories:
        return [scale.axis.categories[int(value)] for value in values]
    if kind is Kind.YEAR:
        return [f"{value:.0f}" for value in values]
    sizes = [abs(value) for value in values if value] or [1.0]
    is_share = kind in (Kind.PERCENT, Kind.PROBABILITY)
    if min(sizes) < 0.99e-6 or max(sizes) >= (1e4 if is_share else 1e13):
        return [_scientific(value) for value in values]
    if is_share:
        return [f"{text}%" for text in _decimals([100 * value for value in values], not scale.axis.log)]
    if max(sizes) >= (1000 if kind is Kind.MONEY else 100_000):
        return [short_money(value, _DIGITS) for value in values]
    return _decimals(values, not scale.axis.log)


def _decimals(values: Sequence[float], aligned: bool) -> list[str]:
    places = [len(plain(value, _DIGITS).partition(".")[2]) for value in values]
    return [
        f"{value:z,.{max(places) if aligned else own}f}" for value, own in zip(values, places, strict=True)
    ]


def _scientific(value: float) -> str:
    if value in (0, 1):
        return plain(value)
    digits, _, exponent = f"{value:.{_DIGITS - 1}e}".partition("e")
    lead, power = plain(float(digits)), "10" + str(int(exponent)).translate(_SUPERSCRIPTS)
    return power if lead == "1" else f"{lead}×{power}"
