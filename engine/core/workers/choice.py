"""The choice of workers. It belongs to the machine, so no study holds one."""

import os
import re
from dataclasses import dataclass
from typing import Literal

from engine.core.notices import Refusal

Kind = Literal["processes", "threads", "cluster"]

MOST_WORKERS = 61  # the limit of a process pool on Windows
_MOST_UNASKED = 8
_ADDRESS = re.compile(r"(?:(tcp|tls)://)?([\w.-]+|\[[0-9a-f:]+\]):(\d{1,5})/?", re.ASCII | re.IGNORECASE)


@dataclass(frozen=True)
class Workers:
    kind: Kind = "processes"
    count: int | None = None
    """Of threads or processes; None is one a core."""
    address: str = ""
    """Of a cluster's scheduler."""

    @property
    def local_count(self) -> int:
        affinity = getattr(os, "sched_getaffinity", None)
        return self.count or min(len(affinity(0)) if affinity else os.cpu_count() or 1, _MOST_UNASKED)


class WorkersFailed(Exception):
    """Not a `Refusal`: that is an answer about the inputs, and would be remembered as one."""

    @property
    def refusal(self) -> Refusal:
        return Refusal("workers.failed", str(self))


def read_address(text: str) -> str:
    found = _ADDRESS.fullmatch(text.strip())
    if not found or not 0 < int(found[3]) < 2**16:
        raise Refusal(
            "workers.address", "Give the scheduler's address as it prints it: tcp://HOST:PORT.", "address"
        )
    return f"{(found[1] or 'tcp').lower()}://{found[2]}:{int(found[3])}"


def read_count(text: str) -> int:
    if not re.fullmatch("[0-9]{1,2}", text.strip()) or not 1 <= int(text) <= MOST_WORKERS:
        raise Refusal("workers.count", f"Give a whole number of workers from 1 to {MOST_WORKERS}.", "count")
    return int(text)
