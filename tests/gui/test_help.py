import re

from PySide6.QtCore import QPoint, Qt, QUrl
from PySide6.QtTest import QTest

from gui.help import topics
from gui.workspaces import WORKSPACES


def test_every_topic_is_a_page_of_the_manual():
    assert list(topics.TOPICS) == [workspace.key for workspace in WORKSPACES]
    named = {page for pages in topics.TOPICS.values() for page in pages.values()}
    manual = topics.read_manual()
    headings = {
        f"{name}#{topics.anchor(heading)}"
        for name, page in manual.items()
        for heading in re.findall(r"^#+ (.*)", page.text, re.MULTILINE)
    }
    assert (named | {topics.KEYBOARD, topics.START, topics.WARNINGS}) - {*manual, *headings} == set()


def test_links_start_from_their_own_folder():
    assert topics.linked("methods/tail.md", "../tail.md") == "tail.md"
    assert topics.linked("methods/tail.md", "fit.md") == "methods/fit.md"


def test_f1_follows_the_tab_in_view(user):
    user.click("Ruin")
    user.tab("No horizon")
    user.press("F1")
    viewer = user.window.help
    assert viewer.isVisible()
    assert viewer.page.cursorForPosition(QPoint(40, 26)).block().text() == "Ruin with no horizon"
    QTest.keyClick(viewer.page, Qt.Key.Key_Escape)
    assert not viewer.isVisible()


def test_links_are_followed_by_key_and_back_returns(user):
    viewer = user.window.help
    viewer.open_at("fit.md")
    QTest.keyClick(viewer.page, Qt.Key.Key_Tab)
    target = QUrl(viewer.page.textCursor().charFormat().anchorHref()).path()
    QTest.keyClick(viewer.page, Qt.Key.Key_Return)
    assert viewer.name == target != "fit.md"
    user.click("Back")
    assert viewer.name == "fit.md"


def test_a_link_reaches_a_heading(user):
    viewer = user.window.help
    viewer.open_at("fit.md")
    viewer.page.anchorClicked.emit(QUrl("keyboard.md#in-the-help-window"))
    assert viewer.name == "keyboard.md"
    assert viewer.page.verticalScrollBar().value() > 0


def test_a_search_narrows_the_contents_and_finds_the_words(user):
    viewer = user.window.help
    viewer.open_at("lab.md")
    user.type("Search the manual", "ctrl+pgdown")
    assert viewer.page.textCursor().selectedText() == "Ctrl+PgDown"
    assert viewer.contents.item(0).isHidden()


def test_every_shortcut_of_the_menus_is_in_the_manual(window):
    page = topics.read_manual()[topics.KEYBOARD].text
    keys = [action.shortcut().toString() for action in window.commands.values()]
    assert [each for each in keys if each not in page] == []
