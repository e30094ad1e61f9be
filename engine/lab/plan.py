"""The estimates that a study makes on each sample, and how long they should take."""

import math
from dataclasses import dataclass, replace

from engine.core.notices import Refusal
from engine.core.progress import Progress, silent
from engine.lab.estimators import Estimate, LabEstimator, Sample
from engine.lab.study import LabStudy
from engine.lab.targets import SETTINGS, TARGETS
from engine.tails.selectors.choices import SelectorChoices
from engine.tails.selectors.registry import SELECTORS

MOST_SAMPLES = 1_000_000
MOST_CLAIMS = 2_000_000
MOST_VALUES = 100

_MOST_ESTIMATES = 20_000_000
_DRAW_MILLISECONDS = 0.08
_OWN_TRUTH_MILLISECONDS = 0.6
_SEARCH_MILLISECONDS = {"eqd": 70.0, "double_bootstrap": 10.0, "reiss_thomas": 20.0, "ks": 4.0, "amse": 1.0}


@dataclass(frozen=True)
class Case:
    """One estimator at one `point`: the study with no sweep, and with at most one selector."""

    point: LabStudy
    key: str
    value: float | None = None

    @property
    def estimator(self) -> LabEstimator:
        return TARGETS[self.point.target].estimators[self.key]

    @property
    def selector(self) -> str:
        return self.point.selectors[0] if self.point.selectors else ""

    @property
    def title(self) -> str:
        if not self.selector:
            return self.estimator.title
        selector = SELECTORS[self.selector]
        return f"{self.estimator.title}: {selector.title(selector.typed(SelectorChoices()))}"

    def k_for(self, sample: Sample, progress: Progress = silent) -> int:
        return sample.chosen_k(self.selector, progress) if self.selector else self.point.k

    def estimate(self, sample: Sample, progress: Progress = silent) -> Estimate:
        """Refused where the product refuses, or where the figure overflows."""
        found = self.estimator.method(sample, self.point, self.k_for(sample, progress))
        if not math.isfinite(found.value):
            raise Refusal("lab.overflow", "The estimate is too large to work out: take in more claims.", "k")
        return found


def _check_choices(study: LabStudy) -> None:
    if study.target not in TARGETS:
        raise Refusal("lab.target", f"There is no target “{study.target}”: choose another.", "target")
    target = TARGETS[study.target]
    if not study.estimators or not set(study.estimators) <= target.estimators.keys():
        titles = "; ".join(each.title for each in target.estimators.values())
        raise Refusal("lab.estimators", f"Choose one or more of these estimators: {titles}.", "estimators")
    if unknown := set(study.selectors) - SELECTORS.keys():
        raise Refusal("lab.selectors", f"There is no selector “{min(unknown)}”: choose another.", "selectors")
    if not 2 <= study.samples <= MOST_SAMPLES:
        raise Refusal("lab.samples", f"A study takes from 2 to {MOST_SAMPLES:,} samples.", "samples")
    if not 0 < study.level < 1:
        raise Refusal("lab.level", "An interval needs a level between 0% and 100%.", "level")
    if study.seed < 0:
        raise Refusal("lab.seed", "The seed must be a whole number of 0 or more.", "seed")


def _check_sweep(study: LabStudy) -> None:
    if study.sweep is None:
        return
    label = SETTINGS[study.sweep].label
    if study.sweep not in TARGETS[study.target].sweeps:
        raise Refusal("lab.sweep", f"This target has no setting “{label}”: sweep another.", "sweep")
    if study.sweep == "k" and study.selectors:
        raise Refusal("lab.sweep", "A selector chooses k, so k cannot be swept too: drop one.", "sweep")
    if not 1 <= len(set(study.values)) <= MOST_VALUES:
        raise Refusal("lab.values", f"A sweep takes from 1 to {MOST_VALUES} values: type them.", "values")
    whole = study.sweep != "distortion"
    if not all(1 <= each < math.inf and (not whole or each == int(each)) for each in study.values):
        cause = f"{label}: every swept value must be a {'whole ' * whole}number of 1 or more."
        raise Refusal("lab.values", cause, "values")


def _check_case(case: Case, swept: str | None) -> None:
    def refuse(name: str, cause: str) -> Refusal:
        return Refusal(f"lab.{name}", cause, "values" if name == swept else name)

    point = case.point
    if not 2 <= point.n <= MOST_CLAIMS:
        raise refuse("n", f"The sample size must be from 2 to {MOST_CLAIMS:,}.")
    if case.estimator.uses_k and not case.selector and not 1 <= point.k < point.n:
        raise refuse("k", f"k must be from 1 to {point.n - 1:,}, under the sample size, and is {point.k:,}.")
    if "block" in TARGETS[point.target].settings and not 1 <= point.block <= point.n // 2:
        raise refuse("block", f"A block must hold from 1 to {point.n // 2:,} periods, half of the series.")


def cases_of(study: LabStudy) -> tuple[Case, ...]:
    """By swept value, estimator and selector. Refuses a study that cannot be run."""
    _check_choices(study)
    _check_sweep(study)
    estimators = TARGETS[study.target].estimators
    selectors = [(each,) for each in dict.fromkeys(study.selectors)]
    cases = tuple(
        Case(
            replace(point, selectors=chosen), key, float(getattr(point, study.sweep)) if study.sweep else None
        )
        for point in study.points()
        for key in dict.fromkeys(study.estimators)
        for chosen in (selectors if selectors and estimators[key].uses_k else [()])
    )
    for case in cases:
        _check_case(case, study.sweep)
    if len(cases) * study.samples > _MOST_ESTIMATES:
        cause = f"The study makes over {_MOST_ESTIMATES:,} estimates: take fewer samples or swept values."
        raise Refusal("lab.too_large", cause, "samples")
    return cases


def expected_seconds(study: LabStudy) -> float:
    """On one core, roughly, from the study alone. Refuses a study that cannot be run."""
    cases = cases_of(study)
    total = _DRAW_MILLISECONDS * sum({case.point.n for case in cases}) / 1000
    for n, selector in dict.fromkeys((case.point.n, case.selector) for case in cases if case.selector):
        total += _SEARCH_MILLISECONDS.get(selector, 0.05) * max(n / 1000, 0.3)
    for case in cases:
        used = case.point.n / 10 if case.selector or not case.estimator.uses_k else case.point.k
        total += case.estimator.milliseconds * (0.95 + used / 2000)
    if TARGETS[study.target].own_truth:
        total += _OWN_TRUTH_MILLISECONDS * len({case.point for case in cases})
    return study.samples * total / 1000
