"""The log of faults in the program itself, kept so that a user can report one."""

import faulthandler
import os
import platform
import sys
import tempfile
import traceback
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path

from engine.core.folders import state_folder
from engine.version import VERSION

_LARGEST = 1_000_000


def _append(path: Path, entry: str) -> Path:
    path.parent.mkdir(parents=True, exist_ok=True)
    if path.exists() and path.stat().st_size > _LARGEST:
        path.replace(path.with_suffix(".old.log"))
    with path.open("a", encoding="utf-8", errors="backslashreplace") as file:
        file.write(entry)
    return path


def log_crashes() -> None:
    """A crash inside a library raises nothing: have every thread's stack written as the process dies."""
    with suppress(OSError, RuntimeError):
        faulthandler.enable(_append(state_folder(on_macos="Logs") / "crashes.log", "").open("a"))


def log_fault(error: BaseException) -> Path:
    """Add the traceback to the log and return the log's path. Never raises: it is the last resort."""
    entry = (
        f"{datetime.now(UTC):%Y-%m-%d %H:%M:%S} UTC, Tailwright {VERSION}, "
        f"Python {platform.python_version()}, {sys.platform}\n{''.join(traceback.format_exception(error))}\n"
    )
    with suppress(OSError, RuntimeError):  # RuntimeError: the user has no home folder
        return _append(state_folder(on_macos="Logs") / "faults.log", entry)
    with suppress(OSError):
        return _append(Path(tempfile.mkdtemp(prefix="tailwright-")) / "faults.log", entry)
    return Path(os.devnull)
