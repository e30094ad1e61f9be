"""A study with its result, whole or partial, and the words that its exhibits share."""

from dataclasses import dataclass

from engine.core.exhibits import Axis
from engine.core.formats import Kind, plain
from engine.core.notices import Notice, Refusal, info
from engine.lab.plan import Case
from engine.lab.results import LabResult, Row
from engine.lab.study import LabStudy
from engine.lab.targets import TARGETS

# Under this, money's two decimals would round away the simulation errors.
_LARGE_AMOUNT = 100.0
_SWEPT = {
    "k": ("k", Axis("Top claims used, k", Kind.COUNT)),
    "n": ("n", Axis("Sample size, n", Kind.COUNT)),
    "distortion": ("p", Axis("Distortion p", Kind.NUMBER)),
    "block": ("Block", Axis("Block length", Kind.COUNT)),
}


def estimate_axis(design: LabStudy, truth: float, relative: bool = True) -> Axis:
    """Unless `relative` is off, of estimate / truth where each sample has its own truth."""
    target = TARGETS[design.target]
    if relative and target.own_truth:
        return Axis("Estimate / truth", Kind.PARAMETER)
    if target.kind is Kind.MONEY and truth >= _LARGE_AMOUNT:
        return Axis(target.title, Kind.MONEY)
    return Axis(target.title, Kind.PERCENT if target.kind is Kind.PROBABILITY else Kind.PARAMETER)


def label_of(case: Case) -> str:
    """Hill, k = 100"""
    fixed = case.estimator.uses_k and not case.selector
    distorted = "distortion" in TARGETS[case.point.target].settings
    return case.title + f", k = {case.point.k}" * fixed + f", p = {plain(case.point.distortion)}" * distorted


def swept(design: LabStudy) -> tuple[str, Axis] | None:
    """The short name and the axis of the swept setting."""
    return None if design.sweep is None else _SWEPT[design.sweep]


def setting_text(design: LabStudy, value: float | None) -> str:
    """, k = 100"""
    return "" if value is None or design.sweep is None else f", {_SWEPT[design.sweep][0]} = {plain(value)}"


@dataclass(frozen=True)
class Findings:
    """`place` is that of the row in view: the last, if there are now fewer."""

    design: LabStudy
    result: LabResult
    place: int = 0

    @property
    def row(self) -> Row:
        if not self.result.rows:
            raise Refusal("lab.no_rows", "No sample is done yet.")
        return self.result.rows[min(max(self.place, 0), len(self.result.rows) - 1)]

    def label(self, row: Row) -> str:
        return row.title + setting_text(self.design, row.value)

    @property
    def axis(self) -> Axis:
        return estimate_axis(self.design, self.row.truth)

    @property
    def kind(self) -> Kind:
        return self.axis.kind

    @property
    def by_estimator(self) -> dict[str, list[Row]]:
        titles = dict.fromkeys(row.title for row in self.result.rows)
        return {title: [row for row in self.result.rows if row.title == title] for title in titles}

    @property
    def unfinished(self) -> tuple[Notice, ...]:
        done, samples = self.result.done, self.result.samples
        return (info("lab.partial", f"So far: {done:,} of {samples:,} samples."),) if done < samples else ()
