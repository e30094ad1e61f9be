import os
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from engine.core.chunks import alive, simulate
from engine.core.notices import Refusal
from engine.core.progress import Cancelled
from engine.core.workers import crew as crews
from engine.core.workers.choice import Workers, WorkersFailed, read_address, read_count
from engine.core.workers.crew import ALONE, use_workers, working_on
from engine.study.cache import cached
from tests.clusters import figures, inner_runs, signed_draw, slow_draw, take_all_runs_for_long, threaded_draw
from tests.simulations import each_kind


@pytest.fixture
def long_runs(monkeypatch):
    take_all_runs_for_long(monkeypatch)


@pytest.mark.parametrize("kind", ["threads", "processes"])
def test_every_kind_of_simulation_goes_to_the_workers_and_keeps_its_digits(kind, long_runs, monkeypatch):
    alone = {name: run() for name, run in each_kind().items()}
    with working_on(Workers(kind, 2)) as crew:
        pool, sent = crew.ready(), []
        sender = pool.sender
        monkeypatch.setattr(pool, "sender", lambda task: sent.append(task) or sender(task))
        for name, run in each_kind().items():
            sent.clear()
            assert run() == alone[name], name
            assert sent, name


def test_processes_nest_nothing_and_one_that_dies_is_reported_and_replaced(long_runs):
    with working_on(Workers("processes", 2)) as crew:
        crew.ready()
        for outer, inner in simulate(inner_runs, 4, 1, 1):
            assert inner == {outer} != {os.getpid()}
        run = simulate(slow_draw, 500, 1, 1)
        os.kill(next(run)[0], 9)
        with pytest.raises(WorkersFailed, match="worker process stopped"):
            list(run)
        crew.ready()
        assert os.getpid() not in dict(simulate(signed_draw, 4, 1, 1))


def test_a_quick_run_starts_no_pool(monkeypatch):
    opened = []
    monkeypatch.setattr(crews.Crew, "_start", opened.append)
    with working_on(Workers("processes", 2)):
        assert set(dict(simulate(signed_draw, 20, 1, 1))) == {os.getpid()}
    assert not opened


def test_a_long_run_begins_here_and_moves_to_the_workers():
    with working_on(Workers("threads", 4)):
        found = list(simulate(threaded_draw, 123, 2, 7))
    assert found[0][0] is threading.current_thread()
    assert found[-1][0] is not threading.current_thread()
    assert figures(found) == figures(simulate(signed_draw, 123, 2, 7))


def test_a_run_survives_a_change_of_workers(long_runs):
    with working_on(Workers("threads", 2)) as crew:
        crew.ready()
        run = simulate(slow_draw, 20, 1, 7)
        found = [next(run) for _ in range(3)]
        use_workers(ALONE)
        found += run
    assert figures(found) == figures(simulate(signed_draw, 20, 1, 7))


def test_cancel_does_not_wait_for_a_chunk():
    release, calls = threading.Event(), []

    def cancel_soon(fraction):
        calls.append(fraction)
        if len(calls) == 3:
            raise Cancelled

    with ThreadPoolExecutor(1) as pool:
        with pytest.raises(Cancelled):
            next(simulate(lambda *_: release.wait(20), 9, 1, 1, cancel_soon, pool))
        release.set()
    assert calls == [0, 0, 0]


def test_work_inside_a_chunk_reports_the_progress_of_the_outer_run():
    seen = []
    list(simulate(lambda *_: list(simulate(lambda *_: alive(), 1, 1, 1, alive)), 2, 1, 1, seen.append))
    assert seen == [0] * 4 + [0.5] * 4 + [1]


def test_a_failure_of_the_workers_is_not_remembered():
    answers = [WorkersFailed("gone")]

    @cached
    def method():
        if answers:
            raise answers.pop()
        return 1

    with pytest.raises(WorkersFailed):
        method()
    assert method() == 1


def test_addresses_and_counts_are_read_strictly():
    assert read_address(" 127.0.0.1:8786 ") == "tcp://127.0.0.1:8786"
    assert read_address("TLS://[::1]:1/") == "tls://[::1]:1"
    for text in ("", "host", "tcp://:80", "http://host:80", "host:0", "host:65536", "a b:1"):
        with pytest.raises(Refusal):
            read_address(text)
    for text in ("", "0", "62", "-1", "1.5", "²"):
        with pytest.raises(Refusal):
            read_count(text)
