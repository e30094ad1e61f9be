"""One choice inside a study, named by its path, so that a form or a flag can read and replace it."""

from collections.abc import Callable
from dataclasses import replace
from functools import reduce
from typing import Any, Generic, Protocol, TypeVar

from engine.study.document import Study

T = TypeVar("T")


class Binding(Protocol[T]):
    """A `Setting`, or anything else that can be read from a study and put back."""

    def get(self, study: Study) -> T: ...

    def put(self, study: Study, value: T) -> Study: ...


class Setting(Generic[T]):
    """`Setting[float]("programme", "layers", 0, "limit")`: names are fields, numbers are places."""

    def __init__(self, *path: str | int) -> None:
        self.path = path

    def get(self, study: Study) -> T:
        value: Any = study
        for step in self.path:
            value = value[step] if isinstance(step, int) else getattr(value, step)
        found: T = value
        return found

    def put(self, study: Study, value: T) -> Study:
        changed: Study = _replaced(study, self.path, value)
        return changed


class InView:
    """A field of the entry in view, in a list such as the ruin scenarios.

    While the list is empty it reads from `blank`, because a hidden form still follows the study.
    """

    def __init__(
        self, entries: Setting[Any], place: Callable[[Study], int], blank: object, *path: str
    ) -> None:
        self._entries, self._place, self._blank, self._path = entries, place, blank, path

    def get(self, study: Study) -> Any:
        entries = self._entries.get(study)
        return reduce(getattr, self._path, entries[self._place(study)] if entries else self._blank)

    def put(self, study: Study, value: Any) -> Study:
        return Setting[Any](*self._entries.path, self._place(study), *self._path).put(study, value)


def _replaced(owner: Any, path: tuple[str | int, ...], value: object) -> Any:
    if not path:
        return value
    step, rest = path[0], path[1:]
    if isinstance(step, int):
        return (*owner[:step], _replaced(owner[step], rest, value), *owner[step + 1 :])
    return replace(owner, **{step: _replaced(getattr(owner, step), rest, value)})
