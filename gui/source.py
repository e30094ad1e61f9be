"""The file behind the claims, kept open so that the user can change how it is read."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from engine.claims.listing import ImportChoices
from engine.core.notices import Refusal

if TYPE_CHECKING:
    from engine.claims.importer import Book


@dataclass(frozen=True, eq=False)
class Source:
    """While `choices` lead to a question or a refusal, that is the `obstacle`, and the study is untouched."""

    book: "Book"
    choices: ImportChoices
    obstacle: Refusal | None = None
