"""One choice inside a study, named by its path, so that a form or a flag can read and replace it."""

from dataclasses import replace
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


def _replaced(owner: Any, path: tuple[str | int, ...], value: object) -> Any:
    if not path:
        return value
    step, rest = path[0], path[1:]
    if isinstance(step, int):
        return (*owner[:step], _replaced(owner[step], rest, value), *owner[step + 1 :])
    return replace(owner, **{step: _replaced(getattr(owner, step), rest, value)})
