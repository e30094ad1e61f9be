"""Work that takes long enough to ask first, and whose result is worth keeping.

A step declares a `Run`. A short one just runs. A long one is refused with `NotRun` unless it is `asked` for;
its result is then kept under a digest of its inputs, so that no unrelated edit repeats it.
"""

import hashlib
import json
import threading
from collections import OrderedDict
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, fields, is_dataclass
from enum import Enum
from functools import cached_property
from typing import Any, Generic, TypeVar, get_type_hints

import numpy as np

from engine.core.notices import Refusal
from engine.core.progress import Progress, silent
from engine.study.cache import cached
from engine.study.codec import Array, Mismatch, decode, encode
from engine.version import VERSION

T = TypeVar("T")

NOT_RUN = "run.not_yet"
QUICK_SECONDS = 2.0

_AT_ONCE_SECONDS = 0.5
_MOST_KEPT = 64
_asked: ContextVar[bool] = ContextVar("asked", default=False)
_kept: OrderedDict[str, Any] = OrderedDict()
_lock = threading.Lock()


def duration_text(seconds: float) -> str:
    """about 40 s"""
    size, unit = (3600, "h") if seconds >= 5400 else (60, "min") if seconds >= 90 else (1, "s")
    return f"about {max(1.0, float(f'{seconds / size:.2g}')):,.0f} {unit}"


class NotRun(Refusal):
    """Stands in for a result until the user asks for it."""

    def __init__(self, seconds: float) -> None:
        super().__init__(NOT_RUN, f"Not run yet: it takes {duration_text(seconds)}.")
        self.seconds = seconds


@contextmanager
def asked() -> Iterator[None]:
    """Long runs go ahead inside it, on this thread only: enter it on the worker."""
    token = _asked.set(True)
    try:
        yield
    finally:
        _asked.reset(token)


def _parts(value: object) -> Iterator[bytes]:
    """The same bytes for equal inputs in any process, which `hash` and pickle do not promise."""
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, np.ndarray):
        yield f"{value.dtype}{value.shape}".encode() + value.tobytes()
    elif isinstance(value, tuple):
        yield b"("
        for entry in value:
            yield from _parts(entry)
        yield b")"
    elif isinstance(value, int | float) and float(value) == value:
        yield f"{float(value)!r},".encode()
    elif value is None or isinstance(value, int | float | str | Enum):
        yield f"{value!r},".encode()
    else:
        owner = type(value)
        names = [each.name for each in fields(value)] if is_dataclass(value) else sorted(vars(value))
        given = [name for name in names if not isinstance(getattr(owner, name, None), cached_property)]
        yield owner.__qualname__.encode()
        yield from _parts(tuple((name, getattr(value, name)) for name in given))


@dataclass(frozen=True)
class _Saved:
    """A result as a study file holds it. Only its run knows its type."""

    data: Any


def _no_array(name: str, array: Array | None = None) -> Any:
    raise Mismatch(f"{name} is an array: a saved result holds tuples")


def _keep(digest: str, result: object) -> None:
    with _lock:
        _kept[digest] = result
        while len(_kept) > _MOST_KEPT:
            _kept.popitem(last=False)


@dataclass(frozen=True, eq=False)
class Run(Generic[T]):
    """`method(*inputs, progress=...)`, a module-level function expected to take `seconds`."""

    method: Callable[..., T]
    inputs: tuple[Any, ...]
    seconds: float

    @cached_property
    def digest(self) -> str:
        name = f"{VERSION} {self.method.__module__}.{self.method.__qualname__}"
        return hashlib.sha256(b"".join(_parts((name, self.inputs)))).hexdigest()

    def __hash__(self) -> int:
        return hash(self.digest)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Run) and self.digest == other.digest

    @property
    def is_long(self) -> bool:
        return self.seconds > QUICK_SECONDS

    @property
    def is_at_hand(self) -> bool:
        """Whether work that reports no progress may take the result."""
        return _asked.get() or self.seconds <= min(_AT_ONCE_SECONDS, QUICK_SECONDS) or self.kept is not None

    @property
    def kept(self) -> T | None:
        """The result of a long run, if it has been made."""
        with _lock:
            if self.digest not in _kept:
                return None
            _kept.move_to_end(self.digest)
            found = _kept[self.digest]
        try:
            result: T = decode(found.data, self._kind, _no_array) if isinstance(found, _Saved) else found
        except (ValueError, Refusal):
            return None
        return result

    @property
    def _kind(self) -> Any:
        return get_type_hints(self.method)["return"]

    def result(self, progress: Progress = silent) -> T:
        if (found := self.kept) is not None:
            return found
        if self.is_long and not _asked.get():
            raise NotRun(self.seconds)
        made: T = _shared(self, progress=progress)
        if self.is_long:
            _keep(self.digest, made)
        return made


def _perform(run: Run[Any], progress: Progress = silent) -> Any:
    return run.method(*run.inputs, progress=progress)


_shared = cached(_perform, size=48)


def forget_runs() -> None:
    _shared.clear()
    with _lock:
        _kept.clear()


def has_kept_runs() -> bool:
    return bool(_kept)


def _seal(digest: str, data: Any) -> str:
    return hashlib.sha256(json.dumps([VERSION, digest, data], sort_keys=True).encode()).hexdigest()


def saved_runs(runs: Iterable[Run[Any]]) -> dict[str, Any]:
    """As JSON values, the results of those that have been made."""
    made = ((run, run.kept) for run in runs)
    results = {run.digest: encode(result, run._kind, _no_array) for run, result in made if result is not None}
    return {digest: {"seal": _seal(digest, data), "result": data} for digest, data in results.items()}


def restore_runs(saved: dict[str, Any]) -> None:
    """One that was altered, or made by another version, is simply not run yet."""
    for digest, entry in saved.items():
        intact = isinstance(entry, dict) and entry.get("seal") == _seal(digest, entry.get("result"))
        if intact and digest not in _kept:
            _keep(digest, _Saved(entry["result"]))
