"""Arguments only: a command runs without Qt, and anything else opens the window."""

import multiprocessing
import sys
from collections.abc import Sequence
from pathlib import Path

from engine.commands.console import Parser, answered
from engine.commands.registry import COMMANDS, run_command
from engine.core.notices import Refusal
from engine.version import VERSION


def _parser() -> Parser:
    parser = Parser(
        "tailwright",
        "Large-loss tails and reinsurance prices, from a claim spreadsheet to an Excel workbook.",
        usage="tailwright [FILE | --example]\n       tailwright COMMAND ...",
        epilog="commands (each has its own --help):\n"
        + "\n".join(f"  {name:<12}{summary}" for name, summary in COMMANDS.items()),
    )
    opened = parser.add_mutually_exclusive_group()
    opened.add_argument("file", nargs="?", type=Path, metavar="FILE", help="open a listing or a study")
    opened.add_argument("--example", action="store_true", help="open the synthetic example")
    parser.add_argument("--version", action="version", version=f"Tailwright {VERSION}")
    return parser


def _dispatch(arguments: Sequence[str]) -> int:
    first = arguments[0] if arguments else ""
    if first == "--read-workbook":  # how a frozen build starts its own workbook reader
        from engine.claims.importer.readers.child import serve

        return serve()
    if first in COMMANDS:
        return run_command(first, arguments[1:])
    if len(arguments) > 1 and first.isalpha() and not Path(first).exists():
        raise Refusal("usage.command", f"'{first}' is not a command: use one of {', '.join(COMMANDS)}.")
    given = _parser().parse_args(arguments)

    from gui.display import require_display

    require_display()

    from gui.application import launch

    return launch(given.file, given.example)


def main(arguments: Sequence[str] | None = None) -> int:
    multiprocessing.freeze_support()
    return answered(lambda: _dispatch(sys.argv[1:] if arguments is None else arguments))


if __name__ == "__main__":
    sys.exit(main())
