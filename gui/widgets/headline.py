"""A row of headline figures."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QHBoxLayout, QSizePolicy, QVBoxLayout, QWidget

from engine.core.exhibits import Figure, Headline
from engine.core.formats import Missing, text_of
from gui.widgets.text import label, restyle


class _Card(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self._caption = label("", "muted", wrap=True)
        self._value = label("", "figure")
        self._value.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._detail = label("", "muted", wrap=True)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(12, 8, 12, 8)
        layout.setSpacing(0)
        for each in (self._caption, self._value, self._detail):
            layout.addWidget(each)
        layout.addStretch()

    def show_figure(self, figure: Figure) -> None:
        missing = isinstance(figure.value, Missing)
        self._caption.setText(figure.caption)
        self._value.setText(text_of(figure.value, figure.kind))
        self._value.setWordWrap(isinstance(figure.value, Missing | str))
        restyle(self._value, "role", "heading" if missing else "figure")
        self._detail.setText(figure.detail)
        self._detail.setVisible(bool(figure.detail))


class HeadlineView(QWidget):
    """Cards are kept between results, so that figures change in place during a drag."""

    def __init__(self) -> None:
        super().__init__()
        self._cards: list[_Card] = []
        self._row = QHBoxLayout(self)
        self._row.setContentsMargins(0, 0, 0, 0)
        self._row.setSpacing(8)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)

    def show_headline(self, headline: Headline) -> None:
        while len(self._cards) > len(headline.figures):
            card = self._cards.pop()
            card.hide()
            card.deleteLater()
        while len(self._cards) < len(headline.figures):
            self._cards.append(_Card())
            self._row.addWidget(self._cards[-1], 1)
        for card, figure in zip(self._cards, headline.figures, strict=True):
            card.show_figure(figure)
