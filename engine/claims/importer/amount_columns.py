"""Choosing the column, or the columns to add, that give each claim's amount."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from engine.claims.importer.body import Body
from engine.claims.importer.cells import FORMULA, NUMBER
from engine.claims.importer.dates import YEAR, read_date
from engine.claims.importer.numbers import READ, read_numbers
from engine.claims.importer.questions import CHOSEN, Answer, Question, Record
from engine.claims.importer.roles import UNKNOWN, Roles, find_heading
from engine.claims.importer.words import MONTHS, WORDS, fold, named_currency, named_unit, unaccented
from engine.claims.listing import ImportChoices
from engine.core.notices import Refusal

Term = tuple[str, ...]
"""One column, or the successive valuations of one figure, the latest first."""

_MONTH = "|".join(sorted(MONTHS, key=len, reverse=True))
_DATE_IN_HEADING = re.compile(
    rf"\d{{1,4}}[-/.]\d\d?[-/.]\d{{2,4}}|\d{{8}}"
    rf"|(?:\d\d?[-. ]*)?(?<![a-z])(?:{_MONTH})[-. ]*(?:\d\d?,? )?\d{{2,4}}"
    rf"|(?<!\d)\d\d?[-/.]\d{{4}}|\d{{4}}[-/.]\d\d?(?!\d)|{YEAR.pattern}"
)


@dataclass(frozen=True)
class AmountColumns:
    terms: tuple[Term, ...]
    reason: str

    @property
    def headings(self) -> list[str]:
        return [heading for term in self.terms for heading in term]

    @property
    def name(self) -> str:
        return " + ".join(term[0] + (" (or the latest before it)" if term[1:] else "") for term in self.terms)


def valued_at(heading: str) -> tuple[str, tuple[int, int], tuple[int, int]] | None:
    """The heading without its date, and keys that order it if the day or the month comes first."""
    text = unaccented(heading)
    match = _DATE_IN_HEADING.search(text)
    if match is None:
        return None
    stem = fold(text.replace(match[0], " "))
    day = read_date(match[0])
    figures = re.findall(r"\d+", match[0])
    if day.year and (
        len(figures) + bool(re.search("[a-z]", match[0])) == 3 or len(match[0]) == 8 == len(figures[0])
    ):
        return stem, (day.year, day.day_first), (day.year, day.month_first)
    months = [MONTHS[name] for name in re.findall("[a-z]+", match[0]) if name in MONTHS]
    months += [int(figure) for figure in figures if len(figure) <= 2]
    year = day.year or read_date(f"1.1.{figures[-1]}").year
    month_end = read_date(f"{year}-{months[0] if months else 12}-28")
    key = (year, month_end.day_first)
    return (stem, key, key) if month_end.year else None


def _terms(headings: Sequence[str]) -> list[Term]:
    """Headings that differ only by a date become one term, if their order is beyond doubt."""
    series: dict[str, dict[str, tuple[tuple[int, int], tuple[int, int]]]] = {}
    terms: list[Term] = []
    for heading in headings:
        if valued := valued_at(heading):
            series.setdefault(valued[0], {})[heading] = valued[1:]
        else:
            terms.append((heading,))
    for keys in series.values():
        one, other = (sorted(keys, key=lambda name: keys[name][order], reverse=True) for order in (0, 1))
        distinct = len(set(keys.values())) == len(keys)
        terms += [tuple(one)] if one == other and distinct else [(heading,) for heading in keys]
    return terms


def _is_net(heading: str) -> bool:
    return bool(WORDS["net"].search(fold(heading)))


def _uncalculated(body: Body, heading: str, zeros_too: bool) -> bool:
    def empty(whole: bool) -> bool:
        cells = body.cells(heading) if whole else body.sample(heading)
        zero = (cells.kinds == NUMBER) & (cells.numbers == 0) & zeros_too
        meant = (cells.kinds == FORMULA) | zero
        return bool(meant.any() and (meant | ~cells.filled | (cells.texts == heading)).all())

    return empty(whole=False) and empty(whole=True)


def _rank(body: Body, roles: Roles, role: str, record: Record) -> list[Term]:
    headings = []
    for heading in roles.preferred(role):
        # Nothing paid yet, or nothing outstanding, is an ordinary state of affairs.
        if _uncalculated(body, heading, zeros_too=role in ("incurred", "amount")):
            record.warn(
                "uncalculated",
                f"'{heading}' holds only zeros or formulas with no result, so it was passed over: "
                "to use it, open and save the file in Excel.",
                heading,
            )
        else:
            headings.append(heading)
    headings = [heading for heading in headings if not _is_net(heading)] or headings
    return _terms([heading for heading in headings if named_currency(heading)] or headings)


def _ask(body: Body, choices: ImportChoices, cause: str, options: Sequence[Sequence[str]]) -> Question:
    headings = list(dict.fromkeys(heading for option in options for heading in option))
    places = np.flatnonzero(body.filled(headings[0]))
    names = [" + ".join(option) for option in options]
    return Question(
        "amount",
        f"{cause}: choose {' or '.join(repr(name) for name in names)} as the amount.",
        [" | ".join(headings), *body.quote(headings, places)],
        (
            Answer(name, name, replace(choices, amount=tuple(o)))
            for name, o in zip(names, options, strict=True)
        ),
    )


def _differs(body: Body, amount: str, parts: Sequence[str]) -> bool:
    """Whether, in most rows, the amount is not the sum of the parts under either decimal mark."""
    places = np.flatnonzero(body.filled(amount))
    places = places[:: len(places) // 2000 + 1]
    whole, *others = (read_numbers(body.cells(heading, places)) for heading in (amount, *parts))
    units = [named_unit(heading) or 1.0 for heading in parts] if named_unit(amount) else [1.0] * len(parts)
    agree = np.zeros(len(places), bool)
    for mark in ("with_point", "with_comma"):
        added = sum(getattr(part, mark) * unit for part, unit in zip(others, units, strict=True))
        agree |= np.isclose(getattr(whole, mark) * (named_unit(amount) or 1.0), added, rtol=1e-3, atol=0.011)
    return bool(2 * agree[whole.states == READ].sum() < (whole.states == READ).sum())


def _chosen(body: Body, typed: Sequence[str]) -> AmountColumns:
    if len(typed) == 1 and not find_heading(body, typed[0]):
        typed = typed[0].split(" + ")
    found = []
    for name in typed:
        heading = find_heading(body, name)
        if heading is None:
            raise Refusal(
                "import.no_column",
                f"{body.name} has no column '{name}': choose from {', '.join(body.headings)}.",
                "amount",
            )
        found.append((heading,))
    return AmountColumns(tuple(dict.fromkeys(found)), CHOSEN)


def _without_heading(body: Body, roles: Roles, choices: ImportChoices, record: Record) -> AmountColumns:
    if any(_uncalculated(body, heading, True) for heading in roles.all("incurred", "amount", "paid")):
        raise uncalculated_refusal()
    numeric = [heading for heading in roles.all(UNKNOWN, "outstanding") if body.is_numeric(heading)]
    if not numeric:
        raise Refusal(
            "import.no_amount",
            f"{body.name} has no column of claim amounts: choose the column, or another sheet or file.",
            "amount",
        )
    if len(numeric) > 1 or roles.all("outstanding"):
        raise _ask(body, choices, "No heading names the claim amount", [(heading,) for heading in numeric])
    if body.headers[0].rows:
        record.warn(
            "unnamed_amount",
            f"No heading names the claim amount, so '{numeric[0]}' was taken: check the column.",
        )
    return AmountColumns(((numeric[0],),), "the only column of numbers without another role")


def uncalculated_refusal() -> Refusal:
    return Refusal(
        "import.uncalculated",
        "The amounts are all zeros or formulas with no stored result: open and save it in Excel.",
    )


def _by_rank(body: Body, roles: Roles, choices: ImportChoices, record: Record) -> AmountColumns:
    def only(terms: list[Term]) -> Term:
        if len(terms) > 1:
            raise _ask(body, choices, "Several columns could be the amount", [term[:1] for term in terms])
        return terms[0]

    if incurred := _rank(body, roles, "incurred", record):
        return AmountColumns((only(incurred),), "its heading means incurred")
    amounts, paid, outstanding = (_rank(body, roles, r, record) for r in ("amount", "paid", "outstanding"))
    sums = [(first[0], second[0]) for first in paid for second in outstanding]
    if amounts:
        amount = only(amounts)
        if sums and all(_differs(body, amount[0], parts) for parts in sums):
            cause = f"'{amount[0]}' is not paid plus outstanding, so it may be fees"
            raise _ask(body, choices, cause, [amount[:1], *sums])
        return AmountColumns((amount,), "its heading names an amount")
    if len(sums) > 1:
        raise _ask(body, choices, "Several columns could be paid or outstanding", sums)
    if sums:
        return AmountColumns((paid[0], outstanding[0]), "no column gives the incurred amount")
    if not paid:
        return _without_heading(body, roles, choices, record)
    record.warn(
        "paid_only",
        f"Only paid amounts ('{paid[0][0]}') were found, so open claims are understated: "
        "ask for the reserves.",
    )
    return AmountColumns((only(paid),), "no column gives incurred or outstanding amounts")


def choose_amount(body: Body, roles: Roles, choices: ImportChoices, record: Record) -> AmountColumns:
    columns = _chosen(body, choices.amount) if choices.amount else _by_rank(body, roles, choices, record)
    if not choices.amount and any(map(_is_net, columns.headings)):
        record.warn("net", f"'{columns.name}' is net, which may be after reinsurance: ask for gross amounts.")
    record.decide("amount", "Amount", columns.name, columns.reason)
    return columns
