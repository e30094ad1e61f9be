"""How every command ends: with its result, or with one sentence on standard error. Never a traceback."""

import argparse
import io
import os
import re
import sys
from collections.abc import Callable
from typing import NoReturn

from engine.core.log import log_fault
from engine.core.notices import Refusal
from engine.core.workers.choice import WorkersFailed

FAULT, REFUSED, INTERRUPTED, PIPE_CLOSED = 1, 2, 130, 141

_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029]+")


class Parser(argparse.ArgumentParser):
    """Refuses like everything else. It takes no abbreviations, which a new flag could make ambiguous."""

    def __init__(
        self, name: str, description: str, usage: str | None = None, epilog: str | None = None
    ) -> None:
        super().__init__(
            name,
            usage,
            description,
            epilog,
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )

    def error(self, message: str) -> NoReturn:
        raise Refusal("usage.arguments", f"{message[:1].upper()}{message[1:]}: see {self.prog} --help.")


def one_line(text: str) -> str:
    """Text from a file, with nothing in it that a terminal would act on."""
    return _CONTROLS.sub(" ", text)


def complain(sentence: str) -> None:
    print(one_line(sentence), file=sys.stderr)


def answered(work: Callable[[], int]) -> int:
    """The exit status of `work`, whatever becomes of it."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        try:
            return work()
        finally:
            if sys.stdout is not None:  # a windowed program on Windows has none
                sys.stdout.flush()
    except (Refusal, WorkersFailed) as refusal:
        complain(str(refusal))
        return REFUSED
    except KeyboardInterrupt:
        complain("Interrupted.")
        return INTERRUPTED
    except BrokenPipeError:
        # Python flushes again as it exits, and would report the closed pipe then.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return PIPE_CLOSED
    except Exception as error:
        complain(f"Tailwright met a fault of its own: please report it with the log {log_fault(error)}.")
        return FAULT
