import errno
import os
import subprocess
import sys
from pathlib import Path

import pytest

from engine.core.notices import Refusal
from engine.study.document import Study
from engine.study.file import load_study, save_study

STALLS_HALF_WAY = """
import os, sys
from pathlib import Path
from engine.study.document import Study
from engine.study.file import save_study

def stall(descriptor):
    os.ftruncate(descriptor, 100)
    print("half written", flush=True)
    sys.stdin.read()

os.fsync = stall
save_study(Study(seed=2), Path(sys.argv[1]))
"""


@pytest.fixture
def old(tmp_path):
    save_study(Study(seed=5), tmp_path / "a.tailwright")
    return tmp_path / "a.tailwright"


def test_a_kill_during_a_save_leaves_the_old_study(old):
    command, pipe = [sys.executable, "-c", STALLS_HALF_WAY, str(old)], subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, cwd=Path(__file__).parents[3]) as child:
        said = child.stdout.readline()
        child.kill()
    assert said.strip() == b"half written"
    assert load_study(old) == Study(seed=5)


def test_a_full_disk_leaves_the_old_study_and_no_litter(old, monkeypatch):
    def full(descriptor):
        os.ftruncate(descriptor, 100)
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(Refusal, match="disk is full"):
        save_study(Study(seed=2), old)
    assert load_study(old) == Study(seed=5)
    assert list(old.parent.iterdir()) == [old]
