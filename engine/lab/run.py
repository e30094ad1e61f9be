"""Runs a study: every estimator on the same samples, in chunks, so that the digits rest on the seed alone."""

import math
import time
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from functools import partial as bound

import numpy as np

from engine.core.arrays import FloatArray
from engine.core.chunks import alive, simulate
from engine.core.notices import Refusal, distinct
from engine.core.progress import Progress, silent
from engine.distributions.severity import Severity
from engine.lab.cautions import cautions, has_pole
from engine.lab.estimators import Sample
from engine.lab.laws import severity_of
from engine.lab.plan import Case, cases_of
from engine.lab.results import LabResult, Row
from engine.lab.study import LabStudy
from engine.lab.summary import coverage_of, share, spread_of
from engine.lab.targets import TARGETS

# Fixed, so that adding an estimator to a study leaves the samples as they were.
_CHUNK = 10
_PARTIAL_SECONDS = 0.5
# What the ruin methods call these fields of a study.
_FIELDS = {"severity": "law", "premium": "premium_rate"}


@dataclass(frozen=True, eq=False)
class _Batch:
    """`figures[sample, case]` holds the estimate, its two limits and k; NaN for any that is missing.

    `refusals` counts by case and code, and `causes` has the first text of each.
    """

    figures: FloatArray
    refusals: Counter[tuple[int, str]]
    causes: dict[tuple[int, str], str]


def _chunk(law: Severity, cases: tuple[Case, ...], rng: np.random.Generator, size: int) -> _Batch:
    target, sizes = TARGETS[cases[0].point.target], {case.point.n for case in cases}
    own_truth = target.own_truth and lru_cache(maxsize=16)(bound(target.own_truth, law))
    batch = _Batch(np.full((size, len(cases), 4), np.nan), Counter(), {})
    for figures in batch.figures:
        seed = int(rng.integers(1 << 31))
        drawn = target.draw(law, cases[0].point, rng, max(sizes))
        samples = {n: Sample(drawn[:n], seed) for n in sizes}
        for place, case in enumerate(cases):
            alive()
            sample = samples[case.point.n]
            try:
                figures[place, 3] = k = case.k_for(sample, alive)
                value, interval = case.estimate(sample)
                unit = own_truth(case.point, sample.ranked.threshold_for(k)) if own_truth else 1.0
            except Refusal as refusal:
                batch.refusals[place, refusal.code] += 1
                batch.causes.setdefault((place, refusal.code), refusal.cause)
                continue
            low, high = interval or (math.nan, math.nan)
            figures[place, :3] = value / unit, low / unit, high / unit
    return batch


class _Tally:
    """The chunks so far. The truths come first, so that a law with none is refused before any work."""

    def __init__(self, study: LabStudy, law: Severity, cases: tuple[Case, ...]) -> None:
        target = TARGETS[study.target]
        try:
            truths = {
                point: target.truth(law, point) for point in dict.fromkeys(case.point for case in cases)
            }
        except Refusal as refusal:
            field = "values" if refusal.field == study.sweep else _FIELDS.get(refusal.field, refusal.field)
            raise Refusal(refusal.code, refusal.cause, field) from None
        self._study, self._cases = study, cases
        self._truths = [truths[case.point] for case in cases]
        self._exact = target.exact(law, study) if target.exact else None
        self._all = _Batch(np.empty((study.samples, len(cases), 4)), Counter(), {})
        self.done = 0

    def add(self, batch: _Batch) -> None:
        self._all.figures[self.done : self.done + len(batch.figures)] = batch.figures
        self._all.refusals.update(batch.refusals)
        for key, cause in batch.causes.items():
            self._all.causes.setdefault(key, cause)
        self.done += len(batch.figures)

    def _row(self, place: int) -> Row:
        case, truth = self._cases[place], self._truths[place]
        values, lows, highs, counts = self._all.figures[: self.done, place].T
        values, counts = values[~np.isnan(values)], counts[~np.isnan(counts)]
        causes = (self._all.causes[key] for key, _ in self._all.refusals.most_common() if key[0] == place)
        return Row(
            estimator=case.key,
            selector=case.selector,
            title=case.title,
            value=case.value,
            truth=truth,
            refused=share(self.done - len(values), self.done),
            used=len(values),
            spread=spread_of(values, truth),
            coverage=coverage_of(lows, highs, truth),
            cause=next(causes, ""),
            exact=self._exact,
            median_k=float(np.median(counts)) if case.selector and len(counts) else None,
        )

    def result(self, progress: Progress) -> LabResult:
        study, rows = self._study, []
        for place in range(len(self._cases)):
            progress(self.done / study.samples)
            rows.append(self._row(place))
        return LabResult(
            tuple(rows),
            self.done,
            study.samples,
            relative=TARGETS[study.target].own_truth is not None,
            median_first=has_pole(study),
            notices=distinct(cautions(study, tuple(rows))),
        )


def run_study(
    study: LabStudy,
    fitted: Severity | None = None,
    progress: Progress = silent,
    partial: Callable[[LabResult], None] | None = None,
) -> LabResult:
    """`fitted` is the law of the source "fitted". `partial` is given the result so far, now and then."""
    cases, law = cases_of(study), severity_of(study.law, fitted)
    tally = _Tally(study, law, cases)
    first, due = True, time.monotonic() + _PARTIAL_SECONDS
    for batch in simulate(bound(_chunk, law, cases), study.samples, _CHUNK, study.seed, progress):
        tally.add(batch)
        if partial and tally.done < study.samples and (start := time.monotonic()) >= due:
            partial(tally.result(progress))
            # Summaries take no more than a tenth of the run. The first also pays for imports.
            spent = 0.0 if first else time.monotonic() - start
            first, due = False, time.monotonic() + max(_PARTIAL_SECONDS, 9 * spent)
    return tally.result(progress)
