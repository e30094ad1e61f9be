"""A long random walk through the real window. It prints each action, and fails if any went wrong.

QT_QPA_PLATFORM=offscreen python -m scripts.endurance [--actions 3000] [--seed 1]
"""

import argparse
import faulthandler
import gc
import sys
import tempfile
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QApplication

from gui.theme import apply_theme
from scripts._private import keep_state_in
from scripts.endurance.walk import Walk

_LAP = 500
_STUCK_SECONDS = 90
# The first lap loads the modules, fonts and icons; later ones may add this much to it.
_ALLOWED_GROWTH = {"widgets": 1.1, "studies": 2.0, "blocks": 1.25, "megabytes": 1.5}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--actions", type=int, default=3000)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--patience", type=float, default=1.5, help="seconds before slow work is cancelled")
    arguments = parser.parse_args()
    faulthandler.enable()
    gc.disable()  # as in the application, garbage is collected on the GUI thread alone
    say = partial(print, flush=True)
    with tempfile.TemporaryDirectory() as folder:
        keep_state_in(folder)
        QApplication(sys.argv[:1])
        apply_theme("light")
        walk = Walk(Path(folder), arguments.seed, arguments.patience, hasty=True, say=say)
        laps = []
        with walk.at_the_window():
            while walk.taken < arguments.actions:
                faulthandler.dump_traceback_later(_STUCK_SECONDS)
                walk.step()
                if walk.taken % _LAP == 0 or walk.taken == arguments.actions:
                    walk.compare_with_saved()
                    laps.append(walk.memory_at_rest())
                    say(f"MEMORY after action {walk.taken}: {laps[-1]}")
    grown = [
        name for name, ratio in _ALLOWED_GROWTH.items() if laps and laps[-1][name] > ratio * laps[0][name]
    ]
    say(f"{walk.taken} actions, {len(walk.faults)} faults, growth in: {', '.join(grown) or 'nothing'}")
    return int(bool(walk.faults or grown))


if __name__ == "__main__":
    sys.exit(main())
