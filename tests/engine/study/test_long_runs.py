"""Every kind of long run waits to be asked for, and comes back from the study file."""

import json
import zipfile
from dataclasses import replace

import pytest

from engine.core.notices import attempt
from engine.lab.choices import Experiment, LabChoices
from engine.lab.study import LabLaw, LabStudy
from engine.report.preview import sheet_preview
from engine.ruin.arrivals import Renewal
from engine.ruin.waits import renewal_function
from engine.study import long_runs
from engine.study.cache import clear_caches
from engine.study.document import Study
from engine.study.example import example_study
from engine.study.file import load_study, save_study
from engine.study.long_runs import NotRun, asked, forget_runs, has_kept_runs
from engine.study.steps import lab, ruin_estimates, ruin_lines, ruin_results
from engine.study.steps.overview import overview
from engine.study.steps.warnings import all_notices

KINDS = {
    "simulation": lambda study: ruin_results.simulation(study, index=0),
    "bootstrap": lambda study: ruin_estimates.runs(study)[1].result(),
    "lines": lambda study: ruin_lines.lines_run(study).result(),
    "tied": lambda study: ruin_lines.tied_run(study).result(),
    "lab": lambda study: lab.run(study).result(),
    "growing sample": lambda study: lab.runs(study)[1].result(),
    "resampled claims": lambda study: lab.runs(study)[2].result(),
}
DESIGN = LabStudy(LabLaw("fitted"), estimators=("hill", "gpd_ml"), n=200, samples=20, k=40)


def small_study():
    study = example_study()
    ruin, dependence = study.ruin, study.ruin.dependence
    dependence = replace(
        dependence,
        lines=replace(dependence.lines, paths=1000, in_workbook=True),
        tied=replace(dependence.tied, in_workbook=True),
    )
    ruin = replace(
        ruin,
        scenarios=tuple(replace(each, paths=1000) for each in ruin.scenarios),
        from_claims=replace(ruin.from_claims, resamples=39),
        dependence=dependence,
    )
    return replace(study, ruin=ruin, lab=LabChoices((Experiment(design=DESIGN, on_claims=True),)))


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    """The file of a study whose runs have all been made, and their results."""
    study, path = small_study(), tmp_path_factory.mktemp("runs") / "runs.tailwright"
    with pytest.MonkeyPatch.context() as patch, asked():
        patch.setattr(long_runs, "QUICK_SECONDS", 0.0)
        results = {kind: result(study) for kind, result in KINDS.items()}
        save_study(study, path)
    return path, results


@pytest.fixture(autouse=True)
def _every_run_is_long(monkeypatch):
    monkeypatch.setattr(long_runs, "QUICK_SECONDS", 0.0)
    forget_runs()
    yield
    forget_runs()


def with_runs(path, folder, change):
    """A copy of the file with `change` applied to the bytes of its results."""
    copy = folder / "changed.tailwright"
    with zipfile.ZipFile(path) as source, zipfile.ZipFile(copy, "w") as target:
        for name in source.namelist():
            target.writestr(name, change(source.read(name)) if name == "runs.json" else source.read(name))
    return copy


def waiting(study):
    return {kind for kind, result in KINDS.items() if isinstance(attempt(result, study), NotRun)}


def test_every_result_reopens_and_survives_a_second_save(saved, tmp_path):
    path, results = saved
    clear_caches()
    study = load_study(path)
    save_study(replace(study, ruin=replace(study.ruin, chosen=1)), tmp_path / "again.tailwright")
    forget_runs()
    load_study(tmp_path / "again.tailwright")
    assert {kind: result(study) for kind, result in KINDS.items()} == results


def test_only_a_change_to_its_inputs_loses_a_result(saved):
    study = load_study(saved[0])
    assert not waiting(replace(study, tail=replace(study.tail, chance=0.01)))
    more = replace(study.ruin, from_claims=replace(study.ruin.from_claims, resamples=59))
    assert waiting(replace(study, ruin=more)) == {"bootstrap"}


def test_a_lab_study_needs_no_claims_or_scenario_to_be_kept(tmp_path):
    study = Study(lab=LabChoices((Experiment(design=replace(DESIGN, law=LabLaw())),)))
    with asked():
        made = lab.run(study).result()
    save_study(study, tmp_path / "lab.tailwright")
    forget_runs()
    assert lab.run(load_study(tmp_path / "lab.tailwright")).result() == made


def exchanged(content):
    runs = json.loads(content)
    entries = list(runs.values())
    return json.dumps(dict(zip(runs, entries[1:] + entries[:1], strict=True)))


DAMAGE = {
    "cut short": lambda content: content[: len(content) // 2],
    "not text": lambda content: b"\xff\xfe\x00",
    "a number": lambda content: b"7",
    "empty entries": lambda content: json.dumps(dict.fromkeys(json.loads(content))),
    "nested too deep": lambda content: b"[" * 100_000,
    "exchanged": exchanged,
}


@pytest.mark.parametrize("change", DAMAGE.values(), ids=DAMAGE)
def test_damaged_results_are_dropped_and_the_study_opens(saved, tmp_path, change):
    study = load_study(with_runs(saved[0], tmp_path, change))
    assert study == small_study()
    assert waiting(study) == set(KINDS)


def test_an_altered_figure_is_never_shown_and_spoils_no_other(saved, tmp_path):
    path, results = saved
    study = load_study(with_runs(path, tmp_path, lambda content: content.replace(b'"psi": ', b'"psi": -')))
    assert waiting(study) == {"bootstrap"}
    assert KINDS["bootstrap"](load_study(path)) == results["bootstrap"]


def test_results_of_another_version_are_dropped(saved, monkeypatch):
    monkeypatch.setattr(long_runs, "VERSION", "0.0.0")
    assert waiting(load_study(saved[0])) == set(KINDS)
    assert not has_kept_runs()


def test_nothing_long_starts_unasked(saved, tmp_path, monkeypatch):
    started = []
    monkeypatch.setattr(long_runs, "_shared", lambda run, progress: started.append(run.method))
    study = load_study(with_runs(saved[0], tmp_path, lambda content: b"{}"))
    all_notices(study)
    overview(study)
    for name in ("Summary", "Ruin", "Lab", "Audit"):
        attempt(sheet_preview, study, name)
    save_study(study, tmp_path / "again.tailwright")
    monkeypatch.undo()
    assert not started


def test_the_mean_count_of_a_renewal_process_is_solved_once():
    renewal_function.cache_clear()
    first, second = (Renewal.of(3.0, 1.5, "lognormal").mean_count(2.0) for _ in range(2))
    assert first == second
    assert renewal_function.cache_info().misses == 1
