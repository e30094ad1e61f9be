"""What the first window must not wait for."""

import subprocess
import sys
from pathlib import Path

LATER = {"engine.claims.importer", "engine.study.steps.lab_studies", "openpyxl", "pandas", "pyqtgraph"}


def test_the_first_window_waits_for_no_importer_or_plot():
    code = "import sys, gui.application; print(*sys.modules)"
    root = Path(__file__).parents[2]
    run = subprocess.run([sys.executable, "-c", code], cwd=root, capture_output=True, text=True, check=True)
    assert LATER & set(run.stdout.split()) == set()
