"""From a file to a `Listing`. Readers turn bytes into cells; one set of rules follows for all of them.

Reading ends in one of three ways: a listing that records each choice made, a `Question`, or a `Refusal`.
"""

from engine.claims.importer.cells import Book
from engine.claims.importer.previews import Preview, preview
from engine.claims.importer.questions import Answer, Question
from engine.claims.importer.readers import book_from_text, open_book
from engine.claims.importer.reading import read_listing
from engine.claims.importer.roles import ROLES, with_role

__all__ = [
    "ROLES",
    "Answer",
    "Book",
    "Preview",
    "Question",
    "book_from_text",
    "open_book",
    "preview",
    "read_listing",
    "with_role",
]
