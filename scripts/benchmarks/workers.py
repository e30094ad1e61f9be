"""A long Lab study on two processes against one, their start included. It needs two idle cores."""

import time
from collections.abc import Iterator
from dataclasses import replace

from engine.core.workers.choice import Workers
from engine.core.workers.crew import working_on
from engine.lab.run import run_study
from engine.lab.study import LabStudy
from scripts.benchmarks._ratio import Ratio

_STUDY = LabStudy(estimators=("hill", "gpd_ml"), samples=200)
_SECONDS_ALONE = 15.0


def _seconds(study: LabStudy, processes: int) -> float:
    with working_on(Workers("processes", processes)):
        started = time.perf_counter()
        run_study(study)
        return time.perf_counter() - started


def measure() -> Iterator[Ratio]:
    trial = min(_seconds(_STUDY, 1) for _ in range(2))
    study = replace(_STUDY, samples=round(_STUDY.samples * _SECONDS_ALONE / trial))
    yield Ratio("Lab study, two processes", _seconds(study, 2), _seconds(study, 1), "one process", 1 / 1.6)
