from dataclasses import replace

import openpyxl
import pytest

from engine.core.formats import Missing
from engine.report.workbook import export_workbook
from engine.ruin.arrivals import Poisson
from engine.ruin.dependence import series_exhibits, walk_exhibits
from engine.ruin.dependence.choices import (
    DependenceChoices,
    LinesChoices,
    PeriodChoices,
    SeriesChoices,
    TiedChoices,
)
from engine.ruin.model import Cover
from engine.ruin.scenario import RuinChoices, Scenario
from engine.study.document import Study
from engine.study.example import example_study
from engine.study.steps import data, ruin_dependence, ruin_lines
from engine.study.steps.warnings import all_notices

FIRE = Scenario(
    "Fire", 8e6, severity="typed", arrivals=Poisson(5.0), cover_kind="simple", cover=Cover(5e6), paths=2000
)
EVERYTHING = DependenceChoices(
    SeriesChoices("results", pasted=(1.0, -1.0, -1.0) * 50, block=1, in_workbook=True),
    PeriodChoices(in_workbook=True),
    TiedChoices(in_workbook=True),
    LinesChoices(paths=2000, in_workbook=True),
)
STUDY = Study(ruin=RuinChoices((FIRE, replace(FIRE, name="Safe", capital=1e9)), dependence=EVERYTHING))


def test_the_claims_by_month_carry_the_loading_and_warn_of_their_heavy_tail():
    study = replace(example_study(), ruin=RuinChoices((FIRE,)))
    claims = data.as_if(study)
    results = ruin_dependence.series_plot(study).series[0].y
    assert len(results) == 12 * len(claims.period)
    assert results.sum() == pytest.approx(-0.1 * claims.amounts.sum())
    assert "dependence.heavy" in {each.code for each in ruin_dependence.estimate_table(study).notices}


def test_a_line_that_is_never_ruined_shows_an_upper_bound():
    assert ruin_lines.lines_table(STUDY).column("Chance of ruin").cell(1) == Missing("< 0.18%")


def test_ticked_pages_reach_the_sheet_and_the_warnings(tmp_path):
    export_workbook(STUDY, tmp_path / "ruin.xlsx")
    texts = {cell.value for row in openpyxl.load_workbook(tmp_path / "ruin.xlsx")["Ruin"] for cell in row}
    assert {
        series_exhibits.ESTIMATE,
        series_exhibits.MODELS,
        walk_exhibits.TIED,
        walk_exhibits.LINES,
    } <= texts
    assert "dependence.short_series" in {each.code for each in all_notices(STUDY)}
