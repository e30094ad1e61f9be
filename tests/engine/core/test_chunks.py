from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from engine.core.chunks import simulate
from engine.core.progress import Cancelled


def total(rng, size):
    return size, rng.random(size).sum()


def test_digits_depend_on_the_seed_alone():
    with ThreadPoolExecutor(3) as pool:
        chunks = list(simulate(total, 2050, 100, 5, executor=pool))
    assert chunks == list(simulate(total, 2050, 100, 5))
    last = np.random.default_rng(np.random.SeedSequence(5, spawn_key=(20,)))
    assert chunks[-1] == (50, last.random(50).sum())


def test_progress_can_stop_a_run():
    def stop_half_way(fraction):
        if fraction >= 0.5:
            raise Cancelled

    done = []
    with pytest.raises(Cancelled):
        done.extend(simulate(total, 1000, 100, 5, stop_half_way))
    assert len(done) == 5
