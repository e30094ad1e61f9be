"""Audit: where the figures came from, and the checks that tell whether the workbook has been edited."""

import getpass
from collections.abc import Iterator
from dataclasses import fields, is_dataclass
from datetime import UTC, datetime
from enum import Enum
from importlib.metadata import version

import numpy as np

from engine.claims.basis import YearTerms
from engine.claims.listing import Listing
from engine.core.formats import Kind, plain
from engine.core.notices import Refusal, attempt
from engine.fitting.model import count_law_name
from engine.pricing.intervals import uses_profile
from engine.pricing.layer import Layer, Selection
from engine.pricing.terms import layer_text
from engine.report.cells import Entry, Origin, live
from engine.report.grid import Grid, GridColumn
from engine.report.page import Page
from engine.report.sheets import summary
from engine.report.sheets.by_year import years_left_out
from engine.report.sheets.sheet import Sheet
from engine.reserving.triangle import ByContent
from engine.ruin.arrivals import Process
from engine.study.document import Study
from engine.study.steps import counts, model, tail
from engine.version import VERSION

_MOST_SET_ASIDE = 2_000
_DEFAULTS_A_PARAGRAPH = 30
_LISTED_ELSEWHERE = (("accepted",), ("previous",), ("basis", "selection", "exclusions"))
_AGREES = (
    'IF(IFERROR(IF(ISNUMBER({then}),ABS({now}-{then})<=1E-8*ABS({then})+1E-9,{now}={then}),FALSE),"agrees",'
    '"CHANGED")'
)
_METHODS = (
    ("As-if claims", "Each amount times its year's development and index factors, before any layer."),
    ("Burning cost", "Each year's layer losses after annual terms, added up, over the developed exposure."),
    (
        "Severity",
        "Peaks over threshold (Smith, 1987): the claims themselves up to the threshold, and above it a "
        "generalised Pareto or Pareto (Hill, 1975) law fitted by maximum likelihood.",
    ),
    (
        "Tail sheet",
        "Cross-checks, not used for prices: other estimators of the tail index, Weissman's (1978) "
        "extrapolation and block maxima. No interval there allows for the choice of threshold.",
    ),
    ("Frequency", "Poisson, at the number of claims used over the exposure."),
    ("Annual loss", "Fast Fourier transform with exponential tilting (Grübel and Hermesmeier, 1999)."),
    ("Reinstatements", "Paid pro rata to the amount reinstated (Sundt, 1991)."),
    (
        "Index clause",
        "Claims grow by 1 / sum(w / J), for the share w paid when the price index is J. The attachment and "
        "the limit grow by the same expression, with the index as the clause counts it.",
    ),
    ("Risk load", "The principle's premium for the annual loss after annual terms, less that loss's mean."),
    ("Intervals", "Parametric bootstrap of the number and sizes of claims, refitted at the same threshold."),
)
_RUIN_METHODS = (
    (
        "Ruin from claims",
        "A percentile bootstrap of the exact value at a fixed threshold and premium. Hawkes arrivals by the "
        "likelihood of daily counts; Cox and renewal arrivals by moments.",
    ),
    (
        "Ruin, no horizon",
        "The Pollaczek-Khinchine formula by fast Fourier transform, with bounds from rounding each way.",
    ),
    (
        "Ruin within a horizon",
        "Paths simulated claim by claim, the same gross and net. Clopper-Pearson intervals for the chance, "
        "and order statistics for the capital.",
    ),
)

_LAB_METHODS = (
    (
        "Lab",
        "The product's own estimators on samples from a known law, the same samples for each. Figures leave "
        "out refused samples, whose share is given. Normality by Shapiro and Wilk's (1965) test.",
    ),
)

_RESERVING_METHODS = (
    (
        "Reserves",
        "Chain ladder, Bornhuetter-Ferguson (1972) or Cape Cod, as selected for each origin. Zero is data, "
        "a missing cell is not, and nothing is discounted.",
    ),
    (
        "Errors of reserves",
        "Mack (1993) to ultimate, Merz and Wüthrich (2008) over one period, and the over-dispersed Poisson "
        "bootstrap (England and Verrall, 1999). None includes the uncertainty of a tail.",
    ),
)

_SEVERITIES = {
    "above": "The claims themselves up to the threshold, and above it a law fitted by maximum likelihood, "
    "allowing for truncation and censoring.",
    "all": "One law for all the claims, fitted by maximum likelihood, allowing for truncation at the "
    "reporting threshold and for censoring.",
    "bands": "A law fitted by maximum likelihood to the number of claims in each band.",
    "typed": "A law typed by the analyst, not fitted.",
}


def _methods(study: Study) -> Iterator[tuple[str, str]]:
    """The list above describes the plain tail with Poisson counts; any other model rewords its lines."""
    if study.is_simulation_only:
        return iter(())
    changed = {} if study.listing else dict.fromkeys(("As-if claims", "Burning cost", "Tail sheet"), "")
    unused = {
        "Tail sheet": "Tail" in study.report.sheets_left_out,
        "Index clause": study.programme.growth == 1,
        "Risk load": study.programme.costs.loading.key == "net",
    }
    changed |= {caption: "" for caption, is_unused in unused.items() if is_unused}
    loss = attempt(model.loss_model, study)
    if not model.is_plain_tail(study):
        changed["Severity"] = _SEVERITIES[study.model.source]
    if counts.is_typed(study):
        changed["Frequency"] = "Typed by the analyst, not fitted."
    if not isinstance(loss, Refusal):
        if loss.frequency.contagion and not counts.is_typed(study):
            name = count_law_name(loss.frequency)
            changed["Frequency"] = f"{name}, fitted by maximum likelihood to each year's count and exposure."
        if loss.tail is None:
            changed["Intervals"] = loss.unfitted or "From the errors of the fitted parameters and the count."
        elif uses_profile(loss, study.interval_method):
            changed["Intervals"] = "Profile likelihood of the tail and the count, at the same threshold."
    return ((caption, line) for caption, text in _METHODS if (line := changed.get(caption, text)))


def _user() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError, ImportError):
        return "unknown"


def _settings(value: object, path: tuple[str, ...]) -> Iterator[tuple[str, str]]:
    """Every choice in a study, so that a new section is audited without a change here."""
    if isinstance(value, Listing) or path in _LISTED_ELSEWHERE:
        return
    if isinstance(value, tuple) and value and isinstance(value[0], YearTerms):
        yield from ((f"Basis: {each.year}", _year_text(each)) for each in value)
        return
    if isinstance(value, ByContent):
        yield ": ".join(path).capitalize(), f"kept in the study, SHA-256 {value.digest}"
        return
    if isinstance(value, Process):
        yield ": ".join(path).capitalize(), value.title
    if is_dataclass(value) and not isinstance(value, Layer):
        for field in fields(value):
            yield from _settings(getattr(value, field.name), (*path, field.name.replace("_", " ")))
    elif isinstance(value, tuple) and any(map(is_dataclass, value)):
        for n, entry in enumerate(value, 1):
            yield from _settings(entry, (*path[:-1], f"{path[-1].removesuffix('s')} {n}"))
    else:
        yield ": ".join(path).capitalize(), _setting_text(value)


def _year_text(terms: YearTerms) -> str:
    names = (field.name for field in fields(terms)[1:])
    return "; ".join(f"{name.replace('_', ' ')}: {_setting_text(getattr(terms, name))}" for name in names)


def _setting_text(value: object) -> str:
    match value:
        case None:
            return "not set"
        case bool():
            return "yes" if value else "no"
        case Layer(selection=Selection() as chosen):
            figure = (
                f"weight {plain(chosen.weight, 15)}" if chosen.amount is None else plain(chosen.amount, 15)
            )
            return f"{layer_text(value)}; selected loss: {figure} ({chosen.reason})"
        case Layer():
            return layer_text(value)
        case float():
            return plain(value, 15)
        case ((_, _), *_):
            return "; ".join(map(_setting_text, value))
        case (float(), *_) if len(value) > 100:
            return f"{len(value):,} values, kept in the study"
        case tuple():
            return ", ".join(map(_setting_text, value)) or "none"
        case Enum():
            return str(value.value)
        case np.ndarray():
            return f"{value.size:,} values, kept in the study"
    return str(value) or "none"


def _write_settings(page: Page, study: Study) -> None:
    """A line for each choice made. The hundreds left alone would bury them, so they share paragraphs."""
    defaults = dict(_settings(Study(), ()))
    untouched: dict[str, list[str]] = {}
    page.heading("Settings chosen")
    for caption, text in _settings(study, ()):
        if text == defaults.get(caption, "not set"):
            section, _, name = caption.partition(": ")
            untouched.setdefault(section, []).append(f"{name.replace(':', ',')}: {text}" if name else text)
        else:
            page.text(text, caption=caption)
    if study.tail.threshold is None and not isinstance(default := attempt(tail.threshold, study), Refusal):
        page.text(_setting_text(default), caption="Default threshold taken")
    page.heading("Settings left at their defaults")
    for section, settings in untouched.items():
        for start in range(0, len(settings), _DEFAULTS_A_PARAGRAPH):
            page.text("; ".join(settings[start : start + _DEFAULTS_A_PARAGRAPH]), caption=section)
    page.note("A setting that is not set takes its default; the basis on Summary shows what was used.")


def _write_source(page: Page, listing: Listing) -> None:
    unexplained = listing.rows_read - listing.rows_used - len(listing.set_aside)
    rows = [
        GridColumn("Rows read", Kind.COUNT, [listing.rows_read], "read"),
        GridColumn("Used", Kind.COUNT, [listing.rows_used], "used"),
        GridColumn("Set aside", Kind.COUNT, [len(listing.set_aside)], "aside"),
        GridColumn(
            "Unexplained", Kind.COUNT, [live("{read}-{used}-{aside}", unexplained)], name="Rows_unexplained"
        ),
        GridColumn("Used though hidden", Kind.COUNT, [listing.hidden_rows_used]),
        GridColumn("Claims", Kind.COUNT, [len(listing.claims)]),
        GridColumn("Total", Kind.MONEY, [float(listing.claims.amounts.sum())]),
    ]
    page.grid(Grid("Reconciliation to the source", rows))
    page.book.check("Rows neither used nor set aside", "Rows_unexplained", unexplained, Kind.COUNT)
    if totals := listing.totals:
        columns = [
            GridColumn("Total row", Kind.TEXT, [_place(each.sheet, each.row) for each in totals]),
            GridColumn("Stated", Kind.MONEY, [each.stated for each in totals]),
            GridColumn("Found", Kind.MONEY, [each.found for each in totals]),
            GridColumn("Agrees", Kind.FLAG, [each.agrees for each in totals]),
        ]
        page.grid(Grid("The file's own totals", columns))
    if listing.decisions:
        page.heading("How the file was read")
        for decision in listing.decisions:
            page.text(
                decision.value + (f" ({decision.reason})" if decision.reason else ""), caption=decision.label
            )
    if listing.set_aside:
        page.heading("Rows set aside")
        for row in listing.set_aside[:_MOST_SET_ASIDE]:
            page.text(
                f"{row.reason}: {row.content}" if row.content else row.reason,
                caption=_place(row.sheet, row.row),
            )
        if len(listing.set_aside) > _MOST_SET_ASIDE:
            page.note(
                f"These are the first {_MOST_SET_ASIDE:,} of {len(listing.set_aside):,}; the study has all."
            )


def _write_left_out(page: Page, study: Study) -> None:
    selection, years = study.basis.selection, attempt(years_left_out, study)
    lines = [
        *(() if isinstance(years, Refusal) else ((f"Year {year}", why) for year, why in years.items())),
        *((f"Claim {each.claim}", each.reason) for each in selection.exclusions),
        *(("Line", name or "blank") for name in selection.lines_out),
        *(("Status", name or "blank") for name in selection.statuses_out),
    ]
    page.heading("Left out by choice")
    for caption, text in lines:
        page.text(text, caption=caption)
    page.note("Claims says why each claim is not used." if lines else "No year, claim, line or status.")


def _place(sheet: str, row: int) -> str:
    return f"{sheet}, row {row}" if sheet else f"Row {row}"


def _write_checks(page: Page) -> None:
    checks = page.book.checks
    if not checks:
        page.book.define("Checks_failed", "0")  # Summary reads it all the same
    failed = live(f'{len(checks)}-COUNTIF({{result:all}},"agrees")', 0)
    kinds = [check.kind for check in checks]
    now = [live(check.formula, check.exported) for check in checks]
    then = [Entry(check.exported, Origin.ENGINE) for check in checks]
    columns = [
        GridColumn("Check", Kind.TEXT, [check.caption for check in checks], total="Checks that fail"),
        GridColumn("Now", Kind.NUMBER, now, "now", kinds=kinds),
        GridColumn("As exported", Kind.NUMBER, then, "then", kinds=kinds),
        GridColumn(
            "Result",
            Kind.COUNT,
            [live(_AGREES, "agrees") for _ in checks],
            "result",
            total=failed,
            total_name="Checks_failed",
        ),
    ]
    note = "If one of these moves, the grey figures are out of date: make the change in Tailwright instead."
    page.grid(Grid("Checks", columns, note=note))


def _write(page: Page, study: Study) -> None:
    listing = study.listing
    libraries = ", ".join(f"{name} {version(name)}" for name in ("numpy", "scipy"))
    page.heading("Record")
    page.text(f"Tailwright {VERSION} ({libraries})", caption="Written by")
    page.text(f"{datetime.now(UTC):%Y-%m-%d %H:%M} UTC", caption="Time")
    page.text(_user(), caption="User")
    if study.previous and study.previous.listing:
        page.text(study.previous.listing.file_name, caption="Renews the study of")
    page.text(listing.file_name if listing else "No listing: the model needs none.", caption="Source")
    if listing:
        page.text(listing.sha256, caption="SHA-256 of the source")
        _write_source(page, listing)
        _write_left_out(page, study)
    page.heading("Warnings and notes")
    notices = summary.notices(study)
    page.notices(notices)
    page.note("" if notices else "None.")
    _write_checks(page)
    _write_settings(page, study)
    page.heading("Methods")
    simulated = (_RUIN_METHODS if study.ruin.scenarios else ()) + (
        _LAB_METHODS if study.lab.experiments else ()
    )
    reserved = () if study.reserving.source.is_empty else _RESERVING_METHODS
    for caption, text in (*_methods(study), *reserved, *simulated):
        page.text(text, caption=caption)


SHEET = Sheet("Audit", "Source, reconciliation, checks, settings and methods", _write, required=True)
