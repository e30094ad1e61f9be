import os
import subprocess
import sys
from pathlib import Path

import pytest

import main
from engine.commands import inspect
from engine.commands.registry import COMMANDS
from engine.core.log import log_fault
from engine.study.example import example_listing_path

ROOT = Path(main.__file__).parent


def python(*arguments, stdout=subprocess.PIPE, **environment):
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(
        command, cwd=ROOT, env=os.environ | environment, stdout=stdout, stderr=subprocess.PIPE, timeout=120
    )


def test_no_command_loads_qt(listing, tmp_path):
    program = (
        "import sys, main; listing, study, report = sys.argv[1:]\n"
        "assert main.main(['inspect', listing]) == 0\n"
        "assert main.main(['price', listing, '--layer', '5m xs 5m', '--save', study]) == 0\n"
        "assert main.main(['run', study, '-o', report]) == 0\n"
        "assert not {'PySide6', 'pyqtgraph', 'gui'} & set(sys.modules)"
    )
    ended = python("-c", program, listing, tmp_path / "study", tmp_path / "report.xlsx")
    assert (ended.returncode, ended.stderr) == (0, b"")


def test_an_ascii_console_gets_escapes_and_no_control_characters(tmp_path):
    path = tmp_path / "claims.csv"
    path.write_text("Claim no,Year,Amount\nZoë\x1b[1m,2020,10\nB,2021,20\n", encoding="utf-8")
    ended = python("main.py", "inspect", path, PYTHONIOENCODING="ascii")
    assert ended.returncode == 0
    assert b"Zo\\xeb" in ended.stdout
    assert b"\x1b" not in ended.stdout


@pytest.mark.skipif(sys.platform == "win32", reason="Windows reports a closed pipe differently")
def test_a_closed_pipe_ends_quietly():
    reader, writer = os.pipe()
    os.close(reader)
    ended = python("main.py", "inspect", example_listing_path(), stdout=writer)
    os.close(writer)
    assert (ended.returncode, ended.stderr) == (141, b"")


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
def test_without_a_display_the_window_is_refused(tailwright, monkeypatch):
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
        monkeypatch.delenv(name, raising=False)
    assert "no display" in tailwright("--example").refusal


def test_a_fault_gives_one_sentence_and_a_log(tailwright, monkeypatch, tmp_path):
    monkeypatch.setattr(inspect, "listing_from", lambda arguments: 1 / 0)
    ended = tailwright("inspect", "claims.csv")
    log = tmp_path / "state" / "tailwright" / "faults.log"
    assert (ended.status, ended.out, ended.err.count("\n")) == (1, "", 1)
    assert str(log) in ended.err
    assert "ZeroDivisionError" in log.read_text()


def test_the_log_moves_to_a_temporary_folder_if_its_own_cannot_be_made(monkeypatch, tmp_path):
    (tmp_path / "file").touch()
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "file"))
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    assert "ValueError: lost" in log_fault(ValueError("lost")).read_text()


def test_a_mistyped_command_gets_the_list_of_commands(tailwright):
    assert "inspect, price, run" in tailwright("prise", "claims.csv").refusal


@pytest.mark.parametrize("command", COMMANDS)
def test_each_command_has_help_and_each_flag_is_in_the_manual(tailwright, capsys, command):
    with pytest.raises(SystemExit, match="0"):
        tailwright(command, "--help")
    flags = {word.strip("[],;") for word in capsys.readouterr().out.split() if word.lstrip("[")[:2] == "--"}
    manual = (ROOT / "docs" / "command-line.md").read_text(encoding="utf-8")
    assert "--json" in flags
    assert [flag for flag in flags if flag not in manual] == []
