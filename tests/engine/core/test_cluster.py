import os
import sys

import pytest

from engine.core.chunks import simulate
from engine.core.workers import cluster as clusters
from engine.core.workers.choice import Workers, WorkersFailed
from engine.core.workers.crew import working_on
from tests.clusters import (
    LoopbackCluster,
    figures,
    held_address,
    signed_draw,
    slow_draw,
    take_all_runs_for_long,
)
from tests.simulations import each_kind


@pytest.fixture
def cluster(tmp_path, monkeypatch):
    take_all_runs_for_long(monkeypatch)
    started = LoopbackCluster(tmp_path)
    yield started
    started.close()


def on(address):
    return working_on(Workers("cluster", address=address))


def test_two_workers_give_the_digits_of_one_thread_even_if_one_is_killed(cluster):
    workers = {worker.pid: worker for worker in cluster.add_workers(2)}
    alone = {name: run() for name, run in each_kind().items()}
    drawn = figures(simulate(signed_draw, 241, 4, 3))
    with on(cluster.address) as crew:
        assert crew.ready().slots == 2
        assert {name: run() for name, run in each_kind().items()} == alone
        run, found = simulate(slow_draw, 241, 4, 3), []
        while len(dict(found)) < 2:
            found.append(next(run))
        killed = found[-1][0]
        workers[killed].kill()
        found += run
        assert figures(found) == drawn
        assert set(dict(found)) == set(workers)
        assert found[-1][0] not in (killed, os.getpid())

        run = simulate(slow_draw, 500, 1, 3)
        workers[next(run)[0]].kill()
        with pytest.raises(WorkersFailed, match="has no workers"):
            list(run)


def test_another_version_is_refused_on_connecting_and_on_joining_late(cluster):
    with on(cluster.address) as crew:
        with pytest.raises(WorkersFailed, match="has no workers"):
            crew.ready()
        cluster.add_workers(1)
        crew.ready()
        cluster.add_workers(1, version="0.0.1")
        with pytest.raises(WorkersFailed, match=r"A worker has Tailwright 0\.0\.1"):
            list(simulate(slow_draw, 500, 1, 3))
        with pytest.raises(WorkersFailed, match=r"A worker has Tailwright 0\.0\.1"):
            crew.ready()


def test_a_scheduler_lost_mid_run_is_reported(cluster):
    cluster.add_workers(1)
    with on(cluster.address) as crew:
        crew.ready()
        run = simulate(slow_draw, 500, 1, 3)
        next(run)
        cluster.scheduler.kill()
        with pytest.raises(WorkersFailed, match="stopped answering"):
            list(run)


@pytest.mark.parametrize("listening", [False, True])
def test_an_unreachable_scheduler_is_reported(listening, monkeypatch):
    monkeypatch.setattr(clusters, "_ANSWER_SECONDS", 0.3)
    with (
        held_address(listening) as address,
        on(address) as crew,
        pytest.raises(WorkersFailed, match=f"No Dask scheduler answers at {address}"),
    ):
        crew.ready()


def test_without_the_extra_the_message_names_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with held_address() as address, on(address) as crew, pytest.raises(WorkersFailed, match=r"\[cluster\]"):
        crew.ready()
