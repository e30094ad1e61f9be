from datetime import date

import pytest

from engine.claims.year_rows import read_as_at
from engine.core.notices import Refusal


@pytest.mark.parametrize(
    "text", ["2025-09-30", " 30 September 2025", "Sep 30, 2025", "30/09/2025", "20250930"]
)
def test_an_as_at_date_is_read_as_a_cover_sheet_gives_it(text):
    assert read_as_at(text) == date(2025, 9, 30)


@pytest.mark.parametrize("text", ["", "2025", "20255", "September 2025", "31/09/2025", "01/10/2025"])
def test_an_incomplete_impossible_or_doubtful_date_is_refused(text):
    with pytest.raises(Refusal):
        read_as_at(text)
