"""Layers as the market writes them: 5m xs 2m, 1 free + 2@50%. Each `_text` is its reader's inverse."""

import math
import re
from collections.abc import Callable
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple, TypeVar

from engine.core.formats import counted, money, short_money
from engine.core.notices import Refusal
from engine.core.typed import Doubt, amount_text, percent_text, read_amount, read_percent, tidy
from engine.pricing.layer import Layer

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
_ANNUAL = re.compile(r",? (aad|aal) ?")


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
    return bool(_cover_and_reinstatements(_ANNUAL.split(tidy(text))[0])[1])


def read_layer(text: str) -> Layer:
    """A cover, then any reinstatements, aggregate deductible and limit: 5m xs 5m 2@100% aad 1m."""
    head, *annual = _ANNUAL.split(tidy(text))
    tail = tidy(text)[len(head) :]
    cover, reinstated = _cover_and_reinstatements(head)
    layer = Layer(
        *_read_part(read_cover, cover, "", f" {reinstated}".rstrip() + tail),
        *_read_part(read_reinstatements, reinstated, f"{cover} ", tail),
    )
    amounts = dict(zip(annual[::2], annual[1::2], strict=True))
    if 2 * len(amounts) != len(annual) or not all(amounts.values()):
        raise Refusal("terms.annual", "Give aad and aal once each, with an amount: 5m xs 5m aad 1m aal 10m.")

    def annual_term(key: str, read: Callable[[str], T]) -> T:
        others = "".join(f" {other} {amount}" for other, amount in amounts.items() if other != key)
        return _read_part(read, amounts.get(key, ""), f"{head}{others} {key} ", "")

    return replace(
        layer,
        aggregate_deductible=annual_term("aad", read_aggregate_deductible),
        aggregate_limit=annual_term("aal", read_aggregate_limit),
    )


def layer_text(layer: Layer) -> str:
    parts = [cover_text(layer)]
    if layer.reinstatements is not None or layer.unlimited_rate:
        parts.append(reinstatements_text(layer))
    if layer.aggregate_deductible:
        parts.append(f"aad {amount_text(layer.aggregate_deductible)}")
    if layer.aggregate_limit is not None and math.isfinite(layer.aggregate_limit):
        parts.append(f"aal {amount_text(layer.aggregate_limit)}")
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
