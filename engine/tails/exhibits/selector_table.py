"""The threshold selectors side by side, with what each does to the tail and the prices."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from engine.core.exhibits import Axis, Bars, Column, Plot, Role, Table
from engine.core.formats import Cell, Kind, Missing, plain
from engine.core.notices import Notice, Refusal, distinct, info
from engine.core.typed import percent_text
from engine.tails.exhibits.evidence import Evidence
from engine.tails.fit import TailFit
from engine.tails.risk import Estimate, extrapolation_notices

TABLE_TITLE = "Threshold selectors"
PLOT_TITLE = "Expected loss by selector"
_NO_INTERVAL = Missing("none")
_NARROW = (
    "The value at risk lies close to the threshold, so its interval is too narrow: choose a smaller chance."
)
_REASONS = {
    "selector.censored": "censored",
    "selector.other_family": "other family",
    "tail.below_reporting_threshold": "not listed",
    "risk.in_the_body": "in the body",
    "basis.unconfirmed": "unconfirmed",
}


@dataclass(frozen=True, eq=False)
class Outcome:
    """What follows from one threshold. `losses` has each layer's expected annual loss."""

    fit: TailFit
    value_at_risk: Estimate | Refusal
    losses: tuple[float | Refusal, ...]


@dataclass(frozen=True, eq=False)
class Candidate:
    """A row of the table. `threshold` is None while it is still sought, or if `outcome` says why not."""

    title: str
    threshold: float | None = None
    outcome: Outcome | Refusal | None = None
    notices: tuple[Notice, ...] = ()
    suggested: bool = False
    summary: str = ""


def _missing(refusal: Refusal | None) -> Missing:
    return Missing("to come" if refusal is None else _REASONS.get(refusal.code, "refused"))


def _cells(rows: Sequence[Candidate], read: Callable[[Outcome], Cell | Refusal]) -> list[Cell]:
    found = (read(row.outcome) if isinstance(row.outcome, Outcome) else row.outcome for row in rows)
    return [_missing(each) if each is None or isinstance(each, Refusal) else each for each in found]


def _risk_cells(rows: Sequence[Candidate], end: int | None) -> list[Cell]:
    """The value at risk, or one `end` of its interval."""

    def read(outcome: Outcome) -> Cell | Refusal:
        risk = outcome.value_at_risk
        if isinstance(risk, Refusal):
            return risk
        return risk.value if end is None else risk.interval[end] if risk.interval else _NO_INTERVAL

    return _cells(rows, read)


def _loss_cells(rows: Sequence[Candidate], place: int) -> list[Cell]:
    return _cells(rows, lambda outcome: outcome.losses[place])


def _refusals(row: Candidate) -> Iterator[Refusal]:
    outcome = row.outcome
    parts = (outcome.value_at_risk, *outcome.losses) if isinstance(outcome, Outcome) else (outcome,)
    return (part for part in parts if isinstance(part, Refusal))


def _notices(rows: Sequence[Candidate], chance: float) -> Iterator[Notice]:
    """Each cause once, with the rows that it touches. They are notes: no price rests on these rows."""
    touched: dict[tuple[str, str], dict[str, None]] = {}
    for row in rows:
        yield from (info(each.code, each.text, each.subject) for each in row.notices)
        for refusal in _refusals(row):
            touched.setdefault((refusal.code, refusal.cause), {})[row.title] = None
        if not isinstance(row.outcome, Outcome):
            continue
        fit = row.outcome.fit
        if isinstance(row.outcome.value_at_risk, Estimate) and fit.count < 2 * chance * fit.total:
            touched.setdefault(("selector.narrow_interval", _NARROW), {})[row.title] = None
        for notice in fit.notices:
            if notice.code in ("tail.infinite_mean", "tail.capped", "tail.no_standard_errors"):
                touched.setdefault((notice.code, notice.text), {})[row.title] = None
    for (code, cause), titles in touched.items():
        yield info(code, cause if len(titles) == len(rows) else f"{', '.join(titles)}: {cause}")


def selector_table(
    evidence: Evidence, rows: Sequence[Candidate], layers: Sequence[str], family: str
) -> Table:
    """`family` is the title of the law that is fitted at every threshold."""
    sought = _cells(rows, lambda outcome: outcome.fit.threshold)
    thresholds = [
        cell if row.threshold is None else row.threshold for row, cell in zip(rows, sought, strict=True)
    ]
    counts = [evidence.ranked.count_above(cell) if isinstance(cell, float) else cell for cell in thresholds]
    level, risk = percent_text(evidence.level), f"VaR {plain(100 * (1 - evidence.chance), 10)}%"
    interval = f"end of the {level} profile-likelihood interval of the value at risk."
    columns = (
        Column(
            "Selector",
            Kind.TEXT,
            [row.title + (" *" if row.suggested else "") for row in rows],
            "\n".join(f"{row.title}: {row.summary}" for row in rows if row.summary),
        ),
        Column("Threshold", Kind.MONEY, thresholds, strong=True),
        Column("Claims above", Kind.COUNT, counts),
        Column("xi", Kind.PARAMETER, _cells(rows, lambda each: each.fit.xi), "The tail index, 1/alpha."),
        Column(
            "Std error",
            Kind.PARAMETER,
            _cells(rows, lambda each: each.fit.xi_error or _NO_INTERVAL),
            "The standard error of xi.",
        ),
        Column(
            risk,
            Kind.MONEY,
            _risk_cells(rows, None),
            f"The amount that one claim exceeds with a chance of {percent_text(evidence.chance)}.",
        ),
        Column("VaR low", Kind.MONEY, _risk_cells(rows, 0), f"The lower {interval}"),
        Column("VaR high", Kind.MONEY, _risk_cells(rows, 1), f"The upper {interval}"),
        *(
            Column(name, Kind.MONEY, _loss_cells(rows, place), "The layer's expected annual loss.")
            for place, name in enumerate(layers)
        ),
    )
    note = (
        f"{'* Suggested. ' if any(row.suggested for row in rows) else ''}{family} fits. "
        f"{'Layers show expected annual loss. ' if layers else ''}"
        f"The {level} intervals do not allow for the choice of threshold."
    )
    notices = (
        *_notices(rows, evidence.chance),
        *extrapolation_notices(len(evidence.ranked), evidence.chance),
    )
    return Table(evidence.in_unit(TABLE_TITLE), columns, note=note, notices=distinct(notices))


def selector_plot(rows: Sequence[Candidate], layers: Sequence[str]) -> Plot:
    """Each layer's expected loss at each selector's threshold, against that of the first row."""
    if not layers:
        raise Refusal("price.no_layers", "There are no layers yet: add one in Price.", "layers")
    # A selector with no fit is left out, since no bar would read as no change.
    rows = [rows[0], *(row for row in rows[1:] if isinstance(row.outcome, Outcome))]
    losses = np.array(
        [
            [cell if isinstance(cell, float) else np.nan for cell in _loss_cells(rows, at)]
            for at in range(len(layers))
        ]
    )
    compared = np.flatnonzero(np.isfinite(losses[:, 0]) & (losses[:, 0] > 0))
    if not len(compared):
        cause = "At the threshold in use no layer has a finite expected loss above 0 to compare with."
        raise next(
            (each for each in _refusals(rows[0]) if each.field != "chance"),
            Refusal("selector.no_loss", cause),
        )
    if len(rows) == 1:
        raise Refusal("selector.none", "No selector gives a threshold that can be fitted: set one by hand.")
    width, series = 0.8 / len(compared), []
    for order, at in enumerate(compared.tolist()):
        changes = losses[at, 1:] / losses[at, 0] - 1
        drawn = np.flatnonzero(np.isfinite(changes))
        places = drawn - 0.4 + (order + 0.5) * width
        series.append(Bars(layers[at], places, changes[drawn], width, role=Role.FITTED, slot=at))
    return Plot(
        PLOT_TITLE,
        Axis("Selector", Kind.TEXT, categories=tuple(row.title for row in rows[1:])),
        Axis("Change", Kind.PERCENT),
        tuple(series),
        "How far each layer's expected loss would move from its value at the threshold in use. Short bars "
        "mean that the price hardly depends on the choice; long ones, that the choice needs a reason.",
    )
