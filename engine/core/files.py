"""Reading and writing whole files, with refusals that name the cause."""

import errno
import os
import secrets
import shutil
from contextlib import suppress
from pathlib import Path

from engine.core.notices import Refusal


def read_bytes(path: Path, largest: int | None = None) -> bytes:
    """The file's content; refused unread if it has more than `largest` bytes."""
    try:
        if path.is_dir():
            raise Refusal("file.folder", f"{path} is a folder: choose a file inside it.")
        size = path.stat().st_size
        if largest is not None and size > largest:
            raise Refusal(
                "file.too_large",
                f"{path.name} takes {size / 1e6:,.1f} MB and the limit is {largest / 1e6:,.0f} MB: "
                "save a copy with only the sheets and columns that you need.",
            )
        return path.read_bytes()
    except (FileNotFoundError, NotADirectoryError):
        raise Refusal("file.missing", f"There is no file {path}: check its name and folder.") from None
    except OSError as error:
        raise Refusal(
            "file.unreadable",
            f"{path} cannot be read ({error.strerror}): close it elsewhere and check its permissions.",
        ) from None


def write_atomically(path: Path, content: bytes) -> None:
    """Write beside the target and then rename, so that a failure leaves the old file whole."""
    if path.is_dir():
        raise Refusal("file.unwritable", f"{path} is a folder: give a file name.", "path")
    target = path.resolve()
    draft = target.with_name(f".{secrets.token_hex(6)}.tmp")
    try:
        if target.exists() and not os.access(target, os.W_OK):
            raise PermissionError(errno.EACCES, "it is read-only")
        with draft.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            with suppress(OSError):  # some network drives keep no permissions
                shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        with suppress(OSError):
            draft.unlink()
        raise Refusal("file.unwritable", f"{path} cannot be written: {_cure(error)}.", "path") from None


def _cure(error: OSError) -> str:
    if isinstance(error, FileNotFoundError | NotADirectoryError):
        return "its folder does not exist, so choose another folder"
    if error.errno == errno.ENOSPC:
        return "the disk is full, so free some space or choose another drive"
    if isinstance(error, PermissionError):
        return "it is open in another program or read-only, so close it or choose another name"
    return f"the system says '{error.strerror}', so choose another name or folder"
