"""Colours and icons. The palette and the style sheet both come from one set of tokens."""

import json
from dataclasses import asdict, dataclass
from functools import cache
from importlib.metadata import distribution
from importlib.resources import files
from pathlib import Path
from string import Template
from typing import Literal

from PySide6.QtCore import QRect, QSize, Qt
from PySide6.QtGui import QColor, QFont, QFontDatabase, QIcon, QIconEngine, QPainter, QPalette, QPixmap
from PySide6.QtWidgets import QApplication

Mode = Literal["system", "light", "dark"]


def _blend(base: str, tint: str, share: float) -> str:
    pairs = zip(bytes.fromhex(base[1:]), bytes.fromhex(tint[1:]), strict=True)
    return "#" + bytes(round(old + (new - old) * share) for old, new in pairs).hex()


@dataclass(frozen=True)
class Tokens:
    """Colours as #RRGGBB."""

    window: str
    surface: str
    border: str
    text: str
    muted: str
    accent: str
    warning: str
    error: str
    series: tuple[str, ...]
    dark: bool

    @property
    def on_accent(self) -> str:
        return self.window if self.dark else self.surface

    @property
    def faint(self) -> str:
        """Disabled text."""
        return _blend(self.window, self.muted, 0.62)

    @property
    def rule(self) -> str:
        """The line between the rows of a table."""
        return _blend(self.surface, self.border, 0.5)

    def wash(self, colour: str) -> str:
        """A background tinted with `colour`, on which text stays legible."""
        return _blend(self.surface, colour, 0.14)


LIGHT = Tokens(
    window="#F3F4F6",
    surface="#FFFFFF",
    border="#D5D9E0",
    text="#1B2230",
    muted="#5A6475",
    accent="#1F63C6",
    warning="#8A5A00",
    error="#B3261E",
    series=("#0072B2", "#D55E00", "#00876A", "#A8548B"),
    dark=False,
)
DARK = Tokens(
    window="#1B1E24",
    surface="#242830",
    border="#3A404B",
    text="#E6E9EF",
    muted="#A0A8B6",
    accent="#6EA8FE",
    warning="#E8B64C",
    error="#FF8A80",
    series=("#56B4E9", "#F0914A", "#3CC9A0", "#DD9AC2"),
    dark=True,
)

_mode: Mode | None = None
_tokens = LIGHT


def tokens() -> Tokens:
    return _tokens


def apply_theme(mode: Mode) -> None:
    """Restyle the whole application. With "system", it goes on following the desktop."""
    global _mode, _tokens
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    hints = application.styleHints()
    if _mode is None:
        application.setStyle("Fusion")
        hints.colorSchemeChanged.connect(_follow_system)
    # The request reaches the title bar and native dialogs; its echo must not count as the desktop changing.
    _mode = "light"
    schemes = {"light": Qt.ColorScheme.Light, "dark": Qt.ColorScheme.Dark}
    hints.setColorScheme(schemes.get(mode, Qt.ColorScheme.Unknown))
    _mode = mode
    _tokens = DARK if schemes.get(mode, hints.colorScheme()) == Qt.ColorScheme.Dark else LIGHT
    application.setPalette(_palette(_tokens))
    sheet = _style_sheet(_tokens, application.font().pointSizeF())
    if sheet != application.styleSheet():
        application.setStyleSheet(sheet)


def _follow_system() -> None:
    if _mode == "system":
        apply_theme("system")


def _palette(colours: Tokens) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(QColor(colours.surface), QColor(colours.window))
    texts = (role.WindowText, role.Text, role.ButtonText, role.ToolTipText)
    for colour, roles in (
        (colours.window, (role.Window, role.AlternateBase)),
        (colours.surface, (role.Base, role.Button, role.ToolTipBase, role.Light)),
        (colours.border, (role.Mid, role.Midlight, role.Dark)),
        (colours.text, texts),
        (colours.muted, (role.PlaceholderText,)),
        (colours.accent, (role.Highlight, role.Accent, role.Link, role.LinkVisited)),
        (colours.on_accent, (role.HighlightedText,)),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in texts:
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor(colours.faint))
    return palette


def _style_sheet(colours: Tokens, point_size: float) -> str:
    resources = files("resources")
    return Template((resources / "style.qss").read_text(encoding="utf-8")).substitute(
        asdict(colours),
        on_accent=colours.on_accent,
        faint=colours.faint,
        rule=colours.rule,
        selection=colours.wash(colours.accent),
        warning_wash=colours.wash(DARK.warning),
        outline=_blend(colours.border, colours.muted, 0.25),
        hover=_blend(colours.surface, colours.muted, 0.12),
        accent_hover=_blend(colours.accent, colours.text, 0.18),
        title_size=round(point_size * 1.3, 1),
        figure_size=round(point_size * 1.7, 1),
        mode="dark" if colours.dark else "light",
        controls=Path(str(resources / "controls")).as_posix(),
    )


@cache
def _icon_font() -> tuple[str, dict[str, str]]:
    """QtAwesome's mdi6 family and code points. Importing the package would load a dozen fonts, slowly."""
    folder = Path(str(distribution("qtawesome").locate_file("qtawesome/fonts")))
    font = QFontDatabase.addApplicationFontFromData(
        next(folder.glob("materialdesignicons6*.ttf")).read_bytes()
    )
    codes = json.loads(next(folder.glob("materialdesignicons6*.json")).read_bytes())
    return QFontDatabase.applicationFontFamilies(font)[0], codes


class _Glyph(QIconEngine):
    """Looks its colour up each time it is drawn, and so follows a change of theme."""

    def __init__(self, character: str, colour: str | None) -> None:
        super().__init__()
        self._character = character
        self._colour = colour

    def clone(self) -> QIconEngine:
        return _Glyph(self._character, self._colour)

    def paint(self, painter: QPainter, rect: QRect, mode: QIcon.Mode, state: QIcon.State) -> None:
        colour = self._colour or ("accent" if state == QIcon.State.On else "muted")
        if mode == QIcon.Mode.Disabled:
            colour = "faint"
        font = QFont(_icon_font()[0])
        font.setPixelSize(max(1, min(rect.width(), rect.height())))
        font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
        font.setStyleStrategy(QFont.StyleStrategy.NoSubpixelAntialias)
        painter.save()
        painter.setFont(font)
        painter.setPen(QColor(getattr(_tokens, colour, colour)))
        painter.drawText(rect, Qt.AlignmentFlag.AlignCenter, self._character)
        painter.restore()

    def pixmap(self, size: QSize, mode: QIcon.Mode, state: QIcon.State) -> QPixmap:
        pixmap = QPixmap(size)
        if not size.isEmpty():
            pixmap.fill(Qt.GlobalColor.transparent)
            with QPainter(pixmap) as painter:
                self.paint(painter, pixmap.rect(), mode, state)
        return pixmap


@cache
def icon(name: str, colour: str | None = None) -> QIcon:
    """A Material Design icon, such as "layers-outline". `colour` is a token's name ("warning") or #RRGGBB."""
    code = _icon_font()[1][name.removeprefix("mdi6.")]
    return QIcon(_Glyph(chr(int(code, 16)), colour))
