"""The study file: a zip of `study.json` and the claims' columns. Nothing in it can run as code."""

import io
import json
import zipfile
import zlib
from collections.abc import Callable
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np

from engine.core.files import read_bytes, write_atomically
from engine.core.notices import Refusal
from engine.study.codec import Array, Mismatch, decode, encode
from engine.study.document import Study
from engine.study.long_runs import has_kept_runs, restore_runs, saved_runs
from engine.version import VERSION

SUFFIX = ".tailwright"

MIGRATIONS: tuple[Callable[[dict[str, Any]], dict[str, Any]], ...] = ()
"""Entry n turns the stored study of format n + 1 into that of the next. It is applied to `previous` too."""

FORMAT = len(MIGRATIONS) + 1

_DOCUMENT = "study.json"
_NOTE = "note.json"
_RUNS = "runs.json"
_LARGEST_UNZIPPED = 2_000_000_000
_TEXTS_A_LINE = 20_000
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    ArithmeticError,
    EOFError,
    LookupError,
    MemoryError,
    OSError,
    RuntimeError,
    TypeError,
    ValueError,
)


def is_study(path: Path) -> bool:
    """By content, or by name where the content cannot tell, so that a damaged study is refused as one."""
    try:
        with zipfile.ZipFile(path) as archive:
            return _DOCUMENT in archive.namelist()
    except _DAMAGE:
        return path.suffix.lower() == SUFFIX


def save_study(study: Study, path: Path, note: dict[str, str] | None = None) -> None:
    """A `note` is about the file, and no part of the study."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        document = {
            "format": FORMAT,
            "written_by": {"tailwright": VERSION, "numpy": version("numpy"), "scipy": version("scipy")},
            "study": encode(study, Study, lambda name, array: _store(archive, name, array)),
        }
        archive.writestr(_DOCUMENT, json.dumps(document, indent=1, allow_nan=False))
        if runs := _long_results(study):
            archive.writestr(_RUNS, json.dumps(runs))
        if note:
            archive.writestr(_NOTE, json.dumps(note))
    write_atomically(path, content.getvalue())


def _long_results(study: Study) -> dict[str, Any]:
    if not ((study.ruin.scenarios or study.lab.experiments) and has_kept_runs()):
        return {}
    # Slow to import, and loaded already if anything has run.
    from engine.study.steps import lab, ruin_estimates, ruin_results

    return saved_runs(run for step in (ruin_results, ruin_estimates, lab) for run in step.runs(study))


def read_note(path: Path) -> dict[str, str]:
    """Empty if there is none that can be read."""
    try:
        with zipfile.ZipFile(path) as archive:
            return {key: str(value) for key, value in dict(json.loads(archive.read(_NOTE))).items()}
    except _DAMAGE:
        return {}


def load_study(path: Path) -> Study:
    content = read_bytes(path, _LARGEST_UNZIPPED)
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > _LARGEST_UNZIPPED:
                raise Mismatch("it unpacks to more than 2 GB")
            stored = _migrated(json.loads(archive.read(_DOCUMENT)), path)
            study: Study = decode(stored, Study, lambda name: _fetch(archive, name))
            if study.previous and study.previous.previous:
                raise Mismatch("it holds more than one earlier study")
            with suppress(*_DAMAGE):  # results can be made again
                restore_runs(dict(json.loads(archive.read(_RUNS))))
    except (*_DAMAGE, Refusal) as error:
        if isinstance(error, Refusal) and error.code == "study.newer":
            raise
        detail = f" ({str(error).rstrip('.')})" if isinstance(error, Mismatch | Refusal) else ""
        raise Refusal(
            "study.damaged",
            f"{path.name} is damaged or is not a Tailwright study{detail}: open an earlier copy, "
            "or import the listing again.",
        ) from None
    return study


def _migrated(document: dict[str, Any], path: Path) -> dict[str, Any]:
    stored_format = document["format"]
    if type(stored_format) is not int or stored_format < 1:
        raise Mismatch("it names no format")
    if stored_format > FORMAT:
        raise Refusal(
            "study.newer",
            f"{path.name} was saved by a newer Tailwright (format {stored_format}, and this one reads up to "
            f"{FORMAT}): update Tailwright to open it.",
        )
    stored: dict[str, Any] = document["study"]
    if not isinstance(stored, dict):
        raise Mismatch("it holds no study")
    for migrate in MIGRATIONS[stored_format - 1 :]:
        previous = stored.pop("previous", None)
        stored = migrate(stored) | {"previous": previous and migrate(previous)}
    return stored


def _store(archive: zipfile.ZipFile, path: str, array: Array) -> str:
    is_text = array.dtype.kind == "T"
    name = path.lstrip("/") + (".jsonl" if is_text else ".npy")
    with archive.open(name, "w") as entry:
        if is_text:
            # In slices, so that the window's thread gets its turn between them.
            for start in range(0, len(array), _TEXTS_A_LINE):
                entry.write(json.dumps(array[start : start + _TEXTS_A_LINE].tolist()).encode() + b"\n")
        else:
            np.save(entry, array, allow_pickle=False)
    return name


def _fetch(archive: zipfile.ZipFile, name: str) -> Array:
    content = archive.read(name)
    if name.endswith(".jsonl"):
        text = np.dtypes.StringDType()
        lines = [np.array(json.loads(line), dtype=text) for line in content.splitlines()]
        return np.concatenate([np.array([], dtype=text), *lines])
    array: Array = np.lib.format.read_array(io.BytesIO(content), allow_pickle=False)
    return array
