"""What must hold wherever the walk stops."""

import gc
import json
import subprocess
import sys
from collections.abc import Sequence
from dataclasses import fields, is_dataclass
from pathlib import Path

import numpy as np
from PySide6.QtWidgets import QApplication

from engine.commands.outcome import outcome_of
from engine.commands.targets import Targets
from engine.core.notices import Refusal, attempt
from engine.core.progress import silent
from engine.study.cache import clear_caches
from engine.study.document import Study
from gui.jobs import CANCELLED
from gui.results import Result
from gui.widgets.exhibit_view import ExhibitView
from gui.window import MainWindow


def difference(one: object, other: object) -> str:
    """The first place where two results differ, or nothing."""
    if isinstance(one, np.ndarray) and isinstance(other, np.ndarray) and one.dtype.kind == "f":
        same = np.array_equal(one, other, equal_nan=True)
    elif isinstance(one, Refusal | str) or isinstance(other, Refusal | str):
        same = str(one) == str(other)
    elif is_dataclass(one) and type(one) is type(other):
        pairs = ((each.name, getattr(one, each.name), getattr(other, each.name)) for each in fields(one))
        return next((f"{name} {found}" for name, *pair in pairs if (found := difference(*pair))), "")
    elif isinstance(one, Sequence | np.ndarray) and isinstance(other, Sequence | np.ndarray):
        if same := len(one) == len(other):
            return next(filter(None, map(difference, one, other)), "")
    else:
        same = bool(one == other) or (one != one and other != other)
    return "" if same else f"{one!r:.300} in place of {other!r:.300}"


def stale_figures(window: MainWindow, study: Study) -> list[str]:
    """The exhibits in view, with no job running, that are dimmed or differ from those of `study`."""
    stale = []
    for view in window.findChildren(ExhibitView):
        if not view.isVisible() or (isinstance(view.result, Refusal) and view.result.code == CANCELLED):
            continue
        if view.is_stale:
            stale.append(f"{view.accessibleName()!r} is still dimmed")
        elif isinstance(view, Result):
            followed = view._watcher._session  # Fit follows a draft of its own
            due = attempt(
                view._watcher._compute, study if followed is window.session else followed.study, silent
            )
            if found := difference(view.result, due):
                stale.append(f"{view.accessibleName()!r} shows {found}")
    return stale


def differences_from_run(study: Study, saved: Path) -> list[str]:
    """Between the figures that this process remembers and those of `run` in a new one."""
    command = [sys.executable, "-m", "main", "run", str(saved), "--json", "--workers", "1"]
    fresh = subprocess.run(command, capture_output=True, text=True, cwd=Path(__file__).parents[2])
    outcome = attempt(outcome_of, study)
    if isinstance(outcome, Refusal):
        agrees = fresh.returncode and outcome.cause[:40] in fresh.stdout + fresh.stderr
        return [] if agrees else [f"only the window refuses: {outcome.cause}"]
    if fresh.returncode:
        return [f"only run fails: {fresh.stdout} {fresh.stderr}"]
    ours, theirs = json.loads(outcome.written([], Targets(None), True)), json.loads(fresh.stdout)
    return [f"run differs in {key}" for key in ours if key != "defaults" and ours[key] != theirs.get(key)]


def memory_held() -> dict[str, int]:
    """Without the caches, which are bounded. Resident memory is known on Linux only."""
    clear_caches()
    gc.collect()
    pages = Path("/proc/self/statm")
    return {
        "widgets": len(QApplication.allWidgets()),
        "studies": sum(type(each) is Study for each in gc.get_objects()),
        "blocks": sys.getallocatedblocks(),
        "megabytes": int(pages.read_text().split()[1]) // 256 if pages.exists() else 0,
    }
