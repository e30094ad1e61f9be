"""Lab studies from the study file to the exhibits, the workbook and the commands."""

import io
import json
import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from openpyxl import load_workbook

from engine.commands.outcome import outcome_of
from engine.commands.targets import Targets
from engine.core.exhibits import Band, Bars, Line, Marker, Points
from engine.core.formats import Missing
from engine.core.notices import Refusal, attempt
from engine.lab.bootstrap import resample
from engine.lab.choices import Experiment
from engine.lab.exhibits import comparisons, shape, tables
from engine.lab.growing import grow
from engine.lab.laws import severity_of
from engine.lab.plan import cases_of
from engine.lab.presets import PRESETS
from engine.lab.study import LabStudy
from engine.report.workbook import build_workbook
from engine.study.document import Study
from engine.study.example import example_study
from engine.study.file import load_study, save_study
from engine.study.long_runs import NotRun, asked
from engine.study.steps import lab, lab_studies, price, tail
from engine.tails.ranked import rank

SWEPT = LabStudy(n=200, samples=400, sweep="k", values=(25, 100))


def study_of(design: LabStudy, row: int = 0, base: Study | None = None) -> Study:
    return lab_studies.added(base or Study(), Experiment(design=design, row=row))


@pytest.fixture(scope="module")
def example() -> Study:
    return example_study()


def test_tables_and_plots_give_hills_exact_error() -> None:
    found = lab.findings(study_of(SWEPT))
    table, exact = tables.error_table(found), [0.5 / 5, 0.5 / 10]
    assert list(table.column("k").values) == [25, 100]
    assert list(table.column("RMSE").values) == pytest.approx(exact, rel=0.12)
    (line,) = (each for each in comparisons.variance_plot(found).series if isinstance(each, Line))
    assert line.y == pytest.approx(np.square(exact), rel=0.25)
    assert Marker("Nominal 95%", 0.95, "y") in comparisons.coverage_plot(found).series
    assert tables.leading_first(found)[0] is tables.error_table


def test_the_shape_is_that_of_the_row_in_view() -> None:
    study = study_of(SWEPT, row=7)
    seen = shape.shape_of(lab.findings(study))
    assert seen.label == lab.row_labels(study)[1] == "Hill, k = 100"
    bars, mark = shape.histogram(seen).series
    points, line = shape.qq_plot(seen).series
    assert isinstance(bars, Bars)
    assert isinstance(points, Points)
    assert isinstance(line, Line)
    assert (bars.y.sum(), mark) == (pytest.approx(1), Marker("Truth", 0.5))
    assert np.diff(line.y) / np.diff(line.x) == pytest.approx(0.05, rel=0.2)


def test_refused_samples_are_named_and_never_blank() -> None:
    found = lab.findings(study_of(LabStudy(estimators=("gpd_ml",), n=50, k=5, samples=5)))
    assert list(tables.error_table(found).column("Refused").values) == [1]
    assert tables.error_table(found).column("Bias").cell(0) == Missing("refused")
    with pytest.raises(Refusal, match="a fit needs 10"):
        shape.histogram(shape.shape_of(found))
    with pytest.raises(Refusal, match="refused"):
        comparisons.bias_plot(found)


def test_the_growing_sample_ends_at_hills_estimate_of_the_whole() -> None:
    design = LabStudy(n=400, k=40, seed=3)
    law = severity_of(design.law)
    stages = grow(cases_of(design)[0], law).stages
    drawn = law.sample(np.random.default_rng(3), 400)
    for stage in (stages[49], stages[-1]):
        logs, k = np.log(np.sort(drawn[: stage.n])[::-1]), stage.n // 10
        assert stage.value == pytest.approx(logs[:k].mean() - logs[k])
    assert isinstance(lab.growing_plot(study_of(design)).series[0], Band)
    (changes, _) = lab.differences_plot(study_of(design)).series
    assert isinstance(changes, Line)
    assert changes.y[-1] == pytest.approx((stages[-1].value or 0) - (stages[-2].value or 0))


def test_the_bootstrap_of_a_mean_has_the_textbook_error() -> None:
    amounts = np.random.default_rng(1).pareto(2, 300) + 1
    design = LabStudy(target="layer", estimators=("burning_cost",), retention=1.5, limit=3.0, samples=1500)
    row, losses = resample(rank(amounts), cases_of(design)[0]).row, np.clip(amounts - 1.5, 0, 3)
    assert row.spread
    assert row.truth == pytest.approx(losses.mean())
    assert row.spread.sd.value == pytest.approx(losses.std() / math.sqrt(300), rel=0.06)


def test_the_bootstrap_keeps_claims_censored() -> None:
    rng = np.random.default_rng(2)
    amounts, censored = rng.pareto(2, 500) + 1, rng.random(500) < 0.4
    case = cases_of(LabStudy(n=500, samples=60))[0]
    plain, allowed = (resample(rank(amounts, flags), case).row for flags in (None, censored))
    assert allowed.spread
    assert allowed.truth > 1.3 * plain.truth
    assert allowed.spread.median.value == pytest.approx(allowed.truth, rel=0.1)


@pytest.mark.parametrize("key", PRESETS)
def test_every_preset_runs_and_is_added_once(key: str) -> None:
    study = lab_studies.with_preset(Study(), key)
    assert lab_studies.with_preset(study, key) == study
    for each in study.lab.experiments:
        with asked():
            rows = lab.findings(study_of(replace(each.design, samples=3))).result.rows
        assert any(row.spread for row in rows)


def test_the_reliability_studies_match_the_users_figures(example: Study) -> None:
    fit, study = tail.tail_fit(example), lab_studies.judging_tail(example)
    design = lab_studies.experiment(study).design
    assert (design.n, design.k) == (fit.total, fit.count)
    small = study_of(replace(design, samples=10), base=example)
    assert lab.findings(small).row.truth == pytest.approx(fit.xi)
    assert lab.claims_headline(small).figures[0].value == pytest.approx(fit.xi, rel=0.2)
    layer = lab_studies.experiment(lab_studies.judging_layer(example)).design
    assert layer.retention == example.programme.at_todays_prices(price.chosen_layer(example)).retention
    ruin = lab_studies.experiment(lab_studies.judging_ruin(example)).design
    assert lab.findings(study_of(replace(ruin, samples=5), base=example)).result.median_first
    assert isinstance(attempt(lab_studies.judging_tail, Study()), Refusal)


def test_a_long_study_waits_and_a_new_name_or_row_is_the_same_run() -> None:
    study = study_of(replace(SWEPT, samples=900_000))
    with pytest.raises(NotRun):
        lab.findings(study)
    copied = lab_studies.added(study, replace(lab_studies.experiment(study), row=1))
    assert lab_studies.experiment(copied).name == "Study 2"
    assert lab.run(copied) == lab.run(study)
    assert lab_studies.removed(copied) == study


def test_a_study_without_claims_is_saved_exported_and_run(tmp_path: Path) -> None:
    study = study_of(LabStudy(k=5000), base=study_of(SWEPT))
    save_study(study, tmp_path / "lab.tailwright")
    assert load_study(tmp_path / "lab.tailwright") == study
    rmse = tables.error_table(lab.findings(lab_studies.chosen(study, 0))).column("RMSE").cell(0)
    good, bad = json.loads(outcome_of(study).written((), Targets(None, None), as_json=True))["lab"]
    assert good["rows"][0]["spread"]["rmse"]["value"] == rmse
    assert "k must be" in bad["refused"]
    cells = [cell for row in load_workbook(io.BytesIO(build_workbook(study)))["Lab"].values for cell in row]
    assert pytest.approx(rmse) in cells
    assert any("k must be" in str(cell) for cell in cells)
