"""The menu bar. Every command has an entry, and a name by which panels can request it."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QSettings
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu, QMessageBox

from engine.version import VERSION
from gui import reliability
from gui.help.topics import KEYBOARD
from gui.navigation import step_pane, step_tab
from gui.panel_menu import list_panel
from gui.preferences import Preferences
from gui.recent import list_recent
from gui.theme import Mode, apply_theme

if TYPE_CHECKING:
    from gui.window import MainWindow

_THEMES: dict[Mode, str] = {"system": "Follow the &system", "light": "&Light", "dark": "&Dark"}


def chosen_theme() -> Mode:
    stored = QSettings().value("theme")
    return next((mode for mode in _THEMES if mode == stored), "system")


def _choose_theme(mode: Mode) -> None:
    QSettings().setValue("theme", mode)
    apply_theme(mode)


def build_menus(window: "MainWindow") -> dict[str, QAction]:
    commands: dict[str, QAction] = {}
    documents, session = window.documents, window.session

    def add(menu: QMenu, name: str, text: str, act: Callable[[], object], keys: str = "") -> QAction:
        action = commands[name] = menu.addAction(text)
        action.setShortcut(QKeySequence(keys))
        action.triggered.connect(lambda: act())
        return action

    def after_typing(act: Callable[[], object]) -> Callable[[], None]:
        def finish_then_act() -> None:
            focused = window.focusWidget()
            window.finish_typing()
            if focused and focused.isVisible():
                focused.setFocus()  # saving does not lose the typist's place
            act()

        return finish_then_act

    file = window.menuBar().addMenu("&File")
    add(file, "new", "&New study", after_typing(documents.new), "Ctrl+N")
    add(file, "open", "&Open study…", documents.choose_study, "Ctrl+O")
    recent = file.addMenu("Open &recent")
    recent.aboutToShow.connect(lambda: list_recent(recent, window.recent, documents.open))
    add(file, "import", "&Import claims…", documents.choose_listing, "Ctrl+I")
    add(file, "paste", "&Paste claims", after_typing(documents.paste))
    add(file, "renew", "Rene&w on a new listing…", after_typing(documents.renew))
    add(file, "example", "Open the e&xample", documents.open_example)
    file.addSeparator()
    add(file, "save", "&Save study", after_typing(window.saving.save), "Ctrl+S")
    add(file, "save_as", "Save study &as…", after_typing(window.saving.save_as), "Ctrl+Shift+S")
    add(file, "export", "&Export workbook…", after_typing(window.saving.export), "Ctrl+E")
    add(file, "export_offer", "Export for se&nding out…", after_typing(window.saving.export_offer))
    file.addSeparator()
    add(file, "quit", "&Quit", window.close, "Ctrl+Q")

    edit = window.menuBar().addMenu("&Edit")
    commands["undo"] = session.history.createUndoAction(window, "&Undo")
    commands["undo"].setShortcut(QKeySequence("Ctrl+Z"))
    commands["redo"] = session.history.createRedoAction(window, "&Redo")
    commands["redo"].setShortcuts([QKeySequence("Ctrl+Y"), QKeySequence("Ctrl+Shift+Z")])
    edit.addActions([commands["undo"], commands["redo"]])
    edit.addSeparator()
    add(edit, "cancel", "&Cancel running work", session.jobs.cancel_all, "Ctrl+.")
    add(edit, "preferences", "&Preferences…", lambda: Preferences(session, window).open(), "Ctrl+,")

    view = window.menuBar().addMenu("&View")
    view.addActions(window.rail.actions())
    view.addSeparator()
    for name, text, step, tab_keys, pane_keys in (
        ("next", "Next", 1, "Ctrl+PgDown", "F6"),
        ("previous", "Previous", -1, "Ctrl+PgUp", "Shift+F6"),
    ):
        add(view, f"{name}_tab", f"{text} tab", partial(_turn_tab, window, step), tab_keys)
        add(view, f"{name}_pane", f"{text} pane", partial(_turn_pane, window, step), pane_keys)
    view.addSeparator()
    panels = view.addMenu("&Panels")
    panels.aboutToShow.connect(lambda: _list_docks(panels, window))
    add(view, "reset_layout", "&Reset layout", window.reset_layout)
    themes, exclusive = view.addMenu("&Theme"), QActionGroup(window)
    for mode, text in _THEMES.items():
        action = exclusive.addAction(add(themes, f"theme_{mode}", text, partial(_choose_theme, mode)))
        action.setCheckable(True)
        action.setChecked(mode == chosen_theme())

    panel = window.menuBar().addMenu("&Panel")
    panel.aboutToShow.connect(after_typing(lambda: list_panel(panel, window.centralWidget() or window)))

    judge = window.menuBar().addMenu("&Lab").addMenu(f"&{reliability.QUESTION}")
    for name, judged in (
        ("tail", reliability.TAIL),
        ("layer", reliability.LAYER),
        ("ruin", reliability.RUIN),
    ):
        add(judge, f"judge_{name}", judged.subject.capitalize(), after_typing(partial(judged.open, session)))

    help_menu = window.menuBar().addMenu("&Help")
    add(help_menu, "help", "&Help for this panel", lambda: window.help.open_at(window.help_topic()), "F1")
    add(help_menu, "keys", "&Keyboard shortcuts", lambda: window.help.open_at(KEYBOARD))
    help_menu.addSeparator()
    about = f"Tailwright {VERSION}\n\nLarge losses and reinsurance, from a claim listing to a workbook."
    add(help_menu, "about", "&About Tailwright", lambda: QMessageBox.about(window, "About Tailwright", about))
    return commands


def _turn_tab(window: "MainWindow", step: int) -> None:
    window.finish_typing()
    step_tab(window.main_tabs(), step)


def _turn_pane(window: "MainWindow", step: int) -> None:
    step_pane(window.panes(), step)


def _list_docks(menu: QMenu, window: "MainWindow") -> None:
    menu.clear()
    menu.addActions([dock.toggleViewAction() for dock in window.docks()])
