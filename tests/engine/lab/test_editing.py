import pytest

from engine.core.notices import Refusal
from engine.lab import editing
from engine.lab.plan import cases_of
from engine.lab.study import LabStudy
from engine.lab.targets import TARGETS


@pytest.mark.parametrize("first", TARGETS)
def test_any_sweep_and_any_change_of_target_leave_a_study_that_runs(first):
    for sweep in TARGETS[first].sweeps:
        swept = editing.with_sweep(editing.with_target(LabStudy(n=300), first), sweep)
        assert len(swept.values) > 2
        for then in TARGETS:
            assert cases_of(editing.with_target(swept, then))


@pytest.mark.parametrize("text", ["1,000; 25 50", "25, 50, 1000", "50;25;1k;25;"])
def test_swept_values_are_read_however_they_are_parted(text):
    values = editing.read_values("n", text)
    assert values == (25, 50, 1000)
    assert editing.read_values("n", editing.values_text(values)) == values


@pytest.mark.parametrize("text", ["", "2.5", "25,50,100", "many"])
def test_what_is_no_list_of_counts_is_refused(text):
    with pytest.raises(Refusal):
        editing.read_values("k", text)
