import math

import pytest

from engine.core.formats import Kind
from engine.core.notices import Refusal
from engine.distributions.family import Parameter
from engine.fitting import entry


def test_a_list_keeps_decimal_commas_and_thousands_whole():
    means = Parameter("means", "means", Kind.MONEY, per_component=True)
    assert entry.read_value(means, "Mixture", "2,5m; 1,000,000, 3k") == (2.5e6, 1e6, 3e3)


def test_options_are_read():
    assert entry.read_range("1m to 2.5m") == (1e6, 2.5e6)
    assert entry.read_shapes("16, 1 6") == (1, 6, 16)


@pytest.mark.parametrize(
    ("read", "text"),
    [
        (entry.read_range, "2m to 1m"),
        (entry.read_range, "2m"),
        (entry.read_shapes, "1; 1"),
        (entry.read_shapes, "0; 2"),
        (entry.read_components, "1"),
        (entry.read_positive, "0"),
        (entry.read_floor, "-1"),
    ],
)
def test_nonsense_is_refused(read, text):
    with pytest.raises(Refusal):
        read(text)


def test_bands_skip_blank_rows_and_may_end_open():
    rows = [("1m", "2m", "30"), ("", "", ""), ("2m", "Unlimited", "0")]
    assert entry.read_bands(rows) == ((1e6, 2e6, math.inf), (30, 0), {})


@pytest.mark.parametrize(
    ("second", "cell"), [(("3m", "4m", "1"), 0), (("2m", "2m", "1"), 1), (("2m", "4m", "1.5"), 2)]
)
def test_one_bad_cell_is_named_and_leaves_no_bands(second, cell):
    edges, counts, faults = entry.read_bands([("1m", "2m", "30"), second])
    assert (edges, counts, list(faults)) == ((), (), [(1, cell)])
