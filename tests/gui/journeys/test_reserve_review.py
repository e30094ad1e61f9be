"""A reserve review: a pasted triangle, two exclusions, a tail, both errors, and the pattern in a price."""

import math

import pytest

from engine.study.steps import data, reserving_pricing
from tests.gui.panels.test_reserve import click, paste, published

EXCLUDED, TAIL = ((1, 0), (4, 0)), 1.02


def to_ultimate(rows):
    """By plain sums, without the engine."""
    factors = []
    for age in range(len(rows) - 1):
        pairs = [row for at, row in enumerate(rows) if len(row) > age + 1 and (at, age) not in EXCLUDED]
        factors.append(sum(row[age + 1] for row in pairs) / sum(row[age] for row in pairs))
    return [math.prod(factors[age:]) * TAIL for age in range(len(rows))]


def test_a_reserve_review(user):
    rows = published(5012)
    growth = to_ultimate(rows)
    user.window.documents.open_example()
    user.wait()
    paste(user, rows)
    user.tab("Factors")
    for cell in EXCLUDED:
        click(user, "Link ratios", *cell)
    user.type_cell("Factors", 6, "Tail", str(TAIL))
    assert user.figure("IBNR") == pytest.approx(sum(row[-1] * (growth[len(row) - 1] - 1) for row in rows))

    user.tab("Errors")
    assert user.column("Mack's errors", "Standard error")[-1] == user.figure("Standard error") < 26_909
    user.tab("Bootstrap")
    assert user.column("Percentiles of the reserve", "Bootstrap")[1] == pytest.approx(18_900, rel=0.04)
    assert "about 52,135, from all pairs" in user.view("Percentiles of the reserve").result.note

    user.tab("Use in pricing")
    user.choose("Shares developed", "From the selected pattern")
    assert min(user.column("Effect on the price", "Change")) > 0
    before = user.study
    user.click("Use in pricing")
    youngest_first = data.as_if(user.study).developed[::-1]
    assert youngest_first == pytest.approx([1 / each for each in (*growth, TAIL, TAIL)])
    assert warned(user) == {"reserve.by_age", "reserve.amount_shares"}

    user.type("Tail factor", "1.05")
    assert warned(user) == {"reserve.stale_shares"}
    user.press("Ctrl+Z")
    user.press("Ctrl+Z")
    assert user.study == before


def warned(user):
    return {each.code for each in reserving_pricing.notices(user.study)}
