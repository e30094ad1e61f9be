"""Amounts in cells, including those typed as text in any country's style."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.claims.importer import cells as kind
from engine.claims.importer.cells import Cells, slices
from engine.claims.importer.words import CURRENCIES, SUFFIXES, WORDS
from engine.core.arrays import BoolArray, FloatArray
from engine.core.progress import Progress, silent
from engine.core.typed import tidy

READ, BLANK, UNREADABLE, FORMULA, ERROR = range(5)
"""States of an amount. Where columns are added, the highest fault is the row's."""

ERROR_TEXT = re.compile(r"#(?:N/A|NV|[A-ZÀ-Ü¡¿/0_]{3,}[!?])", re.IGNORECASE)
_PLAIN = re.compile(r"-?[0-9]{1,18}(\.(?:[0-9]{1,2}|[0-9]{4,}))?")
_SYMBOLS = re.compile(r"us\$|[€£$]|[a-z]+")
_FIGURE = re.compile(r"([^0-9.,]*)([0-9.,](?:[0-9., ']*[0-9])?)(?:e([+-]?[0-9]{1,2}))?(?:[.,]-+)?([^0-9]*)")
_DOUBTFUL = re.compile(r"(?!0[.,])[0-9]{1,3}[.,][0-9]{3}")
_WHOLE = re.compile(r"[0-9]*|[0-9]{1,3}(?:[., '][0-9]{2,3})*[., '][0-9]{3}")
_SIGNS = {"": 1, "+": 1, "-": -1, "()": -1}
_LARGEST = 1e30


class Number(NamedTuple):
    """A text's value under each decimal mark; they differ only if it is doubtful.

    `mark` is the decimal mark that the text proves. `scaled` says that a suffix gave it its own unit.
    """

    with_point: float
    with_comma: float
    mark: str = ""
    scaled: bool = False
    currency: str = ""


def _digits(text: str) -> tuple[str, str] | None:
    """The digits with a decimal point and no grouping, and the decimal mark that they prove."""
    marks = [mark for mark in text if mark in ".,"]
    whole, fraction, proved = text, "", ""
    if marks and marks.count(marks[-1]) == 1:
        proved = marks[-1]
        whole, fraction = text.split(proved)
    elif len(set(marks)) > 1:
        return None
    elif marks:
        proved = "," if marks[0] == "." else "."
    if not _WHOLE.fullmatch(whole) or not (fraction.isdigit() or (whole and not fraction)):
        return None
    return f"{re.sub('[^0-9]', '', whole)}.{fraction}0", proved


def _affixes(before: str, after: str) -> tuple[int, float | None, str] | None:
    """The sign, the suffix's multiplier and the currency that surround a figure."""
    sign = _SIGNS.get(re.sub(r"[ .]", "", _SYMBOLS.sub("", f"{before} {after}")))
    scale, currencies = None, []
    for word in _SYMBOLS.findall(before):
        if word not in CURRENCIES:
            return None
        currencies.append(word)
    for word in _SYMBOLS.findall(after):
        suffix = next((s for s in SUFFIXES if word == s or word.removeprefix(s) in CURRENCIES), "")
        if word in CURRENCIES:
            currencies.append(word)
        elif word[0] == "t" and word[1:] in CURRENCIES and scale is None:
            scale = 1e3
            currencies.append(word[1:])
        elif suffix and scale is None:
            scale = SUFFIXES[suffix]
            currencies += [word.removeprefix(suffix)] if word != suffix else []
        else:
            return None
    return None if sign is None else (sign, scale, CURRENCIES[max(currencies, key=len)] if currencies else "")


def read_number(text: str) -> Number | None:
    if plain := _PLAIN.fullmatch(text):
        return Number(float(text), float(text), "." if plain[1] else "")
    text = tidy(text).replace("—", "-").removeprefix("'")
    if WORDS["nil"].fullmatch(text):
        return Number(0.0, 0.0)
    match = _FIGURE.fullmatch(text)
    if match is None:
        dash = _affixes(text, "") if "-" in text else None
        return Number(0.0, 0.0, currency=dash[2]) if dash else None
    before, figure, power, after = match.groups()
    affixes, digits = _affixes(before, after), _digits(figure)
    if affixes is None or digits is None:
        return None
    sign, scale, currency = affixes
    # One correctly rounded conversion, so that 1.1m is exactly 1,100,000.
    exponent = int(power or 0) + round(np.log10(scale or 1.0))
    value = sign * float(f"{digits[0]}e{exponent}")
    if abs(value) > _LARGEST:
        return None
    if power or not _DOUBTFUL.fullmatch(figure):
        return Number(value, value, digits[1], scale is not None, currency)
    grouped = sign * float(f"{digits[0]}e{exponent + 3}")
    with_point, with_comma = (value, grouped) if "." in figure else (grouped, value)
    return Number(with_point, with_comma, "", scale is not None, currency)


@dataclass(frozen=True, eq=False)
class Numbers:
    """A column of `Number`s, 0 where the state is not `READ`. `marks` are the decimal marks proved."""

    states: NDArray[np.uint8]
    with_point: FloatArray
    with_comma: FloatArray
    scaled: BoolArray
    currencies: NDArray[np.str_]
    marks: frozenset[str]

    @property
    def doubtful(self) -> BoolArray:
        return np.not_equal(self.with_point, self.with_comma)


def read_numbers(cells: Cells, progress: Progress = silent) -> Numbers:
    states = np.full(len(cells), UNREADABLE, np.uint8)
    for cell_kind, state in (
        (kind.BLANK, BLANK), (kind.NUMBER, READ), (kind.ERROR, ERROR), (kind.FORMULA, FORMULA),
    ):  # fmt: skip
        states[cells.kinds == cell_kind] = state
    with_point = np.where(cells.kinds == kind.NUMBER, cells.numbers, 0.0)
    with_comma = with_point.copy()
    scaled, currencies = np.zeros(len(cells), bool), np.zeros(len(cells), "U3")
    marks: set[str] = set()
    for part in slices(len(cells), progress):
        places = part.start + np.flatnonzero(cells.kinds[part] == kind.TEXT)
        texts = cells.texts[places].tolist()
        if all(map(_PLAIN.fullmatch, texts)):
            states[places] = READ
            with_point[places] = with_comma[places] = list(map(float, texts))
            marks.update("." if "." in "".join(texts) else "")
            continue
        for count, (place, text) in enumerate(zip(places.tolist(), texts, strict=True)):
            if count % 1024 == 1023:
                progress(place / len(cells))
            if number := read_number(text):
                states[place] = READ
                with_point[place], with_comma[place], mark, scaled[place], currencies[place] = number
                marks.update(mark)
            elif ERROR_TEXT.fullmatch(text):
                states[place] = ERROR
    return Numbers(states, with_point, with_comma, scaled, currencies, frozenset(marks))


def mostly_numbers(kinds: Iterable[int], texts: Iterable[str]) -> bool:
    """Errors and formulas without a result count as numbers: that is what they were meant to be."""
    votes = [
        bool(read_number(text) or ERROR_TEXT.fullmatch(text)) if cell == kind.TEXT else cell != kind.DATE
        for cell, text in zip(kinds, texts, strict=True)
    ]
    return bool(votes) and 2 * sum(votes) >= len(votes)
