"""Recovery copies on disk. Each has a folder, locked by the window that writes it or offers it."""

import secrets
import shutil
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from PySide6.QtCore import QLockFile

from engine.core.folders import state_folder
from engine.core.notices import Refusal
from engine.study.document import Study
from engine.study.file import SUFFIX, read_note, save_study


def _root() -> Path:
    return state_folder() / "recovery"


class Copy:
    def __init__(self, name: str = "") -> None:
        self._name = name or secrets.token_hex(8)
        self._lock: QLockFile | None = None

    @property
    def file(self) -> Path:
        return _root() / self._name / f"Recovery copy{SUFFIX}"

    def claim(self) -> bool:
        """False while a running window has it. The lock of a process that has died is taken over."""
        if self._lock is None:
            lock = QLockFile(str(_root() / f"{self._name}.lock"))
            lock.setStaleLockTime(0)  # age alone never frees it
            self._lock = lock if lock.tryLock(0) else None
        return self._lock is not None

    def release(self) -> None:
        if self._lock is not None:
            self._lock.unlock()
            self._lock = None

    def write(self, study: Study, origin: Path | None) -> None:
        try:
            _root().mkdir(mode=0o700, parents=True, exist_ok=True)
            if not self.claim():
                raise Refusal("file.unwritable", f"{_root()} is full or read-only.")
            self.file.parent.mkdir(exist_ok=True)
        except (OSError, RuntimeError) as error:
            raise Refusal("file.unwritable", f"Its folder cannot be made ({error}).") from None
        note = {"name": study.listing.file_name if study.listing else ""}
        if origin:
            note = {"name": origin.name, "origin": str(origin.absolute())}
        save_study(study, self.file, note)

    def remove(self) -> None:
        if self._lock is not None:
            shutil.rmtree(self.file.parent, ignore_errors=True)
            self.release()


@dataclass(frozen=True)
class Abandoned:
    """`overtaken`: the study's own file was written after the copy."""

    copy: Copy
    name: str
    origin: Path | None
    written: datetime
    overtaken: bool


def _written(path: Path | None) -> float:
    with suppress(OSError):
        return path.stat().st_mtime if path else 0.0
    return 0.0


def claim_abandoned() -> list[Abandoned]:
    """The copies that no running window has, newest first."""
    try:
        copies = [Copy(folder.name) for folder in _root().iterdir() if folder.is_dir()]
    except (OSError, RuntimeError):
        return []
    found = []
    for copy in filter(Copy.claim, copies):
        try:
            written = copy.file.stat().st_mtime
        except FileNotFoundError:  # the window died during its first autosave
            copy.remove()
        except OSError:
            copy.release()
        else:
            note = read_note(copy.file)
            origin = Path(note["origin"]) if "origin" in note else None
            when = datetime.fromtimestamp(written).astimezone()
            found.append(
                Abandoned(copy, note.get("name") or "a study", origin, when, _written(origin) > written)
            )
    return sorted(found, key=lambda each: each.written, reverse=True)
