"""Keeps a scripted window away from the user's settings, recent files and recovery copies."""

import os
from pathlib import Path

from PySide6.QtCore import QSettings


def keep_state_in(folder: Path | str) -> None:
    os.environ["XDG_STATE_HOME"] = str(folder)
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(folder))
