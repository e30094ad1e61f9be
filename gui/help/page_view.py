"""Shows one Markdown page of the manual in the theme's colours."""

from collections.abc import Iterator
from itertools import product
from pathlib import Path

from PySide6.QtCore import QEvent, Qt, QUrl
from PySide6.QtGui import (
    QColor,
    QImage,
    QResizeEvent,
    QTextBlock,
    QTextCharFormat,
    QTextCursor,
    QTextDocument,
    QTextFormat,
    QTextFrameFormat,
    QTextImageFormat,
    QTextTable,
)
from PySide6.QtWidgets import QTextBrowser

from gui.help.topics import anchor
from gui.theme import tokens

_MARGIN = 16


class PageView(QTextBrowser):
    def __init__(self) -> None:
        super().__init__(openLinks=False)
        self._markdown = ""
        self._folder = Path()
        self.setAccessibleName("Page")
        self.document().setUndoRedoEnabled(False)

    def show_markdown(self, markdown: str, folder: Path) -> None:
        """Pictures are looked for from `folder`."""
        self._markdown, self._folder = markdown, folder
        document = self.document()
        # Restyled while Qt is still laying it out, a long page can stay blank.
        document.setLayoutEnabled(False)
        document.setMarkdown(markdown)
        document.setDocumentMargin(_MARGIN)
        for block in self._blocks():
            self._style_block(block)
        for frame in document.rootFrame().childFrames():
            if isinstance(frame, QTextTable):
                _style_table(frame)
        self._style_text()
        document.setLayoutEnabled(True)
        document.documentLayout().documentSize()  # finishes the layout, so that the page can scroll at once
        self.moveCursor(QTextCursor.MoveOperation.Start)

    def scroll_to_heading(self, name: str) -> None:
        for block in self._blocks():
            if block.blockFormat().headingLevel() and anchor(block.text()) == name:
                top = self.document().documentLayout().blockBoundingRect(block).top()
                self.verticalScrollBar().setValue(round(top) - _MARGIN)
                return

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if "![" in self._markdown and event.size().width() != event.oldSize().width():
            self.document().setLayoutEnabled(False)
            self._style_text()
            self.document().setLayoutEnabled(True)

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange and self.isVisible():
            position = self.verticalScrollBar().value()
            self.show_markdown(self._markdown, self._folder)
            self.verticalScrollBar().setValue(position)

    def _blocks(self) -> Iterator[QTextBlock]:
        block = self.document().begin()
        while block.isValid():
            yield block
            block = block.next()

    def _style_block(self, block: QTextBlock) -> None:
        cursor, style = QTextCursor(block), block.blockFormat()
        if style.headingLevel():
            style.setTopMargin(18 if block.position() else 0)
            style.setBottomMargin(6)
        elif style.hasProperty(QTextFormat.Property.BlockCodeLanguage):
            style.setBackground(QColor(tokens().window))
            style.setNonBreakableLines(False)
        elif cursor.currentTable() is None:
            style.setBottomMargin(4 if block.textList() else 10)
        cursor.setBlockFormat(style)

    def _style_text(self) -> None:
        """Colour the links, size code as the text around it, and fit the pictures to the width."""
        runs = [(block.position(), run) for block in self._blocks() for run in block.textFormats()]
        for start, run in runs:
            style = QTextCharFormat()
            if run.format.isImageFormat():
                style = self._fitted(run.format.toImageFormat())
            elif run.format.isAnchor():
                style.setForeground(QColor(tokens().accent))
            elif run.format.fontFixedPitch():
                style.setFontPointSize(self.font().pointSizeF())
            else:
                continue
            cursor = QTextCursor(self.document())
            cursor.setPosition(start + run.start)
            cursor.setPosition(start + run.start + run.length, QTextCursor.MoveMode.KeepAnchor)
            cursor.mergeCharFormat(style)

    def _fitted(self, picture: QTextImageFormat) -> QTextImageFormat:
        """Scaled here, because Qt's own scaling drops pixels and leaves a screenshot's text unreadable."""
        image = QImage(str(self._folder / picture.name()))
        if not image.isNull():
            # Room is left for a scroll bar, whose coming and going would resize the picture for ever.
            width, ratio = max(min(image.width(), self.width() - 4 * _MARGIN), 1), self.devicePixelRatioF()
            image = image.scaledToWidth(round(width * ratio), Qt.TransformationMode.SmoothTransformation)
            image.setDevicePixelRatio(ratio)
            self.document().addResource(QTextDocument.ResourceType.ImageResource, QUrl(picture.name()), image)
            picture.setWidth(width)
        return picture


def _style_table(table: QTextTable) -> None:
    style = table.format()
    style.setBorder(0)
    style.setBorderCollapse(True)
    style.setCellSpacing(0)
    style.setCellPadding(5)
    style.setTopMargin(8)
    style.setBottomMargin(10)
    table.setFormat(style)
    for row, column in product(range(table.rows()), range(table.columns())):
        cell = table.cellAt(row, column).format().toTableCellFormat()
        cell.setBottomBorder(1)
        cell.setBottomBorderStyle(QTextFrameFormat.BorderStyle.BorderStyle_Solid)
        cell.setBottomBorderBrush(QColor(tokens().border))
        if row == 0:
            cell.setBackground(QColor(tokens().window))
        table.cellAt(row, column).setFormat(cell)
