"""All the principles side by side for one layer, on its annual loss and on one claim."""

import math
from dataclasses import dataclass, replace

import numpy as np

from engine.core.exhibits import Axis, Bars, Column, Figure, Headline, Marker, Plot, Role, Table
from engine.core.formats import Cell, Kind, Missing, in_unit
from engine.core.notices import Notice, Refusal, attempt, info
from engine.core.progress import Progress, silent
from engine.pricing.principles.registry import RULES, Parameter, Principle
from engine.pricing.principles.risk import Risk

SETTINGS: dict[Parameter, str] = {"a": "a", "level": "Level", "z": "z"}
_USUAL_LEVEL, _USUAL_Z = 0.995, 0.5
_BRIEFLY = {
    "principle.no_moment": "infinite",
    "principle.no_mgf": "infinite",
    "principle.unbounded": "no largest loss",
    "principle.too_large": "too large",
    "principle.too_rare": "too remote",
    "principle.a": "a out of range",
}
# A premium this many times the median one would flatten every other bar.
_OFF_THE_SCALE = 200
NOTE = (
    "At 100%, before reinstatement premiums and costs, and with no allowance for error in the model. "
    "Quote the year: a premium per claim is for any claim of the model, before annual terms, and must not be "
    "multiplied by the number of claims."
)


@dataclass(frozen=True)
class Row:
    principle: Principle
    year: float | Refusal
    claim: float | Refusal
    in_use: bool

    @property
    def reason(self) -> str:
        """Why a premium is refused; empty if neither is."""
        year, claim = (each.cause if isinstance(each, Refusal) else "" for each in (self.year, self.claim))
        if year == claim:
            return year
        causes = (("Per year", year), ("Per claim", claim))
        return " ".join(f"{basis}: {cause[0].lower()}{cause[1:]}" for basis, cause in causes if cause)


@dataclass(frozen=True)
class Comparison:
    """`mean` and `sd` are those of the annual loss, and may be infinite."""

    layer: str
    unit: str
    mean: float
    sd: float
    rows: tuple[Row, ...]


def usual(key: str, mean: float, sd: float) -> Principle:
    """Parameters to start from, for an annual loss of that mean and standard deviation."""
    rule = RULES[key]
    # On a remote layer the variance over the mean is the size of a loss, and the sd is far smaller.
    sizes = (max(sd, sd**2 / mean), mean) if 0 < mean < math.inf else ()
    spread = next((size for size in sizes if 0 < size < math.inf), 1.0)
    a = float(f"{rule.usual * spread**rule.unit:.2g}") if rule.unit else rule.usual
    return Principle(key, a, _USUAL_LEVEL, _USUAL_Z if "z" in rule.settings else 0.0)


def compare(
    year: Risk,
    claim: Risk,
    chosen: tuple[Principle, ...],
    in_use: Principle,
    growth: float = 1.0,
    progress: Progress = silent,
) -> tuple[Row, ...]:
    """A row for each principle. Parameters are those `in_use`, else those `chosen`, else the usual."""
    known, rows = {each.key: each for each in (*chosen, in_use)}, []
    for number, key in enumerate(RULES):
        progress(number / len(RULES))
        principle = known.get(key) or usual(key, growth * year.mean, growth * year.sd)
        premiums = [attempt(principle.premium, risk, growth) for risk in (year, claim)]
        rows.append(Row(principle, premiums[0], premiums[1], key == in_use.key))
    return tuple(rows)


def _cell(premium: float | Refusal) -> Cell:
    return Missing(_BRIEFLY.get(premium.code, "refused")) if isinstance(premium, Refusal) else premium


def _load(row: Row, mean: float) -> Cell:
    if isinstance(row.year, Refusal):
        return _cell(row.year)
    if not 0 < mean < math.inf:
        return Missing("infinite mean" if mean else "no loss")
    return round(row.year / mean - 1, 12)


def _reasons(comparison: Comparison) -> tuple[Notice, ...]:
    """Each reason once, with the principles that it stops."""
    stopped: dict[str, list[str]] = {}
    for row in comparison.rows:
        if row.reason:
            stopped.setdefault(row.reason, []).append(row.principle.rule.title)
    return tuple(
        info("principle.refused", f"{', '.join(titles)}. {reason}", titles[0])
        for reason, titles in stopped.items()
    )


def comparison_table(comparison: Comparison) -> Table:
    rows = comparison.rows
    principles = [row.principle for row in rows]
    settings = (
        Column(
            heading,
            Kind.TEXT,
            [each.setting_text(name) if name in each.rule.settings else "" for each in principles],
        )
        for name, heading in SETTINGS.items()
    )
    columns = (
        Column("Principle", Kind.TEXT, [each.rule.title for each in principles]),
        Column("Formula", Kind.TEXT, [each.rule.formula for each in principles]),
        *settings,
        Column("Per year", Kind.MONEY, [_cell(row.year) for row in rows], strong=True),
        Column("Over the mean", Kind.PERCENT, [_load(row, comparison.mean) for row in rows]),
        Column("Per claim", Kind.MONEY, [_cell(row.claim) for row in rows]),
        Column("Risk load", Kind.TEXT, ["in use" if row.in_use else "" for row in rows]),
    )
    title = in_unit(f"Premium principles for {comparison.layer}", comparison.unit)
    return Table(title, columns, note=NOTE, notices=_reasons(comparison))


def comparison_headline(comparison: Comparison) -> Headline:
    used = next(row for row in comparison.rows if row.in_use)
    return Headline(
        (
            Figure("Expected loss", comparison.mean, Kind.MONEY, f"{comparison.unit} a year".strip()),
            Figure("Standard deviation", comparison.sd, Kind.MONEY, "of the annual loss"),
            Figure("With the risk load", _cell(used.year), Kind.MONEY, used.principle.label),
        )
    )


def comparison_plot(comparison: Comparison) -> Plot:
    priced = [(row.year, row) for row in comparison.rows if not isinstance(row.year, Refusal)]
    if not priced:
        raise Refusal("principle.none", "No principle gives this layer a premium: give it a limit.")
    priced.sort(key=lambda each: -each[0])
    premiums = np.array([premium for premium, _ in priced])
    places, used = np.arange(float(len(priced))), np.array([row.in_use for _, row in priced])
    bars = (
        Bars(name, places[among], premiums[among], role=role, horizontal=True)
        for name, among, role in (("Premium", ~used, Role.OBSERVED), ("Risk load in use", used, Role.FITTED))
        if among.any()
    )
    mean = (Marker("Expected loss", comparison.mean),) if math.isfinite(comparison.mean) else ()
    across = Axis(in_unit("Premium a year", comparison.unit), Kind.MONEY)
    if premiums[0] > (most := _OFF_THE_SCALE * float(np.median(premiums))) > 0:
        across = replace(across, span=(0.0, most))
    return Plot(
        "Premiums compared",
        across,
        Axis("", Kind.TEXT, categories=tuple(row.principle.rule.title for _, row in priced)),
        (*bars, *mean),
        help="The parameters decide the order as much as the principles do.",
        notices=_reasons(comparison),
    )
