from dataclasses import replace

import numpy as np
import pytest

from engine.claims.claims import Claims
from engine.claims.register import containing, ordered
from engine.claims.selection import Selection, claim_key, excluding, open_statuses, select
from engine.core.notices import Refusal


def text(*values):
    return np.array(values, dtype=np.dtypes.StringDType())


CLAIMS = Claims(
    np.array([100.0, 50.0, 70.0, 20.5]),
    np.array([2020, 2021, 2021, 0]),
    np.arange(2, 6),
    ids=text("A (1)", "B", "B", ""),
    lines=text("Fire", "Motor", "Fire", ""),
    statuses=text("Wiedereröffnet", "Closed", "En cours", "not open"),
    limits=np.array([100.0, np.nan, 0.0, 30.0]),
)


def test_open_statuses_are_known_by_their_words_until_the_user_says():
    assert open_statuses(CLAIMS, Selection()) == ("En cours", "Wiedereröffnet")
    chosen = Selection(censor_open=True, open_statuses=("Closed",))
    assert select(CLAIMS, chosen).censored.tolist() == [False, True, False, False]


def test_only_kept_claims_at_a_real_limit_are_censored():
    assert select(CLAIMS, Selection(censor_at_limit=True)).censored.tolist() == [True, False, False, False]
    typed = select(CLAIMS, Selection(lines_out=("Fire",), censor_at_limit=True, policy_limit=50))
    assert typed.kept.tolist() == [False, True, False, True]
    assert typed.censored.tolist() == [False, True, False, False]


@pytest.mark.parametrize("index", range(4))
def test_an_exclusion_takes_out_its_own_claim_alone(index):
    selection = excluding(Selection(), [claim_key(CLAIMS, index)], "sold")
    assert np.flatnonzero(~select(CLAIMS, selection).kept).tolist() == [index]


def test_an_exclusion_follows_its_id_into_a_new_listing_or_says_that_it_is_lost():
    selection = excluding(Selection(), [claim_key(CLAIMS, 0), claim_key(CLAIMS, 3)], "sold")
    later = select(replace(CLAIMS, amounts=CLAIMS.amounts * 2, rows=CLAIMS.rows + 7), selection)
    assert later.kept.tolist() == [False, True, True, True]
    assert [notice.code for notice in later.notices] == ["selection.excluded", "selection.unmatched"]


def test_leaving_nothing_is_refused():
    with pytest.raises(Refusal, match="leave no claim"):
        select(CLAIMS, Selection(lines_out=("Fire", "Motor", "")))


def test_order_and_search():
    assert ordered(CLAIMS, "largest").tolist() == [0, 2, 1, 3]
    assert ordered(CLAIMS, "latest").tolist() == [1, 2, 0, 3]
    assert containing(CLAIMS, " FIRE").tolist() == [True, False, True, False]
