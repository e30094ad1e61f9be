"""Memory for the steps of a study, each keyed on its own inputs: a new loading refits nothing."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, Generic, ParamSpec, TypeVar
from weakref import WeakSet

from engine.core.notices import Refusal, attempt
from engine.core.progress import silent

P = ParamSpec("P")
T = TypeVar("T")

_POLL_SECONDS = 0.02
_aside: ContextVar[dict[Hashable, Any] | None] = ContextVar("aside", default=None)


class Cached(Generic[P, T]):
    """A method that remembers its latest results and refusals.

    Arguments must be hashable. Results that hold arrays hash by identity, which is why two threads that
    want the same result share one run. The keyword `progress` is not part of the key.
    """

    def __init__(self, method: Callable[P, T], size: int) -> None:
        self._method = method
        self._size = size
        self._results: OrderedDict[Hashable, T | Refusal] = OrderedDict()
        self._running: dict[Hashable, threading.Event] = {}
        self._lock = threading.Lock()
        _caches.add(self)

    def __call__(self, *args: P.args, **kwargs: P.kwargs) -> T:
        named = sorted(item for item in kwargs.items() if item[0] != "progress")
        progress: Any = kwargs.get("progress", silent)
        key = (args, tuple(named))
        hash(key)  # a first digest of many claims is slow, so it is taken outside the lock
        if (kept := _aside.get()) is not None:
            with self._lock:
                known = self._results.get(key)
            if (self, key) not in kept:
                kept[self, key] = attempt(self._method, *args, **kwargs) if known is None else known
            found: T | Refusal = kept[self, key]
            return _given(found)
        while True:
            with self._lock:
                if key in self._results:
                    self._results.move_to_end(key)
                    return _given(self._results[key])
                other = self._running.get(key)
                if other is None:
                    self._running[key] = threading.Event()
                    break
            while not other.wait(_POLL_SECONDS):
                progress(0.0)
        try:
            result = attempt(self._method, *args, **kwargs)
            with self._lock:
                self._results[key] = result
                while len(self._results) > self._size:
                    self._results.popitem(last=False)
        finally:
            with self._lock:
                self._running.pop(key).set()
        return _given(result)

    def clear(self) -> None:
        with self._lock:
            self._results.clear()


_caches: WeakSet[Cached[..., Any]] = WeakSet()


def _given(result: T | Refusal) -> T:
    if isinstance(result, Refusal):
        raise result.with_traceback(None)
    return result


def cached(method: Callable[P, T], size: int = 16) -> Cached[P, T]:
    """Keep `size` small for results as large as the listing."""
    return Cached(method, size)


@contextmanager
def aside() -> Iterator[None]:
    """New results are kept only until the end, so that a what-if does not push out the study's own."""
    token = _aside.set({})
    try:
        yield
    finally:
        _aside.reset(token)


def clear_caches() -> None:
    for cache in list(_caches):
        cache.clear()
