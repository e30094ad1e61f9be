import numpy as np
import pytest

from engine.claims.as_if import as_if
from engine.claims.basis import Basis
from engine.claims.claims import UNDATED, Claims
from engine.core.notices import Refusal
from engine.pricing.burning import burning_cost
from engine.pricing.layer import Layer

CLAIMS = Claims(np.array([8.0, 30, 12, 5, 9]), np.array([2001, 2001, 2003, 2003, UNDATED]), np.arange(5))
AS_IF = as_if(CLAIMS, Basis((2001, 2004), 4.0, "indexed"))


def test_annual_terms_apply_by_year_and_empty_years_count():
    burning = burning_cost(AS_IF, Layer(10, 5, (), aggregate_deductible=2))
    assert burning.years.tolist() == [2001, 2002, 2003, 2004, UNDATED]
    assert burning.counts.tolist() == [2, 0, 1, 0, 1]
    assert burning.losses.tolist() == [13, 0, 7, 0, 4]
    assert burning.losses_after_terms.tolist() == [10, 0, 5, 0, 4]
    assert burning.cost == 19 / 4
    assert [notice.code for notice in burning.notices] == ["price.undated"]


def test_a_layer_above_every_claim_burns_nothing_and_says_so():
    burning = burning_cost(AS_IF, Layer(50, 50))
    assert burning.cost == 0
    assert [notice.code for notice in burning.notices] == ["price.above_largest"]


def test_an_attachment_below_the_reporting_threshold_is_refused():
    with pytest.raises(Refusal, match="never listed"):
        burning_cost(AS_IF, Layer(10, 3))
