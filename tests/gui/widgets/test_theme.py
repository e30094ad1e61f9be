import pytest
from PySide6.QtGui import QColor, QPalette

from gui.theme import DARK, LIGHT, apply_theme, icon, tokens


def luminance(colour):
    """WCAG 2.1"""
    parts = [
        part / 12.92 if part <= 0.04045 else ((part + 0.055) / 1.055) ** 2.4
        for part in QColor(colour).getRgbF()[:3]
    ]
    return 0.2126 * parts[0] + 0.7152 * parts[1] + 0.0722 * parts[2]


def contrast(first, second):
    low, high = sorted((luminance(first), luminance(second)))
    return (high + 0.05) / (low + 0.05)


@pytest.mark.parametrize("colours", [LIGHT, DARK])
def test_text_is_legible(colours):
    for text in (colours.text, colours.muted, colours.accent, colours.warning, colours.error):
        assert contrast(text, colours.window) > 5
        assert contrast(text, colours.surface) > 5
        assert contrast(text, colours.wash(colours.accent)) > 4.5
    assert contrast(colours.on_accent, colours.accent) > 5


def test_palette_and_existing_icons_follow_the_theme(qapp):
    square = icon("square", "accent")
    for mode, colours in (("dark", DARK), ("light", LIGHT)):
        apply_theme(mode)
        assert tokens() is colours
        assert qapp.palette().color(QPalette.ColorRole.Window) == QColor(colours.window)
        assert square.pixmap(24).toImage().pixelColor(12, 12) == QColor(colours.accent)
