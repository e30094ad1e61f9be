"""The vocabulary of `resources/headings.toml`, and the units and currencies that a heading names."""

import re
import tomllib
import unicodedata
from collections.abc import Iterable
from importlib.resources import files

_DATA = tomllib.loads(files("resources").joinpath("headings.toml").read_text(encoding="utf-8"))
_ACCENTS = re.compile("[\u0300-\u036f]")
_PUNCTUATION = re.compile(r"[\W_]+")


def unaccented(text: str) -> str:
    return (
        text.lower() if text.isascii() else _ACCENTS.sub("", unicodedata.normalize("NFKD", text)).casefold()
    )


def fold(text: str) -> str:
    """Lower-case words with single spaces: no accents, no punctuation, and "no" for #."""
    return _PUNCTUATION.sub(" ", unaccented(text).replace("#", " no ")).strip()


def _either(words: Iterable[str]) -> str:
    return "|".join(re.escape(word).replace(r"\*", "[a-z]*") for word in sorted(words, key=len, reverse=True))


def _whole(words: Iterable[str]) -> re.Pattern[str]:
    return re.compile(rf"\b(?:{_either(words)})\b")


ROLE_WORDS = {role: _whole(words) for role, words in _DATA["roles"].items()}
WORDS = {name: _whole(words) for name, words in _DATA["words"].items()}
SIDE_WORDS = {name: _whole(words) for name, words in _DATA["side_sheets"].items()}
LAYER_WORDS = {term: _whole(words) for term, words in _DATA["layer_terms"].items()}
TOTAL_STEMS: tuple[str, ...] = tuple(word.strip("*") for word in _DATA["words"]["total"])
SUFFIXES: dict[str, float] = _DATA["suffixes"]


def _months() -> dict[str, int]:
    fits: dict[str, set[int]] = {}
    for month, names in _DATA["months"].items():
        for name in names:
            for end in range(3, len(name) + 1):
                fits.setdefault(name[:end], set()).add(int(month))
    return {start: months.pop() for start, months in fits.items() if len(months) == 1}


MONTHS = _months()

_MONEY = _DATA["currencies"]
_IN_CAPITALS: list[str] = _MONEY["codes_in_capitals"].split()
_IN_PROSE: dict[str, str] = {code.lower(): code for code in _MONEY["codes"].split()} | _MONEY["names"]
CURRENCIES = _IN_PROSE | {code.lower(): code for code in _IN_CAPITALS + _MONEY["codes_in_cells"].split()}
"""ISO codes by their lower-case spellings and symbols."""

_UNITS = {float(size): re.compile(_either(words)) for size, words in _DATA["units"].items()}
_UNIT = "|".join(pattern.pattern for pattern in _UNITS.values())
_CURRENCY = _either(_IN_PROSE)
_NAMED_CURRENCY = re.compile(
    rf"(?<![a-z])(?:{_UNIT}|t)?({_CURRENCY})(?:{_UNIT})?(?![a-z])|([€£$])",
)
_NAMED_UNIT = re.compile(
    rf"(?<![a-z0-9])(?:(?:{_CURRENCY})?(?P<unit>{_UNIT})(?:{_CURRENCY})?"
    rf"|t(?:{_CURRENCY})|in 1[ .,']?000(?![ .,']?\d))"
    r"(?![a-z0-9&])"
)
_ENDS_IN_FIGURE = re.compile(r"\d(?:[.,'’]|\s*)$")
_ENDS_IN_YEAR = re.compile(r"(?<!\d)(?:19|20)\d\d\s+$")
_ENDS_IN_THRESHOLD = re.compile(rf"{WORDS['threshold'].pattern} (?:[a-z]{{3}} )?\d+$")
_INITIAL = re.compile(rf"[km]\.\s*(?!{_CURRENCY})[a-z]")


def heading_roles(heading: str) -> list[str]:
    """Every role that the heading's words suggest, the strongest first."""
    words = WORDS["not_date"].sub(" ", fold(heading))
    roles = [role for role, pattern in ROLE_WORDS.items() if pattern.search(words)]
    valuation = WORDS["valuation"].search(words)
    if "date" in roles:
        return ["valuation" if valuation else "other_date" if WORDS["other_date"].search(words) else "date"]
    return [*roles, "valuation"] if valuation else roles


def named_currency(text: str) -> str | None:
    """A code outranks a symbol, since $ is also the sign of CAD and AUD."""
    found = [match[1] or match[2] for match in _NAMED_CURRENCY.finditer(unaccented(text))]
    found += [word.lower() for word in re.findall(r"\b[A-Z]{3}\b", text) if word in _IN_CAPITALS]
    return CURRENCIES[min(found, key=lambda name: len(name) == 1)] if found else None


def named_unit(text: str) -> float | None:
    """1000 for "in TEUR". After a figure the word belongs to a threshold, as in "above 1 million"."""
    text = unaccented(text)
    for match in _NAMED_UNIT.finditer(text):
        before = text[: match.start()]
        # "Claims 2019 k€" names a unit, but "above 2000 k€" does not.
        after_year = _ENDS_IN_YEAR.search(before) and not _ENDS_IN_THRESHOLD.search(fold(before))
        if _ENDS_IN_FIGURE.search(before) and not after_year:
            continue
        if not _INITIAL.match(text, match.start()):
            return next(size for size, words in _UNITS.items() if words.fullmatch(match["unit"] or "k"))
    return None
