from pathlib import Path

import numpy as np
import pytest

from engine.core.exhibits import Plot
from tests.engine.tails.studies import pareto_amounts, study_of

DANISH = Path(__file__).resolve().parents[4] / "shared" / "data" / "danish.csv"


def gev(user):
    return [user.column("GEV parameters", heading)[0] for heading in ("xi", "Location", "Scale")]


def test_blocks_are_chosen_refused_and_undone(user):
    amounts = np.random.default_rng(1).permutation(pareto_amounts())
    user.window.session.start(study_of(amounts))
    user.click("Tail")
    user.tab("Block maxima")
    assert isinstance(user.view("GEV return levels").result, Plot)
    user.choose("Blocks", "Months")
    assert user.view("GEV QQ plot").result.code == "blocks.no_dates"
    user.choose("Blocks", "Runs of claims")
    user.type("Claims in a run", "8")
    points = user.view("GEV QQ plot").result.series[-1]
    assert sorted(points.y) == sorted(amounts.reshape(50, 8).max(axis=1))
    assert points.labels[0].startswith(f"Row {amounts.argmax() + 2} ")
    assert user.view("GEV return levels").result.code == "blocks.no_calendar"
    user.press("Ctrl+Z")
    assert "20 runs of 20 claims" in user.view("GEV parameters").result.note


@pytest.mark.skipif(not DANISH.is_file(), reason="the Danish fire claims are not in ../shared/data")
def test_the_published_danish_fits(user):
    user.drop(DANISH)
    user.choose("Price level", "Already indexed")
    user.click("Tail")
    user.tab("Block maxima")
    assert "132 months" in user.view("GEV parameters").result.note
    assert gev(user) == pytest.approx([0.6234, 8.376, 5.971], rel=2e-4)
    user.choose("Blocks", "Weeks")
    assert "555 weeks, leaving out 20 " in user.view("GEV parameters").result.note
    assert gev(user)[0] == pytest.approx(0.759, abs=5e-4)
    user.choose("Blocks", "Runs of claims")
    user.type("Claims in a run", "7")
    assert "310 runs" in user.view("GEV parameters").result.note
    assert gev(user) == pytest.approx([0.6898, 4.612, 3.061], rel=2e-4)
