"""Reading in a second process, because calamine aborts the process that it is in when memory runs out.

The child is a new interpreter and not a `multiprocessing` one, which would import the caller's main module
again, and Qt with it. It takes the file on standard input and answers with a stream of pickles.
"""

import gc
import os
import pickle
import subprocess
import sys
from collections.abc import Iterator
from contextlib import suppress
from datetime import date
from pathlib import Path
from queue import Empty, SimpleQueue
from threading import Thread
from typing import IO

import engine
from engine.claims.importer.cells import SheetBuilder, Workbook
from engine.claims.importer.readers import calamine
from engine.claims.importer.readers.refusals import damaged, protected, reader_stopped
from engine.core.progress import Progress

FROZEN_FLAG = "--read-workbook"
"""A frozen build has no interpreter to start, so `main` hands this argument to `serve`."""
MEMORY_CAP = 1_500_000_000
_POLL_SECONDS = 0.04
_QUIET_SHARE = 0.3
"""Calamine says nothing while it parses, so the first part of the bar moves by the clock."""


def _cap_memory() -> None:
    if sys.platform != "win32":
        import resource

        for limit, size in ((resource.RLIMIT_CORE, 0), (resource.RLIMIT_AS, MEMORY_CAP)):
            with suppress(ValueError, OSError):  # macOS takes no cap, and a lower one may be in force
                resource.setrlimit(limit, (size, size))


def serve() -> int:
    """The child's whole life. A windowed program has no `sys.stdin`, hence the descriptors."""
    with os.fdopen(0, "rb") as source, os.fdopen(1, "wb") as answers:
        _cap_memory()
        gc.disable()  # rows hold no cycles, and the collector would walk every block
        for message in calamine.messages(*pickle.load(source)):
            pickle.dump(message, answers, pickle.HIGHEST_PROTOCOL)
            answers.flush()
    return 0


def command() -> list[str]:
    if getattr(sys, "frozen", False):
        return [sys.executable, FROZEN_FLAG]
    # -P keeps the working folder, which holds other people's files, off the import path.
    start = f"import sys; sys.path.insert(0, sys.argv[1]); from {__name__} import serve; serve()"
    return [sys.executable, "-P", "-c", start, str(Path(engine.__file__).parents[1])]


def _exchange(
    source: IO[bytes], answers: IO[bytes], request: object, inbox: "SimpleQueue[calamine.Message | None]"
) -> None:
    """On a thread, since a pipe cannot be polled on Windows. None follows the last message."""
    try:
        with suppress(OSError, EOFError, pickle.UnpicklingError), answers:
            with source:
                pickle.dump(request, source, pickle.HIGHEST_PROTOCOL)
            while True:
                inbox.put(pickle.load(answers))
    finally:
        inbox.put(None)


def _received(
    inbox: "SimpleQueue[calamine.Message | None]", progress: Progress
) -> Iterator[calamine.Message]:
    done = 0.0
    while True:
        progress(done)
        try:
            message = inbox.get(timeout=_POLL_SECONDS)
        except Empty:
            done += 0.02 * max(_QUIET_SHARE - done, 0.0)
            continue
        if message is None:
            return
        if isinstance(message, calamine.Rows):
            done = _QUIET_SHARE + (1 - _QUIET_SHARE) * message.done
        yield message


def _workbook(messages: Iterator[calamine.Message], name: str, origin: date) -> Workbook:
    sheets, builder = [], SheetBuilder()
    for message in messages:
        if isinstance(message, calamine.Rows):
            builder.add_block(message.numbers, message.hidden, message.columns)
        elif isinstance(message, calamine.SheetEnd):
            sheets.append(builder.sheet(message.name, message.visible, message.merges))
            builder = SheetBuilder()
        elif message == "done":
            return Workbook(tuple(sheets), origin)
        else:
            raise protected(name) if message == "protected" else damaged(name)
    raise reader_stopped(name)


def read(content: bytes, name: str, progress: Progress, kind: calamine.Kind, origin: date) -> Workbook:
    """The child is ended on every way out, Cancel included."""
    try:
        child = subprocess.Popen(
            command(),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            # Each thread of the linear algebra library would reserve memory under the cap.
            env=os.environ | {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"},
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
    except OSError as error:
        raise reader_stopped(name) from error
    inbox: SimpleQueue[calamine.Message | None] = SimpleQueue()
    exchange = Thread(
        target=_exchange, args=(child.stdin, child.stdout, (content, kind, origin), inbox), daemon=True
    )
    try:
        exchange.start()
        return _workbook(_received(inbox, progress), name, origin)
    finally:
        child.kill()
        child.wait()
        exchange.join(1.0)
