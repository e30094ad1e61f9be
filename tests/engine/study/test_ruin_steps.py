import io
import json
import math
import zipfile
from dataclasses import replace

import openpyxl
import pytest

from engine.commands.outcome import outcome_of
from engine.commands.targets import Targets
from engine.core.formats import Missing
from engine.core.notices import Refusal
from engine.fitting.choices import ModelChoices, TypedCount, TypedLaw, Value
from engine.pricing.layer import Programme
from engine.pricing.terms import read_layer
from engine.report.workbook import build_workbook
from engine.ruin.arrivals import PROCESSES, Hawkes, MixedPoisson, Poisson
from engine.ruin.model import Cover
from engine.ruin.scenario import RuinChoices, Scenario
from engine.study import long_runs
from engine.study.document import Study
from engine.study.file import load_study, save_study
from engine.study.long_runs import NotRun, asked, forget_runs
from engine.study.steps import ruin, ruin_results, ruin_scenarios
from engine.study.steps.warnings import all_notices

LAW = TypedLaw("exponential", (Value("mean", 1.0),))
BASE = Scenario("Base", 10.0, severity="typed", typed=LAW, arrivals=Poisson(1.0), horizon=None, paths=20_000)


def study_of(*scenarios, **changes):
    return Study(ruin=RuinChoices(scenarios or (replace(BASE, **changes),)))


def test_no_horizon_matches_the_formula_gross_and_net():
    found = ruin_results.outcome(study_of(cover_kind="simple", cover=Cover(share=0.5, loading=0.15)))
    assert found.gross.chance.value == pytest.approx(math.exp(-10 / 11) / 1.1)
    assert found.gross.capital.value == pytest.approx(11 * math.log(200 / 1.1), rel=1e-5)
    # Half of each claim is kept, for 1.1 - 1.15 / 2: a loading of 5%.
    assert found.net.chance.value == pytest.approx(math.exp(-20 * 0.05 / 1.05) / 1.05, rel=1e-4)
    assert found.cover_premium - found.recoveries == pytest.approx(0.075)


def test_other_costs_come_off_the_premium_and_a_horizon_is_simulated():
    chance = ruin_results.outcome(study_of(premium=1.5, other_costs=0.4, horizon=10.0)).gross.chance
    assert chance.low < 0.031903 < chance.high < 0.036


def test_a_programme_without_annual_terms_is_the_simple_layer():
    simple = study_of(horizon=5.0, capital=2.0, cover_kind="simple", cover=Cover(2.0, 3.0))
    listed = replace(
        study_of(horizon=5.0, capital=2.0, cover_kind="programme"),
        programme=Programme(layers=(read_layer("3 xs 2"),)),
    )
    one, other = ruin_results.outcome(simple), ruin_results.outcome(listed)
    assert other.recoveries == pytest.approx(math.exp(-2) - math.exp(-5))
    assert other.net.chance.value == pytest.approx(one.net.chance.value, abs=1e-4)
    assert other.net.chance.high < other.gross.chance.low


def test_a_negative_binomial_count_keeps_its_variance():
    model = ModelChoices("typed", typed=LAW, typed_count=TypedCount(4.0, 12.0))
    study = replace(study_of(severity="fitted", arrivals=None), model=model)
    assert ruin.arrivals(study) == MixedPoisson(4.0, 2.0)
    with pytest.raises(Refusal, match="give a horizon"):
        ruin_results.outcome(study)


@pytest.mark.parametrize("arrivals", [Poisson(1.0), Hawkes(0.5, 0.5, 2.0)])
def test_no_net_profit_is_certain_ruin_with_both_figures(arrivals):
    study = study_of(premium=0.9, arrivals=arrivals, paths=200)
    assert ruin_results.outcome(study).gross.chance.value == 1
    [said] = [each.text for each in all_notices(study) if each.code == "ruin.no_net_profit"]
    assert "0.9 a year" in said
    assert "(1)" in said


def test_no_ruined_path_is_an_upper_bound():
    table = ruin_results.comparison_table(study_of(capital=1e3, horizon=1.0, paths=1_000))
    assert table.column("Chance of ruin, gross").values == [Missing("< 0.37%")]


def test_the_list_of_scenarios():
    study = ruin_scenarios.duplicated(ruin_scenarios.added(Study()))
    assert [each.name for each in study.ruin.scenarios] == ["Scenario 1", "Scenario 2"]
    with pytest.raises(Refusal, match="Another scenario"):
        ruin_scenarios.renamed(study, "Scenario 1")
    assert ruin_scenarios.scenario(ruin_scenarios.removed(study)).name == "Scenario 1"
    assert 0 < ruin_results.outcome(study).gross.chance.value < 0.5


def test_a_long_run_waits_survives_other_edits_and_is_saved(monkeypatch, tmp_path):
    monkeypatch.setattr(long_runs, "QUICK_SECONDS", 0.0)
    forget_runs()
    study, path = study_of(horizon=2.0, arrivals=Hawkes.at_rate(3.0)), tmp_path / "a.tailwright"
    with pytest.raises(NotRun, match="about 1 s"):
        ruin_results.comparison_table(study)
    with asked():
        first = ruin_results.simulation(study)
    assert ruin_results.simulation(ruin_scenarios.renamed(study, "Other")) == first
    with pytest.raises(NotRun):
        ruin_results.simulation(replace(study, seed=2))
    save_study(study, path)
    save_study(replace(study, seed=2), tmp_path / "b.tailwright")
    assert "runs.json" not in zipfile.ZipFile(tmp_path / "b.tailwright").namelist()
    forget_runs()
    assert ruin_results.simulation(load_study(path)) == first
    forget_runs()


def test_scenarios_alone_export_and_run_with_the_same_figures(monkeypatch):
    monkeypatch.setattr(long_runs, "QUICK_SECONDS", 0.0)
    study = study_of(replace(BASE, horizon=10.0), replace(BASE, name="=Fitted", severity="fitted"))
    forget_runs()
    first, second = json.loads(outcome_of(study).written((), Targets(), True))["scenarios"]
    assert "no claims" in second["refused"]
    forget_runs()
    book = openpyxl.load_workbook(io.BytesIO(build_workbook(study)))
    rows = [[cell for cell in row if cell is not None] for row in book["Ruin"].values]
    assert ["Chance of ruin, gross", first["gross"]["ruin_probability"], "not computed"] in rows
    assert "Ruin: scenario 1: arrivals" in [row[0] for row in book["Audit"].values]
    assert "Scenarios" in outcome_of(study).written((), Targets(), False)
    forget_runs()


def test_every_process_reopens_as_it_was_saved(tmp_path):
    study = study_of(
        *(replace(BASE, name=key, arrivals=each.at_rate(3.0)) for key, each in PROCESSES.items())
    )
    save_study(study, tmp_path / "a.tailwright")
    assert load_study(tmp_path / "a.tailwright") == study
