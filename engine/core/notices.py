"""The two ways in which a method qualifies its answer: a notice beside it, or a refusal in its place."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Literal, ParamSpec, TypeVar

P = ParamSpec("P")
T = TypeVar("T")


@dataclass(frozen=True)
class Notice:
    """One sentence giving cause, figure and remedy.

    `code` is stable ("tail.infinite_mean"). `subject` tells apart notices of one code: a layer, a year.
    """

    code: str
    level: Literal["info", "warning"]
    text: str
    subject: str = ""
    refused: bool = False
    """It stands in for a figure that was refused, so no reason can accept it."""
    reason: str = ""
    """Why the analyst accepted it. Methods leave this empty: `acceptance.marked` fills it in."""

    @property
    def acceptable(self) -> bool:
        return self.level == "warning" and not self.refused

    @property
    def is_open(self) -> bool:
        return self.level == "warning" and not self.reason

    @property
    def with_reason(self) -> str:
        return f"{self.text} Accepted: {self.reason}" if self.reason else self.text


def warning(code: str, text: str, subject: str = "") -> Notice:
    return Notice(code, "warning", text, subject)


def info(code: str, text: str, subject: str = "") -> Notice:
    return Notice(code, "info", text, subject)


def distinct(notices: Iterable[Notice]) -> tuple[Notice, ...]:
    """Each notice once: open warnings, accepted ones, then notes."""
    return tuple(sorted(dict.fromkeys(notices), key=lambda each: (each.level != "warning", not each.is_open)))


class Refusal(Exception):
    """An answer, not a fault: the input lies outside the method's conditions.

    `cause` is one sentence with the cure. `field` names the choice that has to change, where there is one.
    """

    def __init__(self, code: str, cause: str, field: str = "") -> None:
        super().__init__(code, cause, field)
        self.code = code
        self.cause = cause
        self.field = field

    def __str__(self) -> str:
        return self.cause

    def notice(self, subject: str = "") -> Notice:
        """For a list of warnings, where other figures go on without the refused one."""
        return Notice(self.code, "warning", self.cause, subject, refused=True)


def attempt(method: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs) -> T | Refusal:
    """The method's result or its refusal, so that other results can go on."""
    try:
        return method(*args, **kwargs)
    except Refusal as refusal:
        # The traceback would keep the method's arrays alive for as long as the refusal is shown.
        return refusal.with_traceback(None)
