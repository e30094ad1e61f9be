"""Every figure of a study, each beside its simulation error."""

from collections.abc import Callable, Sequence

from engine.core.exhibits import Column, Figure, Headline, Table
from engine.core.formats import Cell, Kind, Missing, percent, text_of
from engine.core.notices import Notice
from engine.lab import results
from engine.lab.exhibits.findings import Findings, swept

_REFUSED = Missing("refused")
_NO_INTERVAL = Missing("no interval")
_ERROR = "The simulation's standard error. More samples shrink it: it says nothing of one estimate."
_OF_THE_REST = "Figures are of the samples that were not refused; ± is the simulation's standard error."
_FIGURES = {
    "mean": ("Mean", "The mean of the estimates."),
    "bias": ("Bias", "The mean of the estimates less the truth."),
    "sd": ("SD", "The standard deviation of one estimate."),
    "rmse": ("RMSE", "The root of the mean squared distance from the truth."),
    "median": ("Median", "Half the estimates are lower."),
    "q05": ("5% point", "One estimate in twenty is lower."),
    "q95": ("95% point", "One estimate in twenty is higher."),
}
_SHARES = {
    "covered": ("Covers", "The share of intervals that hold the truth."),
    "low": ("Too low", "The share that lie wholly below the truth."),
    "high": ("Too high", "The share that lie wholly above the truth."),
}


def _with_error(
    words: tuple[str, str], kind: Kind, figures: Sequence[results.Figure | Missing], strong: bool = False
) -> list[Column]:
    values: list[Cell] = [each if isinstance(each, Missing) else each.value for each in figures]
    errors: list[Cell] = [Missing("–") if isinstance(each, Missing) else each.error for each in figures]
    return [Column(words[0], kind, values, words[1], strong), Column("±", kind, errors, _ERROR)]


def _only_estimator(found: Findings) -> str:
    """In a sweep of one estimator its name goes in the note, which leaves the width to the figures."""
    titles = list(found.by_estimator)
    return f"{titles[0]}. " if len(titles) == 1 and found.design.sweep else ""


def _names(found: Findings) -> list[Column]:
    rows = found.result.rows
    columns = [] if _only_estimator(found) else [Column("Estimator", Kind.TEXT, [row.title for row in rows])]
    if setting := swept(found.design):
        columns.append(Column(setting[0], setting[1].kind, [row.value for row in rows], setting[1].title))
    return columns


def _spreads(found: Findings, *names: str) -> list[Column]:
    lead = "median" if found.result.median_first else "rmse"
    columns = []
    for name in names:
        figures = [getattr(row.spread, name) if row.spread else _REFUSED for row in found.result.rows]
        columns += _with_error(_FIGURES[name], found.kind, figures, name == lead)
    return columns


def _leading(found: Findings) -> list[Column]:
    rows = found.result.rows
    columns = [*_names(found), Column("Truth", found.kind, [row.truth for row in rows])]
    if any(row.exact is not None for row in rows):
        exact: list[Cell] = [Missing("not known") if row.exact is None else row.exact for row in rows]
        about = "The exact chance of ruin. The truth is the asymptotic formula, which the estimators aim at."
        columns.append(Column("Exact", found.kind, exact, about))
    words = ("Refused", "The share of samples with no estimate. They are often the heaviest.")
    return columns + _with_error(words, Kind.PERCENT, [row.refused for row in rows])


def _note(found: Findings) -> str:
    return (
        _only_estimator(found)
        + _OF_THE_REST
        + (" Each is of estimate / truth." if found.result.relative else "")
    )


def error_table(found: Findings) -> Table:
    note = _note(found)
    if found.result.median_first:
        note += " The estimate has a pole, so these figures never settle: read the median."
    columns = (*_leading(found), *_spreads(found, "mean", "bias", "sd", "rmse"))
    return Table("Bias and error", columns, note=note, notices=found.unfinished)


def range_table(found: Findings) -> Table:
    columns = [*_leading(found), *_spreads(found, "median", "q05", "q95")]
    if found.design.selectors and any(row.median_k is not None for row in found.result.rows):
        counts: list[Cell] = [_REFUSED if r.median_k is None else r.median_k for r in found.result.rows]
        columns.append(Column("Median k", Kind.COUNT, counts, "The median of the selector's choices."))
    return Table("Where the estimates fall", tuple(columns), note=_note(found), notices=found.unfinished)


def coverage_table(found: Findings) -> Table:
    rows = found.result.rows
    counts = [row.coverage.count if row.coverage else 0 for row in rows]
    columns = [*_names(found), Column("Intervals", Kind.COUNT, counts, "The samples that had an interval.")]
    for name, words in _SHARES.items():
        figures = [getattr(row.coverage, name) if row.coverage else _NO_INTERVAL for row in rows]
        columns += _with_error(words, Kind.PERCENT, figures, name == "covered")
    note = (
        f"{_only_estimator(found)}Of {found.result.done:,} samples, only those with an interval count here."
    )
    title = f"Coverage of the {found.design.level * 100:g}% interval"
    return Table(title, tuple(columns), note=note, notices=found.unfinished)


def leading_first(found: Findings) -> tuple[Callable[[Findings], Table], ...]:
    """The three tables, with the median's first where the mean never settles."""
    pair = (range_table, error_table) if found.result.median_first else (error_table, range_table)
    return (*pair, coverage_table)


def headline(found: Findings) -> Headline:
    """Of the row in view."""
    row, kind = found.row, found.kind

    def shown(caption: str, figure: results.Figure | Missing, its_kind: Kind = kind) -> Figure:
        if isinstance(figure, Missing):
            return Figure(caption, figure, its_kind)
        return Figure(caption, figure.value, its_kind, f"simulation error {text_of(figure.error, its_kind)}")

    basis = found.axis.title if row.exact is None else f"formula; exact {percent(row.exact)}"
    figures = [Figure("Truth", row.truth, kind, basis)]
    for name in ("median", "q05", "q95") if found.result.median_first else ("bias", "rmse"):
        figures.append(shown(_FIGURES[name][0], getattr(row.spread, name) if row.spread else _REFUSED))
    covered = row.coverage.covered if row.coverage else _NO_INTERVAL
    figures.append(shown(f"{found.design.level * 100:g}% interval covers", covered, Kind.PERCENT))
    figures.append(shown("Refused", row.refused, Kind.PERCENT))
    notices: tuple[Notice, ...] = (*found.unfinished, *found.result.notices)
    return Headline(tuple(figures), notices)
