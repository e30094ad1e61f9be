"""Real Dask schedulers and workers, each a process on the loopback address, and chunks for them to run."""

import os
import socket
import subprocess
import sys
import threading
import time
from contextlib import contextmanager
from pathlib import Path

from engine.core import chunks

# Each ends with the test run, however that ends: its input then closes.
_TETHER = """
import os, threading
threading.Thread(target=lambda: (os.read(0, 1), os._exit(0)), daemon=True).start()
"""
_SCHEDULER = """
import asyncio
from distributed import Scheduler
async def serve():
    async with Scheduler(host="127.0.0.1", port=0, dashboard=False, dashboard_address="127.0.0.1:0") as it:
        print(it.address, flush=True)
        await it.finished()
asyncio.run(serve())
"""
_WORKER = """
import asyncio, sys
import engine.version
engine.version.VERSION = sys.argv[2] or engine.version.VERSION
from distributed import Worker
async def serve():
    async with Worker(
        sys.argv[1], host="127.0.0.1", nthreads=1, dashboard=False, dashboard_address="127.0.0.1:0"
    ) as it:
        print(it.address, flush=True)
        await it.finished()
asyncio.run(serve())
"""


class LoopbackCluster:
    def __init__(self, folder):
        self._folder, self._started = folder, []
        self.scheduler = self._start(_SCHEDULER)
        self.address = self._announced(self.scheduler)

    def _start(self, program, *arguments):
        settings = {
            "PYTHONPATH": str(Path(__file__).parents[1]),
            "DASK_TEMPORARY_DIRECTORY": str(self._folder),
        }
        with (self._folder / "log").open("a") as log:
            command = [sys.executable, "-c", _TETHER + program, *arguments]
            process = subprocess.Popen(
                command,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=log,
                text=True,
                env=os.environ | settings,
            )
        self._started.append(process)
        return process

    def _announced(self, process):
        address = process.stdout.readline().strip()
        assert address.startswith("tcp://127.0.0.1:"), (self._folder / "log").read_text()
        return address

    def add_workers(self, count, version=""):
        workers = [self._start(_WORKER, self.address, version) for _ in range(count)]
        for worker in workers:
            self._announced(worker)
        return workers

    def close(self):
        for process in self._started:
            process.kill()
            process.communicate()


@contextmanager
def held_address(listening=False):
    """A loopback port of our own, where no scheduler can be."""
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        if listening:
            held.listen()
        yield f"tcp://127.0.0.1:{held.getsockname()[1]}"


def take_all_runs_for_long(monkeypatch):
    """Every chunk then goes to the workers, one to a task."""
    monkeypatch.setattr(chunks._Pace, "seconds", 10.0)


def signed_draw(rng, size):
    return os.getpid(), rng.random(size).sum()


def slow_draw(rng, size):
    time.sleep(0.02)
    return signed_draw(rng, size)


def threaded_draw(rng, size):
    return threading.current_thread(), slow_draw(rng, size)[1]


def inner_runs(rng, size):
    return os.getpid(), {pid for pid, _ in chunks.simulate(signed_draw, 4, 1, 1, chunks.alive)}


def figures(results):
    return [figure for _, figure in results]
