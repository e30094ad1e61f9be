import io
from dataclasses import replace

import numpy as np
import openpyxl

from engine.core.exhibits import Axis, Line, Plot, Points
from engine.core.formats import Kind
from engine.core.notices import attempt
from engine.core.progress import silent
from engine.report.thinning import thinned
from engine.report.workbook import build_workbook
from engine.study.steps import tail
from engine.study.steps.diagnostics import DIAGNOSTICS
from tests.engine.tails.studies import pareto_amounts, study_of
from tests.spreadsheets import with_sheets


def test_the_sheet_has_a_chart_for_each_plot_and_audit_has_the_settings():
    study = study_of(pareto_amounts(120), 1.5e6)
    study = replace(study, tail=replace(study.tail, level=0.9, chance=0.001))
    book = openpyxl.load_workbook(io.BytesIO(build_workbook(with_sheets(study, "Tail"))))
    plots = [each for each in DIAGNOSTICS if isinstance(attempt(each.step, study, silent), Plot)]
    assert len(book["Tail"]._charts) == len(plots)
    cells = [cell for row in book["Tail"].values for cell in row]
    assert "xi, 90% from" in cells
    assert any(isinstance(cell, float) and abs(cell - tail.tail_fit(study).xi) < 1e-12 for cell in cells)
    settings = {row[0]: row[1] for row in book["Audit"].values}
    assert (settings["Tail: level"], settings["Tail: chance"]) == ("0.9", "0.001")
    assert "family: gpd;" in settings["Tail"]
    assert book["Chart data"].sheet_state == "hidden"


def test_thinning_keeps_the_largest_claims_a_spike_and_a_gap():
    x, y = pareto_amounts(2000), np.ones(2000)
    y[1500], y[1000] = 5.0, np.nan
    axes = Axis("", Kind.MONEY, log=True), Axis("", Kind.NUMBER)
    points, line = thinned(Plot("", *axes, (Points("", x, y), Line("", x, y)))).series
    assert len(points.x) < 200
    assert list(points.x[:10]) == list(x[:10])
    assert (np.nanmax(line.y), np.isnan(line.y).sum(), line.x[-1]) == (5.0, 1, x[-1])
