"""Runs the subjects named, or all, each in a process of its own. Exits with 1 if a target is missed."""

import faulthandler
import importlib
import os
import pkgutil
import subprocess
import sys
import tempfile

from scripts import benchmarks


def subjects() -> list[str]:
    """Modules whose names begin with an underscore are shared parts."""
    return [module.name for module in pkgutil.iter_modules(benchmarks.__path__) if module.name[0] != "_"]


def run(subject: str) -> bool:
    faulthandler.enable()
    met = True
    # Settings and recovery files go to a scratch folder, so the user's own neither count nor change.
    with tempfile.TemporaryDirectory() as home:
        os.environ.update({f"XDG_{name}_HOME": home for name in ("CONFIG", "DATA", "STATE")})
        for ratio in importlib.import_module(f"{benchmarks.__name__}.{subject}").measure():
            print(ratio, flush=True)
            met &= ratio.met
    return met


def main(names: list[str]) -> int:
    if unknown := [name for name in names if name not in subjects()]:
        print(f"There is no benchmark '{unknown[0]}': choose from {', '.join(subjects())}.", file=sys.stderr)
        return 2
    if sys.platform == "linux" and not (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    if len(names) == 1:
        return 0 if run(names[0]) else 1
    failed = []
    for name in names or subjects():
        status = subprocess.call([sys.executable, "-m", benchmarks.__name__, name])
        if status not in (0, 1):  # a process that is killed says nothing itself
            print(f"{name} stopped early, with status {status}.", flush=True)
        if status:
            failed.append(name)
    print(f"Missed or unfinished: {', '.join(failed)}." if failed else "Every target that was timed is met.")
    return int(bool(failed))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
