"""A programme read from a sheet with a row a layer."""

import math
import re
from dataclasses import replace

import numpy as np

from engine.claims.importer.body import Body
from engine.claims.importer.cells import Book, Sheet
from engine.claims.importer.header import Header, currency_above, top_rows, unit_above
from engine.claims.importer.numbers import BLANK, READ
from engine.claims.importer.side_sheets import SideChoices, figures, is_total, require_short
from engine.claims.importer.words import LAYER_WORDS, fold, named_currency, named_unit
from engine.core.formats import plain
from engine.core.notices import Notice, Refusal, attempt, info, warning
from engine.core.typed import read_percent, tidy
from engine.pricing import terms
from engine.pricing.layer import Layer

_AMOUNTS = ("limit", "retention", "aggregate_deductible", "aggregate_limit")
_LARGEST_SHARE = 3.0
"""A reinstatement costs neither over 300% nor under 3%, which tells 1 (a cell shown as 100%) from 100."""


def _term(heading: str) -> str:
    words = fold(heading.replace("%", " rate "))
    return next((term for term, pattern in LAYER_WORDS.items() if pattern.search(words)), "")


def _table(book: Book, sheet: Sheet) -> tuple[Body, dict[str, str]]:
    """The rows beneath the header, and each term's heading. Rows of layers can be all text."""
    top = top_rows(sheet)
    named = [{_term(text) for text in row.texts.values() if " xs " not in text} - {""} for row in top]
    best = max(range(len(top)), key=lambda at: (len(named[at]), len(top[at].texts)))
    headings = {column: " ".join(text.split()) for column, text in top[best].texts.items()}
    found: dict[str, str] = {}
    for heading in headings.values():
        if (term := _term(heading)) in _AMOUNTS and term in found:
            raise Refusal(
                "side.terms", f"'{found[term]}' and '{heading}' name the same term: rename or delete one."
            )
        found.setdefault(term, heading)
    found.pop("", None)
    if not ({"limit", "retention"} <= found.keys() or {"layer", "limit"} & found.keys()):
        raise Refusal(
            "side.no_programme",
            f"{sheet.name} has no columns headed Limit and Retention, or Layer: choose another sheet.",
            "sheet",
        )
    above = tuple(" | ".join(row.texts.values()) for row in top[:best])
    return Body([Header(sheet, (top[best],), headings, above, best + 1)], book.content.serial_origin), found


class _Rows:
    def __init__(self, body: Body, headings: dict[str, str], choices: SideChoices) -> None:
        self._body, self._headings = body, headings
        self._texts = {term: body.cells(heading).texts.tolist() for term, heading in headings.items()}
        self.amounts = {term: figures(body, headings[term], choices) for term in _AMOUNTS if term in headings}
        self._split = {"limit", "retention"} <= headings.keys()
        self._cover = "limit" if "limit" in headings else "layer"
        self.notices: list[Notice] = []

    def text(self, term: str, place: int) -> str:
        return str(self._texts[term][place]) if term in self._texts else ""

    def is_layer(self, place: int) -> bool:
        return bool(self.text(self._cover, place) or self.text("retention", place))

    def _amount(self, term: str, place: int) -> float | None:
        if term not in self.amounts or self.amounts[term].states[place] == BLANK:
            return None
        if self.amounts[term].states[place] == READ:
            return float(self.amounts[term].values[place])
        if re.fullmatch(r"unl[a-z]*\.?|illimite*|unbegrenzt|ilimitad[oa]", fold(self.text(term, place))):
            return math.inf
        if tidy(self.text(term, place)) == "none":
            return None
        raise Refusal("side.amount", f"'{self.text(term, place)}' is not an amount: correct it in the file.")

    def _rate(self, place: int) -> str:
        text = tidy(self.text("reinstatement_rate", place))
        if text in ("free", "nil", "-"):
            return "0%"
        figure = 100 * read_percent(text.removesuffix("%") + "%")
        if "%" not in text and 0 < figure <= _LARGEST_SHARE:
            figure *= 100
            self.notices.append(
                info("side.share", f"A reinstatement premium of {text} was read as {plain(figure)}%.", text)
            )
        return f"{plain(figure)}%"

    def _reinstatements(self, place: int) -> terms.Reinstatements:
        text = tidy(self.text("reinstatements", place))
        if self.text("reinstatement_rate", place) and not re.search(r"@|free|\bat\b|^(0|nil|none)$", text):
            if not text:
                raise Refusal("side.reinstatements", "The number of reinstatements is missing: add it.")
            text = f"{text}@{self._rate(place)}"
        return terms.read_reinstatements(text)

    def layer(self, place: int) -> Layer:
        if self._split:
            limit, retention = self._amount("limit", place), self._amount("retention", place)
            if limit is None or retention is None:
                raise Refusal("side.cover", "The limit or the retention is missing: complete it in the file.")
            layer = Layer(limit, retention)
        else:
            text = self.text(self._cover, place)
            layer = terms.read_layer(text)
            unit = named_unit(self._headings[self._cover]) or unit_above(self._body.headers[0])
            if unit and not re.search(r"\d ?[kmb]", tidy(text)):
                layer = replace(layer, limit=layer.limit * unit, retention=layer.retention * unit)
        if self.text("reinstatements", place) or self.text("reinstatement_rate", place):
            rates, unlimited_rate = self._reinstatements(place)
            layer = replace(layer, reinstatements=rates, unlimited_rate=unlimited_rate)
        elif (
            layer.reinstatements is None
            and not layer.unlimited
            and not self._amount("aggregate_limit", place)
        ):
            self.notices.append(
                warning("side.free", "Where no reinstatements are stated they are unlimited and free: check.")
            )
        annual = self._amount("aggregate_limit", place)
        # An annual limit that only repeats what the reinstatements give adds nothing.
        if annual and not math.isclose(annual, layer.annual_limit):
            layer = replace(layer, aggregate_limit=annual)
        deductible = self._amount("aggregate_deductible", place)
        return replace(layer, aggregate_deductible=deductible) if deductible else layer


def read_programme(
    book: Book, sheet: Sheet, choices: SideChoices, currency: str | None
) -> tuple[tuple[Layer, ...], tuple[Notice, ...]]:
    """Every layer or none: a row that cannot be read is refused. `currency` is that of the claims."""
    body, headings = _table(book, sheet)
    require_short(body)
    rows, layers = _Rows(body, headings, choices), []
    codes = set(filter(None, map(named_currency, headings.values())))
    codes.update(code for column in rows.amounts.values() for code in column.currencies.tolist() if code)
    codes = codes or set(filter(None, [currency_above(body.headers[0])]))
    if currency and codes - {currency}:
        raise Refusal(
            "side.currency",
            f"The layers are in {', '.join(sorted(codes))} and the claims in {currency}: convert one.",
        )
    for place, texts in enumerate(body.texts(np.arange(len(body)))):
        if not rows.is_layer(place) or is_total(texts[:1]):
            continue
        layer = attempt(rows.layer, place)
        if not isinstance(layer, Refusal):
            layers.append(layer)
        elif sum(map(bool, texts)) > 1 or re.match(r"\d", "".join(texts)):
            raise Refusal(layer.code, f"In {body.where(place)} of {sheet.name}: {layer.cause}")
        else:
            rows.notices.append(info("side.note", f"Passed over {body.where(place)} as a note.", str(place)))
    if not layers:
        raise Refusal("side.no_programme", f"{sheet.name} lists no layer: choose another sheet.", "sheet")
    if unread := [heading for heading in body.headings if heading not in headings.values()]:
        rows.notices.append(
            warning("side.unread", f"Not read: {', '.join(unread)}. Enter under Price what counts.")
        )
    return tuple(layers), tuple(rows.notices)
