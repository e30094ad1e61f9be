"""The files that the Data workspace reads from."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QWidget

from engine.claims.importer import Book, open_book
from engine.core.notices import Refusal
from gui import dialogs
from gui.session import Session
from gui.source import Source


def open_source(session: Session) -> Source | None:
    """The open file, unless the study's claims came from another."""
    source, listing = session.source, session.study.listing
    return (
        source
        if source and (source.obstacle or not listing or listing.sha256 == source.book.sha256)
        else None
    )


def pick_book(session: Session, parent: QWidget, title: str, then: Callable[[Book], None]) -> None:
    folder = Path(str(QSettings().value("folder", str(Path.home()))))
    if path := dialogs.file_to_open(parent, title, folder, "All files (*)"):
        session.jobs.submit(
            parent,
            lambda progress: open_book(path, progress),
            lambda book: session.tell(book) if isinstance(book, Refusal) else then(book),
            f"Reading {path.name}",
            long=True,
        )
