"""The plot's menu: copy, save and reset."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QApplication, QMenu

from engine.core.files import write_atomically
from engine.core.notices import Refusal
from gui import dialogs
from gui.theme import icon
from gui.widgets.plot.export import data_text, file_stem

if TYPE_CHECKING:
    from gui.widgets.plot_view import PlotView


class PlotMenu(QMenu):
    def __init__(self, view: "PlotView") -> None:
        super().__init__(view)
        self._view = view
        self._add(
            "Copy image", "image-outline", lambda: QApplication.clipboard().setImage(view.picture().image())
        )
        self._add("Copy data", "content-copy", self._copy_data)
        self.addSeparator()
        self._add("Save as PNG…", "download-outline", lambda: self._save("png"))
        self._add("Save as SVG…", "download-outline", lambda: self._save("svg"))
        self.addSeparator()
        self._add("Reset view", "fit-to-screen-outline", view.reset_view)

    def _add(self, text: str, icon_name: str, act: Callable[[], object]) -> None:
        self.addAction(icon(icon_name), text).triggered.connect(lambda: act())

    def _copy_data(self) -> None:
        if self._view.plot is not None:
            QApplication.clipboard().setText(data_text(self._view.plot))

    def _save(self, suffix: str) -> None:
        proposal = Path(f"{file_stem(self._view.accessibleName())}.{suffix}")
        path = dialogs.file_to_write(
            self._view, "Save plot", proposal, f"{suffix.upper()} image (*.{suffix})"
        )
        if path is None:
            return
        picture = self._view.picture()
        try:
            write_atomically(
                path, picture.svg(self._view.logicalDpiX()) if suffix == "svg" else picture.png()
            )
        except Refusal as refusal:
            self._view.show_problem(refusal.cause)
        else:
            self._view.show_problem("")
