"""The few questions that have to stop the user."""

from pathlib import Path
from typing import Literal

from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget


def file_to_open(parent: QWidget, title: str, folder: Path, filters: str) -> Path | None:
    name, _ = QFileDialog.getOpenFileName(parent, title, str(folder), filters)
    return Path(name) if name else None


def file_to_write(parent: QWidget, title: str, proposal: Path, filters: str) -> Path | None:
    dialog = QFileDialog(parent, title, str(proposal), filters)
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    # Set on the dialog, so that it asks about replacing the name that will really be written.
    dialog.setDefaultSuffix(proposal.suffix)
    chosen = Path(dialog.selectedFiles()[0]) if dialog.exec() else None
    dialog.deleteLater()
    return chosen


def ask_to_save(parent: QWidget) -> Literal["save", "discard", "cancel"]:
    buttons = QMessageBox.StandardButton
    answer = QMessageBox.question(
        parent,
        "Unsaved changes",
        "The open study has changes that are not saved. Save them first?",
        buttons.Save | buttons.Discard | buttons.Cancel,
        buttons.Save,
    )
    return "save" if answer == buttons.Save else "discard" if answer == buttons.Discard else "cancel"
