"""The help window: the manual's contents, a search, and the page being read."""

from PySide6.QtCore import QSize, Qt, QUrl
from PySide6.QtGui import QDesktopServices, QKeySequence, QShortcut, QTextCursor
from PySide6.QtWidgets import QDialog, QHBoxLayout, QLineEdit, QListWidget, QListWidgetItem, QWidget

from gui.help.page_view import PageView
from gui.help.topics import linked, read_manual
from gui.widgets.text import button, label
from gui.workspace import column
from resources import manual_folder

_NAME = Qt.ItemDataRole.UserRole


class HelpViewer(QDialog):
    """A window of its own, so that the panel that it explains keeps its room."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.name = ""
        self._pages = read_manual()
        self._trail: list[tuple[str, int]] = []
        self.page = PageView()
        self.page.anchorClicked.connect(self._follow_link)
        self.search = QLineEdit(placeholderText="Search the manual")
        self.search.setAccessibleName("Search the manual")
        self.search.textChanged.connect(self._filter)
        self.search.returnPressed.connect(self._find_next)
        self.contents = QListWidget()
        self.contents.setAccessibleName("Contents")
        self.contents.setWordWrap(True)
        self.contents.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._items = {name: QListWidgetItem(page.title, self.contents) for name, page in self._pages.items()}
        for name, item in self._items.items():
            item.setData(_NAME, name)
        self.contents.currentItemChanged.connect(self._choose)
        self._nothing = label("No page has those words.", "muted", wrap=True)
        self._back = button("Back", self._go_back, icon="arrow-left")
        side = column(self.search, self._nothing, (self.contents, 1), self._back, margin=0)
        side.setFixedWidth(240)
        self._nothing.hide()
        row = QHBoxLayout(self)
        row.addWidget(side)
        row.addWidget(self.page, 1)
        QShortcut(QKeySequence.StandardKey.Back, self).activated.connect(self._back.click)
        QShortcut(QKeySequence.StandardKey.Find, self).activated.connect(self.search.setFocus)
        self.resize(QSize(1020, 760).boundedTo(self.screen().availableSize() * 0.9))

    def open_at(self, topic: str) -> None:
        name, _, heading = topic.partition("#")
        self.search.clear()
        self.show()
        self._go_to(name, heading)
        self.raise_()
        self.activateWindow()
        self.page.setFocus()

    def _go_to(self, name: str, heading: str = "") -> None:
        if self.name and (name != self.name or heading):
            self._trail.append((self.name, self.page.verticalScrollBar().value()))
        self._show_page(name)
        if heading:
            self.page.scroll_to_heading(heading)

    def _show_page(self, name: str) -> None:
        self.name = name
        page = self._pages.get(name)
        missing = f"`{name}` is not part of the manual that is installed."
        self.page.show_markdown(page.text if page else missing, (manual_folder() / name).parent)
        self.setWindowTitle(f"{page.title} - Tailwright help" if page else "Tailwright help")
        self.contents.setCurrentRow(list(self._pages).index(name) if page else -1)
        self._back.setEnabled(bool(self._trail))

    def _choose(self, item: QListWidgetItem | None) -> None:
        if item is not None and item.data(_NAME) != self.name:
            self._go_to(item.data(_NAME))
            self.page.find(self.search.text().strip())

    def _follow_link(self, link: QUrl) -> None:
        if link.scheme() in ("http", "https"):
            QDesktopServices.openUrl(link)
        else:
            self._go_to(linked(self.name, link.path()), link.fragment())

    def _go_back(self) -> None:
        name, position = self._trail.pop()
        self._show_page(name)
        self.page.verticalScrollBar().setValue(position)

    def _filter(self, text: str) -> None:
        words = text.casefold().split()
        for name, item in self._items.items():
            page = self._pages[name].text.casefold()
            item.setHidden(not all(word in page for word in words))
        self._nothing.setVisible(all(item.isHidden() for item in self._items.values()))

    def _find_next(self) -> None:
        """The next place in this page, or else the first in the next page that is listed."""
        listed = [name for name, item in self._items.items() if not item.isHidden()]
        words = self.search.text().strip()
        if not (words and listed) or self.page.find(words):
            return
        after = listed.index(self.name) + 1 if self.name in listed else 0
        self._go_to(listed[after % len(listed)])
        self.page.moveCursor(QTextCursor.MoveOperation.Start)
        self.page.find(words)
