"""Layers as the market writes them: 5m xs 2m, 1 free + 2@50%. Each `_text` is its reader's inverse."""

import math
import re
from collections.abc import Callable
from dataclasses import replace
from itertools import groupby
from typing import Any, NamedTuple, TypeVar, cast

from engine.core.formats import counted, money, short_money
from engine.core.notices import Refusal
from engine.core.typed import Doubt, amount_text, percent_text, read_amount, read_percent, share_items, tidy
from engine.pricing.layer import Layer, Selection
from engine.pricing.settlement import LONGEST_PATTERN, ClauseKind, IndexClause, check_pattern

T = TypeVar("T")

MOST_REINSTATEMENTS = 100

_UNLIMITED = r"(?:unlimited|unltd|unl|inf)\.?"
_NONE = ("0", "nil", "none")
_EXCESS = re.compile(r" ?(?:(?:in )?excess|xs|x/s|x|×) ?(?:of)? ?")
_SUFFIX = re.compile(r"[a-z]+$")
_GROUP = re.compile(
    rf"(?P<count>{_UNLIMITED}|-?[0-9]+(?:\.[0-9]+)?) ?"
    r"(?:(?:@ ?)?free|(?:@|at) ?(?P<rate>-?[0-9]+(?:\.[0-9]+|,[0-9]+(?= ?%))? ?%?))"
    r"(?: ?(?:[,+;]|and) ?(?=.)| |$)"
)
_REINSTATEMENTS_START = re.compile(
    rf"(?:,? |(?<=[a-z]),)(?=(?:{_UNLIMITED}|-?[0-9.]+) ?(?:@|at|free)|(?:nil|none|{_UNLIMITED})$)"
    r"|(?<=[a-z]),? (?=[0-9]+$)|,? (?=0$)"
)
_KEYWORD = re.compile(r",? (aad|aal|share|index|quote) ?")
_CLAUSE = re.compile(r"(full|franchise|severe) ?(.*)")


class Cover(NamedTuple):
    limit: float
    retention: float


class Reinstatements(NamedTuple):
    """As in `Layer`: the price of each, or None for any number at `unlimited_rate`."""

    rates: tuple[float, ...] | None = None
    unlimited_rate: float = 0.0


def _read_part(read: Callable[[str], T], part: str, before: str, after: str) -> T:
    """Reads a part of a longer text, so that a doubt offers readings of the whole."""
    try:
        return read(part)
    except Doubt as doubt:
        readings = tuple(before + reading + after for reading in doubt.readings)
        raise Doubt(doubt.code, doubt.cause, doubt.field, readings) from None


def read_cover(text: str) -> Cover:
    """5m xs 2m, 5m x 2m, 5m xs of 2m or unl xs 10m. A suffix is never borrowed silently."""
    parts = _EXCESS.split(tidy(text))
    if len(parts) != 2 or not all(parts):
        what = f"'{text.strip()}' needs a limit and an attachment" if text.strip() else "The layer is missing"
        raise Refusal("terms.cover", f"{what}: type it like 5m xs 2m.", "cover")
    first, second = parts
    unlimited = re.fullmatch(_UNLIMITED, first)
    limit = math.inf if unlimited else _read_part(read_amount, first, "", f" xs {second}")
    retention = 0.0 if second == "nil" else _read_part(read_amount, second, f"{first} xs ", "")
    layer = Layer(limit, retention)
    for bare, value, other, size in ((first, limit, second, retention), (second, retention, first, limit)):
        suffix = _SUFFIX.search(other)
        if suffix and 0 < size < math.inf and 0 < value < 1000 and not re.search("[a-z]", bare):
            lent = f"{first}{suffix[0]} xs {second}" if bare is first else f"{first} xs {second}{suffix[0]}"
            literal = _in_full(layer)
            raise Doubt(
                "terms.suffix",
                f"Does '{text.strip()}' mean {lent}? Type {lent}, or {literal} if it does not.",
                "cover",
                (lent, literal),
            )
    return Cover(limit, retention)


def _in_full(layer: Layer) -> str:
    """Without suffixes, so that a small amount beside a large one raises no doubt."""
    limit, retention = (
        amount_text(value) if value < 1000 else f"{value:.12g}" for value in (layer.limit, layer.retention)
    )
    return f"{limit} xs {retention}"


def cover_text(layer: Layer) -> str:
    small, large = sorted((layer.limit, layer.retention))
    return _in_full(layer) if 0 < small < 1000 <= large < math.inf else layer.name


def read_reinstatements(text: str) -> Reinstatements:
    """1@100%; 1@0%, 2@50%; 1 free + 2@50%; 0 or nil; unl free (also an empty text); unl@100%."""
    typed = tidy(text)
    if not typed or re.fullmatch(_UNLIMITED, typed):
        return Reinstatements()
    if typed in _NONE:
        return Reinstatements(())
    if re.fullmatch(r"[1-9][0-9]?", typed):
        paid, free = f"{typed}@100%", f"{typed} free"
        cause = f"The price of the reinstatements is missing: type {paid} or {free}."
        raise Doubt("terms.reinstatements", cause, "reinstatements", (paid, free))
    rates: list[float] = []
    position = 0
    while position < len(typed):
        group = _GROUP.match(typed, position)
        if group is None:
            raise _unreadable(
                f"'{text.strip()}' cannot be read: type 2@100%, 1 free + 2@50%, nil or unl free."
            )
        rate = 0.0
        if group["rate"]:
            start, end = group.start("rate"), group.start("rate") + len(group["rate"].rstrip())
            rate = _read_part(read_percent, group["rate"], typed[:start], typed[end:])
        if rate < 0:
            raise _unreadable("A reinstatement cannot cost less than 0%: type it like 1@100% or 1 free.")
        if re.fullmatch(_UNLIMITED, group["count"]):
            if group.span() != (0, len(typed)):
                raise _unreadable("Unlimited reinstatements have one price: type unl free or unl@100% alone.")
            return Reinstatements(None, rate)
        count = float(group["count"])
        if len(rates) + count > MOST_REINSTATEMENTS:
            raise _unreadable(f"For over {MOST_REINSTATEMENTS} reinstatements, type unl free or unl@100%.")
        if count < 0 or count != math.floor(count):
            raise _unreadable(f"There cannot be {group['count']} reinstatements: type a whole number.")
        rates += [rate] * int(count)
        position = group.end()
    return Reinstatements(tuple(rates))


def _unreadable(cause: str) -> Refusal:
    return Refusal("terms.reinstatements", cause, "reinstatements")


def reinstatements_text(layer: Layer) -> str:
    def priced(count: int | str, rate: float) -> str:
        return f"{count}@{percent_text(rate)}" if rate else f"{count} free"

    if layer.reinstatements is None:
        return priced("unl", layer.unlimited_rate)
    return " + ".join(priced(len(list(run)), rate) for rate, run in groupby(layer.reinstatements)) or "nil"


def read_aggregate_deductible(text: str) -> float:
    return 0.0 if tidy(text) in ("", *_NONE) else read_amount(text)


def read_aggregate_limit(text: str) -> float | None:
    return None if re.fullmatch(f"|nil|none|{_UNLIMITED}", tidy(text)) else read_amount(text)


def _cover_and_reinstatements(text: str) -> tuple[str, str]:
    excess = _EXCESS.search(text)
    gap = _REINSTATEMENTS_START.search(text, excess.end()) if excess else None
    return (text[: gap.start()], text[gap.end() :]) if gap else (text, "")


def names_reinstatements(text: str) -> bool:
    """Whether a layer's text says anything about them, even "unl free"."""
    return bool(_cover_and_reinstatements(_KEYWORD.split(tidy(text))[0])[1])


def read_share(text: str) -> float:
    return read_percent(text) if tidy(text) else 1.0


def read_quote(text: str) -> float | None:
    return None if tidy(text) in ("", "nil", "none") else read_amount(text)


def read_index_clause(text: str) -> IndexClause | None:
    """none; full; franchise 10%; severe 10%."""
    if tidy(text) in ("", *_NONE):
        return None
    clause = _CLAUSE.fullmatch(tidy(text))
    if clause is None:
        cause = f"'{text.strip()}' is not an index clause: type none, full, franchise 10% or severe 10%."
        raise Refusal("terms.index_clause", cause, "index_clause")
    margin = _read_part(read_percent, clause[2], f"{clause[1]} ", "") if clause[2] else 0.0
    return IndexClause(cast(ClauseKind, clause[1]), margin)


def index_clause_text(clause: IndexClause | None) -> str:
    if clause is None:
        return "none"
    return f"{clause.kind} {percent_text(clause.margin)}" if clause.margin else clause.kind


def read_payment_pattern(text: str) -> tuple[float, ...]:
    """Each year's share from the treaty year on, as 20% 30% 50%; or 7 years, for one payment that late."""
    typed = tidy(text)
    if typed in ("", "at once", *_NONE):
        return ()
    if delay := re.fullmatch(r"(?:after )?([0-9]{1,4}) ?(?:y|years?)", typed):
        pattern = (0.0,) * min(int(delay[1]), LONGEST_PATTERN) + (1.0,)
    else:
        pattern = tuple(read_percent(share.removesuffix("%") + "%") for share in share_items(text))
    check_pattern(pattern)
    return pattern


def payment_pattern_text(pattern: tuple[float, ...]) -> str:
    if len(pattern) > 1 and not any(pattern[:-1]):
        return counted(len(pattern) - 1, "year")
    return " ".join(map(percent_text, pattern)) or "at once"


def payment_reading(pattern: tuple[float, ...]) -> str:
    if not pattern:
        return "Type 20% 30% 50% from the treaty year on, or 7 years."
    delay = sum(year * share for year, share in enumerate(pattern))
    return f"Paid {delay:.1f} years after the treaty year, on average."


def read_selection(text: str, reason: str) -> Selection | None:
    """An amount; a weight on the burning cost, with its % sign; or nothing, for the model's loss."""
    if tidy(text) in ("", "model"):
        return None
    if "%" in text:
        return Selection(reason.strip(), weight=read_percent(tidy(text).removesuffix("burning cost").strip()))
    amount = read_amount(text)
    if 0 < amount < 1 and not re.search("[a-z]", tidy(text)):
        weight, literal = percent_text(amount), f"{amount / 1000:.12g}k"
        cause = f"Is {text.strip()} a weight? Type {weight}, or {literal} for the amount."
        raise Doubt("terms.selection", cause, "selection", (weight, literal))
    return Selection(reason.strip(), amount=amount)


def selection_text(selection: Selection | None) -> str:
    if selection is None:
        return ""
    if selection.amount is None:
        return f"{percent_text(selection.weight)} burning cost"
    return f"{selection.amount / 1000:.12g}k" if 0 < selection.amount < 1 else amount_text(selection.amount)


_KEYED: dict[str, tuple[str, Callable[[str], Any]]] = {
    "aad": ("aggregate_deductible", read_aggregate_deductible),
    "aal": ("aggregate_limit", read_aggregate_limit),
    "share": ("share", read_share),
    "index": ("index_clause", read_index_clause),
    "quote": ("quote", read_quote),
}


def keyed_fields(text: str) -> set[str]:
    """The fields of `Layer` that a text sets by a keyword, even to their defaults."""
    return {_KEYED[key][0] for key in _KEYWORD.findall(tidy(text))}


def read_layer(text: str) -> Layer:
    """A cover, reinstatements, then keyed terms: 5m xs 5m 2@100% aad 1m share 25% index full quote 900k."""
    head, *keyed = _KEYWORD.split(tidy(text))
    tail = tidy(text)[len(head) :]
    cover, reinstated = _cover_and_reinstatements(head)
    layer = Layer(
        *_read_part(read_cover, cover, "", f" {reinstated}".rstrip() + tail),
        *_read_part(read_reinstatements, reinstated, f"{cover} ", tail),
    )
    values = dict(zip(keyed[::2], keyed[1::2], strict=True))
    if 2 * len(values) != len(keyed) or not all(values.values()):
        raise Refusal(
            "terms.annual",
            "Give aad, aal, share, index and quote once each, with a value: 5m xs 5m aad 1m share 25%.",
        )

    def term(key: str) -> Any:
        others = "".join(f" {other} {value}" for other, value in values.items() if other != key)
        return _read_part(_KEYED[key][1], values[key], f"{head}{others} {key} ", "")

    return replace(layer, **{_KEYED[key][0]: term(key) for key in values})


def layer_text(layer: Layer) -> str:
    parts = [cover_text(layer)]
    if layer.reinstatements is not None or layer.unlimited_rate:
        parts.append(reinstatements_text(layer))
    if layer.aggregate_deductible:
        parts.append(f"aad {amount_text(layer.aggregate_deductible)}")
    if layer.aggregate_limit is not None and math.isfinite(layer.aggregate_limit):
        parts.append(f"aal {amount_text(layer.aggregate_limit)}")
    if layer.share != 1:
        parts.append(f"share {percent_text(layer.share)}")
    if layer.index_clause:
        parts.append(f"index {index_clause_text(layer.index_clause)}")
    if layer.quote is not None:
        parts.append(f"quote {amount_text(layer.quote)}")
    return " ".join(parts)


def span_reading(layer: Layer) -> str:
    """pays from 5m to 10m"""
    start = short_money(layer.retention, 6)
    return (
        f"pays all above {start}" if layer.unlimited else f"pays from {start} to {short_money(layer.top, 6)}"
    )


def cover_reading(layer: Layer) -> str:
    """5,000,000 xs 5,000,000: pays from 5m to 10m"""
    limit = "unlimited" if layer.unlimited else money(layer.limit)
    return f"{limit} xs {money(layer.retention)}: {span_reading(layer)}"


def annual_reading(layer: Layer) -> str:
    """3 limits (15m) a year, after the first 1m"""
    cover = short_money(layer.annual_limit, 6)
    if layer.reinstatements is not None:
        reading = f"{counted(len(layer.reinstatements) + 1, 'limit')} ({cover}) a year"
    else:
        reading = "no annual limit" if math.isinf(layer.annual_limit) else f"up to {cover} a year"
    if layer.aggregate_deductible:
        reading += f", after the first {short_money(layer.aggregate_deductible, 6)}"
    return reading
