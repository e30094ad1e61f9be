"""What a reader must know before trusting a study's figures."""

from collections.abc import Iterator

from engine.core.formats import percent, plain
from engine.core.notices import Notice, info, warning
from engine.lab.results import Row
from engine.lab.study import LabStudy
from engine.lab.targets import SETTINGS, TARGETS

_MANY_REFUSED = 0.01


def has_pole(study: LabStudy) -> bool:
    estimators = TARGETS[study.target].estimators
    unlimited = study.target == "layer" and study.limit is None
    return unlimited or any(estimators[key].has_pole for key in study.estimators)


def _where(study: LabStudy, row: Row) -> str:
    if study.sweep is None or row.value is None:
        return row.title
    return f"{row.title} ({SETTINGS[study.sweep].label}: {plain(row.value)})"


def _of_estimator(study: LabStudy, rows: list[Row]) -> Iterator[Notice]:
    worst = max(rows, key=lambda row: row.refused.value)
    if worst.refused.value:
        rest = ", and the figures of the rest may look too good" if worst.used else ""
        text = (
            f"{_where(study, worst)} was refused on {percent(worst.refused.value)} of the samples{rest}. "
            f"For example: {worst.cause}"
        )
        yield (warning if worst.refused.value >= _MANY_REFUSED else info)("lab.refused", text, worst.title)
    if not TARGETS[study.target].estimators[worst.estimator].interval:
        return

    def without_interval(row: Row) -> float:
        return 1 - (row.coverage.count if row.coverage else 0) / row.used if row.used else 0.0

    if lacking := without_interval(worst := max(rows, key=without_interval)):
        rest = ", and its coverage is of the others alone" if worst.coverage else ""
        text = f"{_where(study, worst)} gave no interval with {percent(lacking)} of its estimates{rest}."
        yield (warning if lacking >= _MANY_REFUSED else info)("lab.no_interval", text, worst.title)


def cautions(study: LabStudy, rows: tuple[Row, ...]) -> Iterator[Notice]:
    for title in dict.fromkeys(row.title for row in rows):
        yield from _of_estimator(study, [row for row in rows if row.title == title])
    if has_pole(study):
        text = (
            "These estimates grow without bound as a sample's tail nears an infinite premium or mean, so "
            "their mean and RMSE never settle: read the median and the 5% and 95% points."
        )
        yield info("lab.pole", text)
    if (exact := rows[0].exact) is not None:
        text = (
            f"The estimators aim at the heavy-tail formula, which gives {plain(rows[0].truth, 4)}. "
            f"The exact chance of ruin, with Poisson arrivals, is {plain(exact, 4)}."
        )
        yield info("lab.formula", text)
