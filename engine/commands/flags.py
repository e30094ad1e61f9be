"""A flag is declared once: its help, how its text is read, and the choice that it sets."""

import argparse
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TypeVar

from engine.core.notices import Refusal
from engine.core.typed import tidy

T = TypeVar("T")


@dataclass(frozen=True)
class Flag:
    """`field` is the choice as refusals name it. A `repeated` flag gives a tuple."""

    name: str
    metavar: str
    help: str
    field: str
    read: Callable[[str], object] = str
    repeated: bool = False
    required: bool = False

    def declare(self, parser: "argparse._ActionsContainer") -> None:
        parser.add_argument(
            self.name,
            action="append",
            dest=self.field,
            metavar=self.metavar,
            required=self.required,
            help=self.help.replace("%", "%%"),
        )

    def value(self, arguments: argparse.Namespace) -> object:
        """None if the flag was not given."""
        texts: list[str] | None = getattr(arguments, self.field)
        if texts is None:
            return None
        if len(texts) > 1 and not self.repeated:
            raise Refusal("usage.repeated", f"{self.name} is given more than once: keep one.")
        try:
            values = tuple(self.read(text) for text in texts)
        except Refusal as refusal:
            raise Refusal(refusal.code, f"{self.name}: {refusal.cause}") from None
        return values if self.repeated else values[0]


def one_of(options: Mapping[str, T]) -> Callable[[str], T]:
    def read(text: str) -> T:
        if tidy(text) not in options:
            choices = " or ".join(f"'{option}'" for option in options)
            raise Refusal("usage.choice", f"'{text}' is not one of the choices: type {choices}.")
        return options[tidy(text)]

    return read


@contextmanager
def naming(flags: Sequence[Flag]) -> Iterator[None]:
    """Add to a question or a refusal the flag that answers it."""
    try:
        yield
    except Refusal as refusal:
        flag = next((flag for flag in flags if flag.field == refusal.field), None)
        if flag is None:
            raise
        usage = f"{flag.name} {flag.metavar}"
        cause = refusal.cause
        named = f"{cause[:-1]} ({usage})." if cause.endswith(".") else f"{cause} Answer with {usage}."
        raise Refusal(refusal.code, named) from None
