"""Pictures of the real window, for the manual and for checking its looks.

xvfb-run -a -s "-screen 0 1920x1080x24" python -m scripts.screenshots FOLDER [--workspace price]
"""

import argparse
import sys
import tempfile
import time
import traceback
from collections.abc import Iterator
from itertools import product
from pathlib import Path

from PySide6.QtWidgets import QApplication, QTabWidget

from gui.application import open_window
from gui.theme import apply_theme
from gui.window import MainWindow
from gui.workspaces import WORKSPACES
from scripts._private import keep_state_in

_QUIET_SECONDS = 0.4


def settle(window: MainWindow) -> None:
    """Wait until the jobs are done and the window has repainted."""
    busy = time.monotonic()
    while time.monotonic() - busy < _QUIET_SECONDS:
        QApplication.processEvents()
        time.sleep(0.005)
        if window.session.jobs.running:
            busy = time.monotonic()


def each_tab(window: MainWindow) -> Iterator[str]:
    """Brings each tab of the workspace to the front, and gives the ending of its picture's name."""
    books = [book for book in window.findChildren(QTabWidget) if book.isVisible()]
    yield ""
    for book in books:
        first = book.currentIndex()
        for place in range(book.count()):
            if place != first and book.isTabVisible(place):
                book.setCurrentIndex(place)
                settle(window)
                yield "-" + "".join(filter(str.isalnum, book.tabText(place))).lower()
        book.setCurrentIndex(first)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--workspace", nargs="+", default=[workspace.key for workspace in WORKSPACES])
    parser.add_argument("--size", nargs="+", default=["1366x768"])
    parser.add_argument("--theme", nargs="+", default=["light"], choices=["light", "dark"])
    parser.add_argument("--study", type=Path, help="a study or listing, in place of the example")
    parser.add_argument("--empty", action="store_true", help="with nothing open")
    parser.add_argument("--tabs", action="store_true", help="a picture of every tab")
    arguments = parser.parse_args()
    arguments.folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as settings:
        keep_state_in(settings)
        window = open_window()
        sys.excepthook = sys.__excepthook__
        window.session.jobs.faulted.connect(traceback.print_exception)
        if arguments.study:
            window.documents.open(arguments.study)
        elif not arguments.empty:
            window.documents.open_example()
        settle(window)
        for theme, size, key in product(arguments.theme, arguments.size, arguments.workspace):
            apply_theme(theme)
            window.resize(*map(int, size.split("x")))
            window.show_workspace(key)
            settle(window)
            window.reset_layout()
            settle(window)
            for tab in each_tab(window) if arguments.tabs else [""]:
                picture = arguments.folder / f"{key}{tab}-{size}-{theme}.png"
                window.grab().save(str(picture))
                print(picture)
        window.session.jobs.close()


if __name__ == "__main__":
    main()
