"""A pasted triangle's own pattern, used in the example's price."""

from dataclasses import replace

import pytest

from engine.core.notices import Refusal
from engine.reserving.choices import ReservingChoices
from engine.reserving.development import Development
from engine.reserving.reading import pasted
from engine.reserving.to_price import PricingUse
from engine.study.example import example_study
from engine.study.steps import data, reserving_pricing


def study_with(last_origin, measure="incurred", **use):
    """Factors of 2 and 1.25, and a tail of 1.25."""
    rows = ("Origin\t12\t24\t36", "{}\t40\t80\t100", "{}\t80\t160", "{}\t50")
    text = "\n".join(rows).format(*range(last_origin - 2, last_origin + 1))
    source = replace(pasted(text, incremental=False), measure=measure)
    choices = ReservingChoices(source, Development(tail=1.25), pricing=PricingUse(**use))
    return replace(example_study(), reserving=choices)


@pytest.mark.parametrize(
    ("last_origin", "youngest_first", "by_age"),
    [
        pytest.param(2025, (0.32, 0.64, 0.8, 0.8), False, id="the price's years"),
        pytest.param(2026, (0.64, 0.8, 0.8, 0.8), False, id="valued a year later"),
        pytest.param(2010, (0.32, 0.64, 0.8, 0.8), True, id="other years"),
    ],
)
def test_each_year_takes_the_share_at_its_age(last_origin, youngest_first, by_age):
    after = reserving_pricing.applied(study_with(last_origin, shares="selected"))
    assert data.as_if(after).developed[:-5:-1] == pytest.approx(youngest_first)
    assert ("reserve.by_age" in {each.code for each in reserving_pricing.notices(after)}) == by_age
    assert reserving_pricing.applied(after) == after


def test_a_paid_triangle_gives_the_payment_pattern_and_no_shares():
    with pytest.raises(Refusal, match="Leave as they are"):
        reserving_pricing.applied(study_with(2025, "paid", shares="selected"))
    after = reserving_pricing.applied(study_with(2025, "paid", shares="kept"))
    assert after.programme.payment_pattern == pytest.approx((0.32, 0.32, 0.16, 0.2))


def test_growth_is_not_counted_twice():
    with pytest.raises(Refusal, match="untick IBNER"):
        reserving_pricing.applied(study_with(2025, shares="selected", ibner=True))
