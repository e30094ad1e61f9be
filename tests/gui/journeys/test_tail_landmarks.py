"""Published figures, reached from the window. The data are kept beside the checkout, not in it."""

from pathlib import Path

import pytest

DATA = Path(__file__).resolve().parents[4] / "shared" / "data"
pytestmark = pytest.mark.skipif(not DATA.is_dir(), reason="the public data are not in ../shared/data")


def open_tail(user, name):
    user.drop(DATA / name)
    user.click("Tail")


def first_fit(user, *headings):
    columns = user.view("Tail parameters").result.columns
    return [next(each for each in columns if each.heading.startswith(start)).cell(0) for start in headings]


def test_danish_fire_losses_above_10_and_20(user):
    open_tail(user, "danish.csv")
    user.tab("Estimates")
    user.type("Amount", "10")
    assert user.figure("Claims above it") == 109
    assert first_fit(user, "xi", "Error of xi", "xi, 95% from", "xi, 95% to", "Scale") == pytest.approx(
        [0.4970, 0.136, 0.275, 0.819, 6.975], abs=6e-4
    )
    user.type("Amount", "20")
    assert user.figure("Claims above it") == 36
    xi, scale = first_fit(user, "xi", "Scale")
    assert (round(xi, 4), round(scale, 3)) == (0.6842, 9.635)


def test_hill_on_the_95_largest_secura_claims(user):
    open_tail(user, "secura.csv")
    user.type("Number of claims above it", "95")
    user.choose("Family used for prices", "Pareto")
    assert user.study.tail.threshold == 2_580_026
    assert round(user.figure("xi (Pareto)"), 4) == 0.2711
    hill = next(series for series in user.view("Hill plot").result.series if series.name == "Hill")
    assert hill.y[hill.x == 2_580_026] == pytest.approx([0.2711], abs=5e-5)
