from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from engine.claims.as_if import as_if
from engine.claims.basis import Basis, YearTerms, with_year
from engine.claims.claims import Claims
from engine.core.notices import Refusal

CLAIMS = Claims(np.array([2000.0, 1000, 600]), np.array([2019, 2020, 2021]), np.arange(3))


def test_years_without_claims_count():
    assert 3 / as_if(CLAIMS, Basis((2015, 2024))).years_observed == 0.3


def test_a_rate_moves_the_claims_and_the_threshold():
    found = as_if(CLAIMS, Basis(None, 600, "rate", 0.05, treaty_year=2023))
    assert found.amounts == pytest.approx([2431.0125, 1157.625])
    assert found.complete_above == 729.30375


def test_weights_are_developed_exposure_in_treaty_years():
    terms = (YearTerms(2019, "strike"), YearTerms(2020, exposure=50), YearTerms(2021, exposure=100))
    basis = Basis(as_at=date(2021, 3, 14), year_terms=terms, next_exposure=200)
    assert as_if(CLAIMS, basis).weights == pytest.approx([0.25, 0.1])
    assert as_if(CLAIMS, with_year(basis, 2021, developed=0.5)).weights == pytest.approx([0.25, 0.25])
    assert "basis.next_exposure" in [
        n.code for n in as_if(CLAIMS, replace(basis, next_exposure=None)).notices
    ]


@pytest.mark.parametrize(
    ("basis", "named"),
    [
        (Basis(price_level="index", index=((2019, 1), (2020, 1), (2021, 1))), "treaty year, 2022"),
        (Basis(year_terms=(YearTerms(2019, exposure=5),)), "no exposure for 2020"),
        (Basis((2019, 2022), as_at=date(2021, 6, 1)), "2022 starts after"),
    ],
)
def test_a_gap_is_refused_by_its_year(basis, named):
    with pytest.raises(Refusal, match=named):
        as_if(CLAIMS, basis)
