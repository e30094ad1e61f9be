"""Figures as an analyst types them. Each reader returns a value, or refuses and says what to type."""

import math
import re
import unicodedata
from decimal import Decimal

from engine.core.formats import money, plain, short_money
from engine.core.notices import Refusal

_POWERS = {"": 0, "k": 3, "m": 6, "mn": 6, "mio": 6, "bn": 9}
_NUMBER = re.compile(
    r"(?P<sign>[+-]?) ?(?P<digits>[0-9.,][0-9., ']*?)(?:e(?P<power>[+-]?[0-9]{1,3}))? ?(?P<suffix>[a-z]*)"
)
_DOUBTFUL = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_YEARS = range(1900, 2101)


class Doubt(Refusal):
    """Text with more than one reading; `readings` are texts that each have just one."""

    def __init__(self, code: str, cause: str, field: str = "", readings: tuple[str, ...] = ()) -> None:
        super().__init__(code, cause, field)
        self.readings = readings


def tidy(text: str) -> str:
    """Lower case, with plain signs and single spaces."""
    text = unicodedata.normalize("NFKC", text).replace("−", "-").replace("–", "-").replace("’", "'")
    return " ".join(text.lower().split())


def _decimal_text(digits: str) -> str | None:
    """Digits with a decimal point and no grouping; None unless the groups are in threes."""
    marks = [mark for mark in digits if mark in ".,"]
    whole, fraction = digits, ""
    if marks and marks.count(marks[-1]) == 1:
        whole, fraction = digits.split(marks[-1])
    if not re.fullmatch(r"[0-9]*|[1-9][0-9]{0,2}([., '])[0-9]{3}(\1[0-9]{3})*", whole):
        return None
    if not re.fullmatch(r"[0-9]*", fraction) or not whole + fraction:
        return None
    return f"{re.sub(r'[^0-9]', '', whole) or 0}.{fraction or 0}"


def _read(text: str, example: str, *, doubtful_marks: str) -> float:
    match = _NUMBER.fullmatch(tidy(text))
    digits = _decimal_text(match["digits"].strip()) if match else None
    if match is None or digits is None or match["suffix"] not in _POWERS:
        what = f"'{text.strip()}' is not a number" if text.strip() else "The figure is missing"
        raise Refusal("typed.number", f"{what}: type it like {example}.")
    power = int(match["power"] or 0) + _POWERS[match["suffix"]]
    value = float(Decimal(match["sign"] + digits).scaleb(power))
    if abs(value) > 1e100:
        raise Refusal("typed.number", f"'{text.strip()}' is too large: check the exponent.")
    typed = match["digits"].strip()
    if _DOUBTFUL.fullmatch(typed) and typed[-4] in doubtful_marks and not match["power"]:
        small, large = (
            amount_text(value),
            amount_text(float(Decimal(match["sign"] + digits).scaleb(power + 3))),
        )
        raise Doubt(
            "typed.doubtful",
            f"'{text.strip()}' can be read in two ways: type {large} or {small}.",
            readings=(large, small),
        )
    return value


def read_amount(text: str) -> float:
    """2.5m, 2,5m, 2500k, 2 500 000, 2,500,000 or 2.5e6. A lone mark before three digits is a `Doubt`."""
    return _read(text, "2.5m, 2500k or 2,500,000", doubtful_marks=".,")


def amount_text(value: float) -> str:
    """The shortest natural text that `read_amount` reads back as the same amount, to 12 digits."""
    short = short_money(value, 3)
    if float(f"{value:.3g}") == value and abs(value) < 1e13:
        return short
    if value == round(value) and 1e6 <= abs(value) < 1e15:
        return money(value)
    text = plain(value)
    return text + "0" if _DOUBTFUL.fullmatch(text.lstrip("-")) else text


def read_number(text: str) -> float:
    """A parameter or factor. The program shows 1.234 with a decimal point, so only 1,234 is in doubt."""
    return _read(text, "1.5", doubtful_marks=",")


def read_count(text: str) -> int:
    value = _read(
        text.replace(",", " ") if _DOUBTFUL.fullmatch(text.strip()) else text, "100", doubtful_marks=""
    )
    if value < 0 or value != math.floor(value) or _DOUBTFUL.fullmatch(text.strip().replace(",", "")):
        raise Refusal("typed.count", f"'{text.strip()}' is not a count: type a whole number such as 100.")
    return int(value)


def read_percent(text: str) -> float:
    """3 and 3% are both 0.03. A bare figure under 1 is a `Doubt`."""
    bare = tidy(text).removesuffix("%")
    value = _read(bare, "3 or 3%", doubtful_marks="")
    if "%" not in tidy(text) and 0 < abs(value) < 1:
        large, small = percent_text(value), percent_text(value / 100)
        raise Doubt(
            "typed.doubtful", f"Does {bare} mean {large}? Type {large} or {small}.", readings=(large, small)
        )
    return float(Decimal(repr(value)).scaleb(-2))


def percent_text(value: float) -> str:
    return plain(value * 100) + "%"


def list_items(text: str) -> list[str]:
    """25; 50; 1,000, or with spaces between. A comma parts items only before a space."""
    return [item for item in re.split(r",?[;\s]+", text) if item]


def share_items(text: str) -> list[str]:
    """20% 30% 50%, or with commas or semicolons between."""
    return [item for item in re.split(r" ?; ?|, |(?<=%),| ", tidy(text).replace(" %", "%")) if item]


def read_year(text: str) -> int:
    if not re.fullmatch(r"[0-9]{4}", tidy(text)) or int(tidy(text)) not in _YEARS:
        raise Refusal("typed.year", f"'{text.strip()}' is not a year from 1900 to 2100: type it like 2024.")
    return int(tidy(text))


def read_years(text: str) -> tuple[int, int]:
    """1988-2000, or one year."""
    ends = re.split(r" ?(?:-|to|\.\.) ?", tidy(text))
    if len(ends) > 2 or not all(ends):
        raise Refusal("typed.years", f"'{text.strip()}' is not a period: type it like 1988-2000.")
    first, last = read_year(ends[0]), read_year(ends[-1])
    if first > last:
        raise Refusal("typed.years", f"The period ends before it starts: type {last}-{first}.")
    return first, last


def years_text(years: tuple[int, int]) -> str:
    return str(years[0]) if years[0] == years[1] else f"{years[0]}-{years[1]}"
