"""The commands. Each is a module of its name with `declare(parser)` and `run(arguments)`.

`run` gives the output. They are imported on use, so that the window does not wait for them.
"""

import importlib
from collections.abc import Sequence

from engine.commands.console import Parser

COMMANDS = {
    "inspect": "show how a claim listing is read",
    "price": "price layers from a claim listing",
    "run": "recompute a saved study",
}


def command_output(name: str, arguments: Sequence[str]) -> str:
    command = importlib.import_module(f"engine.commands.{name}")
    parser = Parser(f"tailwright {name}", COMMANDS[name].capitalize() + ".")
    command.declare(parser)
    parser.add_argument("--json", action="store_true", help="write one JSON object instead of tables")
    output: str = command.run(parser.parse_args(arguments))
    return output


def run_command(name: str, arguments: Sequence[str]) -> int:
    print(command_output(name, arguments))
    return 0
