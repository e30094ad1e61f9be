"""A Dask cluster as a pool. Dask is an optional extra, imported on connecting."""

import logging
import pickle
import sys
import threading
import time
import warnings
from concurrent.futures import CancelledError, Future
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np
import scipy

from engine.core.workers.choice import WorkersFailed, read_address
from engine.core.workers.pool import Pool, Submit, Task, run_packed
from engine.version import VERSION

_ANSWER_SECONDS = 4.0
_SILENT_SECONDS = 15.0
_WATCH_SECONDS = 0.5
_INSTALL = "install the same versions on the scheduler and every worker, and start them again."


def _versions() -> dict[str, str]:
    """Whatever could change a digit, or the meaning of a pickle."""
    python = f"{sys.version_info.major}.{sys.version_info.minor}"
    return {"Tailwright": VERSION, "Python": python, "numpy": np.__version__, "scipy": scipy.__version__}


def _require(ours: dict[str, str], theirs: object) -> None:
    if not isinstance(theirs, dict):
        raise WorkersFailed(f"Part of the cluster cannot load Tailwright {ours['Tailwright']}: {_INSTALL}")
    for name, version in ours.items():
        if theirs.get(name) != version:
            raise WorkersFailed(
                f"A worker has {name} {theirs.get(name)} and this computer has {version}: {_INSTALL}"
            )


def _run_checked(versions: dict[str, str], packed: bytes, argument: object) -> Any:
    """A worker may have joined since the cluster was checked."""
    _require(versions, _versions())
    return run_packed(packed, argument)


def _connect(address: str) -> Any:
    try:
        import distributed
    except ImportError as error:
        raise WorkersFailed("Dask is not installed: install tailwright[cluster] to use a cluster.") from error
    # Dask reports with tracebacks what is told here in a sentence.
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    warnings.filterwarnings("ignore", module="distributed")
    connecting: Future[Any] = Future()

    def connect() -> None:
        try:
            client = distributed.Client(
                address, timeout=_ANSWER_SECONDS, set_as_default=False, direct_to_workers=False
            )
        except Exception as error:
            connecting.set_exception(error)
        else:
            connecting.set_result(client)

    # Dask's own timeout ends with the connection: it waits for ever on a port that is open and silent.
    threading.Thread(target=connect, daemon=True).start()
    try:
        return connecting.result(_ANSWER_SECONDS + 1)
    except Exception as error:
        connecting.add_done_callback(lambda late: late.exception() or late.result().close())
        advice = "check the address and that it is running"
        if address.startswith("tls"):
            advice += ", and the certificates in Dask's configuration"
        raise WorkersFailed(f"No Dask scheduler answers at {address}: {advice}.") from error


class Cluster(Pool):
    """The scheduler gives a lost worker's chunks to another, and their seeds go with them."""

    def __init__(self, address: str) -> None:
        self._address = read_address(address)
        self._client = _connect(self._address)
        self._ended = threading.Event()
        try:
            slots = self._checked_slots()
        except WorkersFailed:
            self._disconnect()
            raise
        super().__init__(self._client.get_executor(pure=False), slots)
        self._heard = self._staffed = time.monotonic()
        threading.Thread(target=self._watch, name="cluster", daemon=True).start()

    def _checked_slots(self) -> int:
        client = self._client
        try:
            slots = self._count_slots()
            found = client.run(_versions, on_error="return", callback_timeout=_SILENT_SECONDS)
        except OSError as error:
            raise self._lost() from error
        if not slots:
            raise self._no_workers()
        for theirs in found.values():
            _require(_versions(), theirs)
        try:
            client.run_on_scheduler(_versions)  # it unpickles the tasks too
        except Exception:
            _require(_versions(), None)
        return slots

    def _count_slots(self) -> int:
        return sum(self._client.nthreads(callback_timeout=_ANSWER_SECONDS).values())

    def _watch(self) -> None:
        while not self._ended.wait(_WATCH_SECONDS) and self._client.status != "closed":
            with suppress(Exception):  # silence, whatever its cause, is judged by `check`
                slots = self._count_slots()
                self._heard = time.monotonic()
                if slots:
                    self.slots, self._staffed = slots, self._heard
        self._disconnect()

    def _disconnect(self) -> None:
        with suppress(Exception):
            self._client.close(timeout=_ANSWER_SECONDS)

    def _lost(self) -> WorkersFailed:
        return WorkersFailed(f"The cluster at {self._address} stopped answering: check it and run again.")

    def _no_workers(self) -> WorkersFailed:
        return WorkersFailed(f"The scheduler at {self._address} has no workers: start some and run again.")

    def sender(self, task: Task) -> Submit:
        # Sent with every batch: as shared data it would draw all of them to the one worker that held it.
        return partial(self._executor.submit, partial(_run_checked, _versions(), pickle.dumps(task)))

    def check(self) -> None:
        if self._client.status != "running" or time.monotonic() - self._heard > _SILENT_SECONDS:
            raise self._lost()
        if self._heard - self._staffed > _ANSWER_SECONDS:  # time enough for a worker to be restarted
            raise self._no_workers()

    def failure(self, error: BaseException) -> WorkersFailed | None:
        from distributed import KilledWorker

        if isinstance(error, KilledWorker):
            return WorkersFailed("One chunk stopped several workers in turn: give the workers more memory.")
        if isinstance(error, ImportError):
            return WorkersFailed(f"Part of the cluster cannot load Tailwright {VERSION}: {_INSTALL}")
        lost = isinstance(error, CancelledError | OSError) or self._client.status != "running"
        return self._lost() if lost else None

    def close(self) -> None:
        self.closed = True
        self._ended.set()
