import pytest

from engine.core.formats import money
from engine.study.steps import tail_selectors
from tests.engine.tails.studies import pareto_amounts, study_of

AMOUNTS = pareto_amounts()
TABLE = "Threshold selectors"


@pytest.fixture
def analyst(user):
    user.window.session.start(study_of(AMOUNTS))
    user.click("Tail")
    return user


def click_row(user, title):
    user.click_cell(f"{TABLE} (EUR)", user.column(TABLE, "Selector").index(title), "Threshold")
    user.wait()


def test_a_typed_share_is_adopted_by_a_click_and_undone(analyst):
    analyst.tab("Selectors")
    analyst.type("Second share", "25%")
    click_row(analyst, "Top 25%")
    assert analyst.study.tail.threshold == AMOUNTS[100] == analyst.column(TABLE, "Threshold")[0]
    analyst.press("Ctrl+Z")
    assert analyst.study.tail.threshold is None
    analyst.type("Power of n", "2")
    assert analyst.study.tail.selectors.power == 0.5


def test_a_suggestion_sets_its_family_and_an_unsuitable_row_is_explained(analyst):
    suggested = tail_selectors.selection(analyst.study, "amse").threshold
    analyst.click(f"Pareto: {money(suggested)}")
    assert (analyst.study.tail.threshold, analyst.study.tail.family) == (suggested, "pareto")
    analyst.tab("Selectors")
    click_row(analyst, "Quantile discrepancy")
    assert analyst.study.tail.threshold == suggested
    assert "suits only the Generalised Pareto" in analyst.message
