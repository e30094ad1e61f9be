"""The choices of development and method, and the form that holds them."""

import re
from dataclasses import replace
from typing import Any

from engine.core.formats import counted, plain
from engine.core.notices import Refusal
from engine.core.typed import percent_text, read_count, read_number, read_percent
from engine.reserving.development import AVERAGES, METHODS, Development, Selection
from engine.study.setting import Setting
from gui.form import Form
from gui.session import Session
from gui.widgets.text import link

DEVELOPMENT = Setting[Development]("reserving", "development")
SELECTION = Setting[Selection]("reserving", "selection")
_COMPUTED = "-"


def _within(section: Setting[Any], name: str) -> Setting[Any]:
    return Setting(*section.path, name)


def read_factor(text: str) -> float:
    factor = read_number(text)
    if factor <= 0:
        raise Refusal("reserve.typed_factor", f"A factor must be above 0, unlike {text}.")
    return factor


def _read_pattern(text: str) -> tuple[float | None, ...]:
    parts = (part for part in re.split(r",?\s+|;|,$", text.strip()) if part)
    return tuple(None if part == _COMPUTED else read_factor(part) for part in parts)


def _pattern_text(factors: tuple[float | None, ...]) -> str:
    return ", ".join(_COMPUTED if each is None else plain(each) for each in factors)


def settings_form(session: Session) -> Form:
    form = Form(session)
    form.heading("Factors")
    form.choice("Average", _within(DEVELOPMENT, "average"), [(name, key) for key, name in AVERAGES.items()])
    form.field(
        "Latest link ratios to use",
        _within(DEVELOPMENT, "last"),
        read_count,
        str,
        optional=True,
        placeholder="all",
        help="An excluded ratio does not pull in an older one.",
    )
    form.field(
        "Typed pattern",
        _within(DEVELOPMENT, "typed"),
        _read_pattern,
        _pattern_text,
        placeholder="like 1.5, 1.2, -, 1.05",
        help="From the first age on. A dash keeps the average. Factors beyond the triangle go into the tail.",
    )
    form.check("Fit an exponential tail", _within(DEVELOPMENT, "exponential_tail"))
    tail = form.field("Tail factor", _within(DEVELOPMENT, "tail"), read_factor, plain)
    form.show_when(lambda study: not DEVELOPMENT.get(study).exponential_tail, tail)

    def restore() -> None:
        session.set("Restore link ratios", DEVELOPMENT, replace(DEVELOPMENT.get(session.study), excluded=()))

    back = form.add(link("", restore))
    form.follow(
        lambda study: back.setText(f"Restore {counted(len(DEVELOPMENT.get(study).excluded), 'link ratio')}")
    )
    form.show_when(lambda study: bool(DEVELOPMENT.get(study).excluded), back)

    form.heading("Reserves")
    form.choice(
        "Method",
        _within(SELECTION, "method"),
        [("To suit the triangle", None), *((name, key) for key, name in METHODS.items())],
        "The chain ladder suits a gross triangle, and Cape Cod layers and counts. "
        "The Selection tab makes exceptions by origin.",
    )
    form.field(
        "Prior loss a unit of exposure",
        _within(SELECTION, "prior"),
        read_number,
        plain,
        optional=True,
        placeholder="for Bornhuetter-Ferguson",
        help="With premium as the exposure, this is the expected loss ratio: 0.65 for 65%.",
    )
    form.field("Cape Cod trend a year", _within(SELECTION, "trend"), read_percent, percent_text)
    form.field("Bootstrap paths", Setting[int]("reserving", "paths"), read_count, str)
    return form
