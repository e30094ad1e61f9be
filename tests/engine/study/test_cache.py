import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from engine.core.notices import Refusal
from engine.core.progress import Cancelled, silent
from engine.study.cache import cached


def test_results_and_refusals_are_computed_once_and_the_oldest_is_forgotten():
    calls = []

    def root(value, progress=silent):
        calls.append(value)
        if value < 0:
            raise Refusal("negative", "No root.")
        return value**0.5

    remembered = cached(root, size=2)
    assert [remembered(4), remembered(4, progress=print)] == [2, 2]
    for _ in range(2):
        with pytest.raises(Refusal):
            remembered(-1)
    assert [remembered(9), remembered(4)] == [3, 2]
    assert calls == [4, -1, 9, 4]


@pytest.mark.parametrize("first_is_cancelled", [False, True])
def test_a_second_thread_shares_the_run_or_takes_it_over(first_is_cancelled):
    started, waiting, runs = threading.Event(), threading.Event(), []

    def slow(progress):
        runs.append(1)
        started.set()
        assert waiting.wait(30)
        if first_is_cancelled and len(runs) == 1:
            raise Cancelled
        return "done"

    remembered = cached(slow)
    with ThreadPoolExecutor(1) as pool:
        pool.submit(remembered, progress=silent)
        assert started.wait(30)
        assert remembered(progress=lambda fraction: waiting.set()) == "done"
    assert len(runs) == 1 + first_is_cancelled
