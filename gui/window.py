"""The main window: the rail, the workspace in view, and the bars around it."""

from functools import cached_property, partial
from pathlib import Path

from PySide6.QtCore import QByteArray, QMimeData, QSettings, QSize, Qt, QTimer
from PySide6.QtGui import (
    QAction,
    QActionGroup,
    QCloseEvent,
    QDragEnterEvent,
    QDropEvent,
    QKeySequence,
    QShortcut,
)
from PySide6.QtWidgets import (
    QApplication,
    QDockWidget,
    QMainWindow,
    QStackedWidget,
    QTabBar,
    QToolBar,
    QWidget,
)

from engine.claims.listing import ImportChoices
from gui.autosave import Autosave
from gui.documents import Documents
from gui.help import topics
from gui.help.viewer import HelpViewer
from gui.jobs import fault_text
from gui.menus import build_menus
from gui.navigation import around, holds_focus, in_view, step_focus
from gui.page import Page
from gui.panels.notices import notices_panel
from gui.recent import RecentFiles, RecentLinks
from gui.recovery import RecoveryBar
from gui.saving import Saving
from gui.session import Session
from gui.status import StatusBar
from gui.theme import icon
from gui.widgets.empty_state import EmptyState
from gui.widgets.message_bar import MessageBar
from gui.workspace import Later, Layout, column
from gui.workspaces import WORKSPACES, Workspace

_ROOM_FOR_NOTICES = 1700


def _dropped_file(data: QMimeData) -> Path | None:
    return next((Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()), None)


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.session = Session(self)
        self.recent = RecentFiles(self)
        self.saving = Saving(self.session, self.recent, self)
        self.autosave = Autosave(self.session)
        self.documents = Documents(self.session, self.saving, self.recent, self)
        self.workspace = WORKSPACES[0].key
        self.pages: dict[str, Page] = {}
        self._may_close = False
        self.setAcceptDrops(True)
        self._build_centre()
        self._build_rail()
        self.notices = QDockWidget("Warnings and notes", self)
        self.notices.setObjectName("notices")
        self.notices.setWidget(notices_panel(self.session))
        self.status = StatusBar(self.session, self.notices.toggleViewAction().trigger)
        self.setStatusBar(self.status)
        self.commands = build_menus(self)
        self._restore_geometry()
        self.session.changed.connect(self._follow_study)
        self.session.source_changed.connect(self._follow_study)
        self.session.saved.connect(self._follow_study)
        self.session.jobs.run_ended.connect(self._follow_study)
        self.session.replaced.connect(self.message.hide)
        self.session.source_changed.connect(self.message.hide)
        self.session.told.connect(self.message.tell)
        self.session.requested.connect(self._obey)
        self._follow_study()

    def _build_centre(self) -> None:
        self.message = MessageBar()
        self.start_screen = EmptyState(
            "tray-arrow-down",
            "Drop a claim listing here, or import one, to study its tail and price layers.",
            [
                ("Import claims", self.documents.choose_listing),
                ("Paste claims", self.documents.paste),
                ("Try the synthetic example", self.documents.open_example),
                ("Type a model without claims", partial(self.show_workspace, "fit")),
                ("Open a saved study", self.documents.choose_study),
            ],
        )
        QShortcut(QKeySequence.StandardKey.Paste, self.start_screen).activated.connect(self.documents.paste)
        self.start_screen.add_below(RecentLinks(self.recent, self.documents.open))
        self.recovery = RecoveryBar(self.session, self.saving, self.autosave)
        self._stack = QStackedWidget()
        self._stack.addWidget(self.start_screen)
        self.setCentralWidget(column(self.recovery, self.message, (self._stack, 1), margin=0))

    def _build_rail(self) -> None:
        self.rail = QToolBar("Workspaces", self, movable=False, iconSize=QSize(24, 24))
        self.rail.setObjectName("rail")
        self.rail.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextUnderIcon)
        self.rail.toggleViewAction().setVisible(False)
        self.addToolBar(Qt.ToolBarArea.LeftToolBarArea, self.rail)
        exclusive = QActionGroup(self)
        self.rail_actions: dict[str, QAction] = {}
        for number, workspace in enumerate(WORKSPACES, 1):
            action = exclusive.addAction(self.rail.addAction(icon(workspace.icon), workspace.title))
            action.setCheckable(True)
            action.setShortcut(QKeySequence(f"Ctrl+{number}"))
            action.setToolTip(f"{workspace.purpose} (Ctrl+{number})")
            action.triggered.connect(partial(self.show_workspace, workspace.key))
            self.rail_actions[workspace.key] = action
        self.rail_actions[self.workspace].setChecked(True)

    def _restore_geometry(self) -> None:
        geometry, state = QSettings().value("geometry"), QSettings().value("docks/window")
        if not (isinstance(geometry, QByteArray) and self.restoreGeometry(geometry)):
            room = self.screen().availableSize()
            self.resize(room.boundedTo(QSize(1920, 1080)))
        self._place_notices()
        if isinstance(state, QByteArray):
            self.restoreState(state)

    def _place_notices(self) -> None:
        self.notices.setFloating(False)
        self.addDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, self.notices)
        self.resizeDocks([self.notices], [340], Qt.Orientation.Horizontal)
        self.notices.setVisible(self.width() >= _ROOM_FOR_NOTICES)

    @property
    def page(self) -> Page | None:
        """The workspace in view, unless the start screen stands in for it."""
        shown = self._stack.currentWidget()
        return shown if isinstance(shown, Page) else None

    def docks(self) -> list[QDockWidget]:
        return [*(self.page.docks if self.page else ()), self.notices]

    def panes(self) -> list[QWidget]:
        if self.page is None:
            return [self.start_screen, self.notices]
        return [*self.page.docks, self.page.centre, self.notices]

    def main_tabs(self) -> QTabBar | None:
        """The workspace's own row of tabs: the longest of those that are not part of another tab."""
        bars = in_view(self.page, QTabBar) if self.page else []
        return max(bars, key=lambda bar: (around(bar, Later) is None, bar.count()), default=None)

    @cached_property
    def help(self) -> HelpViewer:
        return HelpViewer(self)

    def help_topic(self) -> str:
        if holds_focus(self.notices):
            return topics.WARNINGS
        if self.page is None:
            return topics.START
        bar = self.main_tabs()
        return topics.topic(self.workspace, bar.tabText(bar.currentIndex()) if bar else "")

    def show_workspace(self, key: str) -> None:
        self.finish_typing()
        self.workspace = key
        self.rail_actions[key].setChecked(True)
        self._follow_study()

    def prepare(self, workspace: Workspace) -> None:
        """Build a workspace ahead of its first showing."""
        self._page_of(workspace)

    def reset_layout(self) -> None:
        self._place_notices()
        if self.page:
            self.page.reset_layout()

    def finish_typing(self) -> None:
        """A field commits as it loses the focus, which a shortcut does not take from it."""
        if focused := QApplication.focusWidget():
            focused.clearFocus()

    def _follow_study(self) -> None:
        session = self.session
        listing = session.study.listing
        name = session.path.name if session.path else listing.file_name if listing else "New study"
        self.setWindowTitle(f"{name.replace('[*]', '[*][*]')}[*] - Tailwright")
        self.setWindowModified(session.modified)
        workspace = next(workspace for workspace in WORKSPACES if workspace.key == self.workspace)
        importing = workspace is WORKSPACES[0] and session.source is not None
        page = self._page_of(workspace) if importing or workspace.opens_on(session.study) else None
        if page is not self.page:
            if self.page:
                self.page.remember_layout()
            self._stack.setCurrentWidget(page or self.start_screen)

    def _page_of(self, workspace: Workspace) -> Page:
        if workspace.key not in self.pages:
            self.pages[workspace.key] = Page(workspace.key, self._layout_of(workspace))
            self._stack.addWidget(self.pages[workspace.key])
        return self.pages[workspace.key]

    def _layout_of(self, workspace: Workspace) -> Layout:
        """A workspace with a fault is built once, and says so; the others and the study go on."""
        before = QApplication.topLevelWidgets()
        try:
            return workspace.build(self.session)
        except Exception as error:
            # Its finished parts follow the session. Left to the collector, they are taken apart in any order.
            for part in QApplication.topLevelWidgets():
                if part not in before and part.parent() is None:
                    part.setParent(self)
                    part.deleteLater()
            self.session.jobs.faulted.emit(error)
            return Layout(EmptyState("alert-circle-outline", fault_text(error)))

    def _obey(self, command: str, argument: object) -> None:
        if command == "show":
            self.show_workspace(str(argument))
        elif isinstance(argument, ImportChoices):
            self.documents.read_again(argument)
        else:
            self.commands[command].trigger()

    def focusNextPrevChild(self, forward: bool) -> bool:
        return step_focus(self, forward) or super().focusNextPrevChild(forward)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if _dropped_file(event.mimeData()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        if path := _dropped_file(event.mimeData()):
            event.acceptProposedAction()
            self.documents.open(path)

    def closeEvent(self, event: QCloseEvent) -> None:
        self.finish_typing()
        if not self._may_close:
            self.saving.when_safe(self._allow_close, closing=True)
        if not self._may_close:
            event.ignore()
            return
        if self.page:
            self.page.remember_layout()
        QSettings().setValue("geometry", self.saveGeometry())
        QSettings().setValue("docks/window", self.saveState())
        self.session.jobs.close()
        self.autosave.close()
        self.recovery.put_off()
        event.accept()

    def _allow_close(self) -> None:
        self._may_close = True
        QTimer.singleShot(0, self, self.close)
