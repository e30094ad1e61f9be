"""Where this system lets a program keep files of its own."""

import os
import sys
from pathlib import Path


def state_folder(on_macos: str = "Application Support") -> Path:
    """It may not exist yet. Raises RuntimeError if the user has no home folder."""
    if state := os.environ.get("XDG_STATE_HOME") or os.environ.get("LOCALAPPDATA"):
        return Path(state) / "tailwright"
    return (
        Path.home() / (f"Library/{on_macos}" if sys.platform == "darwin" else ".local/state") / "tailwright"
    )
