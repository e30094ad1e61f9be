"""Frozen dataclasses to JSON values and back, led by their type hints. Arrays are stored beside the JSON."""

import math
from collections.abc import Callable
from dataclasses import fields, is_dataclass
from datetime import date
from enum import Enum
from functools import cache
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

import numpy as np

Array = np.ndarray[Any, Any]

# Tells apart the members of a union of dataclasses.
_CLASS = "$class"


class Mismatch(ValueError):
    """Stored data that does not fit the type it should have; the text says where."""


@cache
def _hints(owner: type) -> dict[str, Any]:
    hints = get_type_hints(owner)
    return {field.name: hints[field.name] for field in fields(owner) if field.init}


def _members(hint: Any) -> tuple[Any, ...]:
    return get_args(hint) if get_origin(hint) in (Union, UnionType) else ()


def _entry_hints(hint: Any, length: int) -> tuple[Any, ...]:
    hint = next((member for member in _members(hint) if get_origin(member) is tuple), hint)
    hints = get_args(hint)
    return hints[:1] * length if hints[1:] == (...,) else hints


def encode(value: Any, hint: Any, store: Callable[[str, Array], str], path: str = "") -> Any:
    """`store(path, array)` keeps an array and returns the name to find it by."""
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, np.ndarray):
        return store(path, value)
    if is_dataclass(value) and not isinstance(value, type):
        owner: type = type(value)
        tag = {_CLASS: owner.__name__} if sum(map(is_dataclass, _members(hint))) > 1 else {}
        return tag | {
            name: encode(getattr(value, name), inner, store, f"{path}/{name}")
            for name, inner in _hints(owner).items()
        }
    if isinstance(value, tuple):
        entries = zip(value, _entry_hints(hint, len(value)), strict=True)
        return [encode(entry, inner, store, f"{path}/{n}") for n, (entry, inner) in enumerate(entries)]
    if isinstance(value, float) and not math.isfinite(value):
        return str(value)
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, Enum):
        return value.value
    if value is None or isinstance(value, bool | int | float | str):
        return value
    raise TypeError(f"{path} holds a {type(value).__name__}, which a study cannot keep")


def decode(data: Any, hint: Any, fetch: Callable[[str], Array], path: str = "") -> Any:
    """A field that is absent takes its default; one that is unknown is a `Mismatch`, never dropped."""
    origin = get_origin(hint)
    if members := _members(hint):
        return _decode_union(data, members, fetch, path)
    if isinstance(hint, type) and is_dataclass(hint) and isinstance(data, dict):
        return _decode_fields(data, hint, fetch, path)
    if origin is tuple and isinstance(data, list):
        hints = _entry_hints(hint, len(data))
        if len(hints) == len(data):
            return tuple(decode(entry, hints[n], fetch, f"{path}/{n}") for n, entry in enumerate(data))
    elif origin is Literal:
        if any(type(data) is type(option) and data == option for option in get_args(hint)):
            return data
    elif np.ndarray in (hint, origin) or getattr(origin, "__name__", "") == "NDArray":
        if isinstance(data, str):
            return _checked_array(fetch(data), hint, path)
    elif hint is float:
        if type(data) in (int, float) or data in ("inf", "-inf", "nan"):
            return float(data)
    elif hint is date and isinstance(data, str):
        return date.fromisoformat(data)
    elif isinstance(hint, type) and issubclass(hint, Enum):
        return hint(data)
    elif type(data) is hint:
        return data
    raise Mismatch(f"{path} has a value of the wrong kind")


def _decode_union(data: Any, members: tuple[Any, ...], fetch: Callable[[str], Array], path: str) -> Any:
    if data is None and NoneType in members:
        return None
    if isinstance(data, dict) and _CLASS in data:
        members = tuple(member for member in members if getattr(member, "__name__", "") == data[_CLASS])
    failure = Mismatch(f"{path} has a value of the wrong kind")
    for member in members:
        try:
            if member is not NoneType:
                return decode(data, member, fetch, path)
        except Mismatch as mismatch:
            failure = mismatch
    raise failure


def _decode_fields(data: dict[str, Any], owner: type, fetch: Callable[[str], Array], path: str) -> Any:
    hints = _hints(owner)
    if unknown := data.keys() - hints.keys() - {_CLASS}:
        raise Mismatch(f"{path}/{min(unknown)} is not a known setting")
    values = {
        name: decode(data[name], hints[name], fetch, f"{path}/{name}") for name in hints if name in data
    }
    try:
        return owner(**values)
    except TypeError:
        raise Mismatch(f"{path} is incomplete") from None


def _checked_array(array: Array, hint: Any, path: str) -> Array:
    wanted = get_args(hint)[-1]
    scalar = get_args(wanted)[0] if get_args(wanted) else wanted
    kind = "T" if scalar is np.dtypes.StringDType else np.dtype(scalar).kind
    if array.dtype.kind != kind:
        raise Mismatch(f"{path} has values of the wrong kind")
    array.flags.writeable = False
    return array
