"""Changes to one choice of a study that carry others with them, so that it stays fit to run."""

from collections.abc import Callable
from dataclasses import replace

from engine.core.formats import plain
from engine.core.notices import Refusal
from engine.core.typed import list_items, read_count, read_number
from engine.lab.study import LabStudy, Swept
from engine.lab.targets import SETTINGS, TARGETS


def with_target(study: LabStudy, key: str) -> LabStudy:
    """With all of the target's estimators, and the sweep and selectors if it can use them."""
    if key == study.target:
        return study
    target = TARGETS[key]
    selectors = study.selectors if "k" in target.settings else ()
    changed = replace(study, target=key, estimators=tuple(target.estimators), selectors=selectors)
    alike = study.target in TARGETS and ("k" in TARGETS[study.target].settings) == ("k" in target.settings)
    return changed if alike and study.sweep in target.sweeps else with_sweep(changed, None)


def _around(study: LabStudy, sweep: Swept) -> tuple[float, ...]:
    if sweep == "distortion":
        return (1.0, 1.1, 1.2, 1.3, 1.5)
    least, most = {"k": (1, study.n - 1), "n": (2, 4 * study.n), "block": (1, study.n // 2)}[sweep]
    if sweep == "n" and not study.selectors:
        least = study.k + 1 if "k" in TARGETS[study.target].settings else 2 * study.block
    tried = {round(getattr(study, sweep) * factor) for factor in (0.25, 0.5, 1, 2, 4)}
    return tuple(float(each) for each in sorted(tried) if least <= each <= most)


def with_sweep(study: LabStudy, sweep: Swept | None) -> LabStudy:
    """With a first set of values, around the setting's own. A swept k is not chosen by selectors."""
    if sweep is None:
        return replace(study, sweep=None, values=())
    selectors = () if sweep == "k" else study.selectors
    return replace(study, sweep=sweep, values=_around(study, sweep), selectors=selectors)


def with_selectors(study: LabStudy, selectors: tuple[str, ...]) -> LabStudy:
    changed = replace(study, selectors=selectors)
    return with_sweep(changed, None) if selectors and study.sweep == "k" else changed


def is_typed(study: LabStudy, name: str) -> bool:
    """Whether the study reads this field, and no sweep or selector sets it."""
    if study.target not in TARGETS or name == study.sweep or (name == "k" and study.selectors):
        return False
    series = SETTINGS[name].series
    return name in ("n", *TARGETS[study.target].settings) and (not series or study.series in series)


def read_values(sweep: Swept | None, text: str) -> tuple[float, ...]:
    """`25; 50; 1,000`, or with spaces between."""
    read: Callable[[str], float] = read_number if sweep == "distortion" else read_count
    values = sorted({float(read(each)) for each in list_items(text)})
    if not values:
        raise Refusal("lab.values", "Type one or more values, such as 25; 50; 100.", "values")
    return tuple(values)


def values_text(values: tuple[float, ...]) -> str:
    return "; ".join(plain(each) for each in values)
