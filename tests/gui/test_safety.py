import gc
import subprocess
import sys
import threading
import time
from dataclasses import replace
from pathlib import Path

import pytest
from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication
from shiboken6 import isValid

from engine.study.document import Study
from engine.study.file import load_study, save_study
from gui import autosave, saving
from gui.results import Result
from gui.workspaces import Workspace
from scripts.keep_study_format import full_study, listing_text

AUTOSAVES_THEN_WAITS = """
import sys
from pathlib import Path
from PySide6.QtCore import QCoreApplication
from engine.study.document import Study
from gui import autosave
from gui.session import Session

application = QCoreApplication()
autosave.DELAY_MS = 1
session = Session()
keeper = autosave.Autosave(session)
session.start(Study(seed=5), Path(sys.argv[1]))
session.edit("Seed", Study(seed=6))
session.jobs.changed.connect(lambda: session.jobs.running or application.quit())
application.exec()
print("autosaved", flush=True)
sys.stdin.read()
"""


@pytest.fixture
def copies(tmp_path, monkeypatch):
    monkeypatch.setattr(autosave, "DELAY_MS", 1)
    return lambda: list((tmp_path / "state").rglob("*.tailwright"))


@pytest.fixture
def path(tmp_path):
    save_study(Study(seed=5), tmp_path / "a.tailwright")
    return tmp_path / "a.tailwright"


def change(user, seed):
    user.window.session.edit("Seed", replace(user.study, seed=seed))


def test_work_is_recovered_after_a_kill_and_not_before(new_user, copies, path):
    command, pipe = [sys.executable, "-c", AUTOSAVES_THEN_WAITS, str(path)], subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, cwd=Path(__file__).parents[2]) as child:
        try:
            assert child.stdout.readline().strip() == b"autosaved"
            assert not new_user().window.recovery.isVisible()
        finally:
            child.kill()
    new_user().click("Later")
    user = new_user()
    assert "a.tailwright" in user.window.recovery.text.text()
    assert not new_user().window.recovery.isVisible()
    user.click("Recover")
    assert (user.study.seed, user.window.session.path, user.window.session.modified) == (6, path, True)
    assert (load_study(path).seed, len(copies())) == (5, 1)
    user.window.saving.save()
    user.wait()
    assert (load_study(path).seed, copies()) == (6, [])


def test_a_damaged_copy_is_refused_and_can_be_discarded(new_user, copies, tmp_path):
    folder = tmp_path / "state/tailwright/recovery/left"
    folder.mkdir(parents=True)
    (folder / "Recovery copy.tailwright").write_bytes(b"PK cut short")
    user = new_user()
    user.click("Recover")
    assert "damaged" in user.message
    user.click("Discard")
    assert (copies(), user.window.recovery.isVisible()) == ([], False)


@pytest.mark.parametrize("keys", ["Ctrl+Q", "Ctrl+N", "Ctrl+Z"])
def test_the_copy_goes_with_the_unsaved_work(user, copies, qtbot, keys):
    change(user, 2)
    qtbot.waitUntil(lambda: bool(copies()))
    user.press(keys)
    assert copies() == []


def test_a_failing_autosave_is_told_once(user, copies, tmp_path, qtbot):
    (tmp_path / "state").write_text("a file where the folder should be")
    told = []
    user.window.session.told.connect(told.append)
    for seed in (2, 3):
        change(user, seed)
        qtbot.wait(30)
        user.wait()
    assert [message.code for message in told] == ["autosave.failed"]


def test_quick_saves_land_in_order_and_closing_waits(user, path, monkeypatch, qtbot):
    def first_is_slow(study, target):
        time.sleep(0.2 * (study.seed == 2))
        save_study(study, target)

    user.drop(path)
    monkeypatch.setattr(saving, "save_study", first_is_slow)
    user.will_answer("cancel")
    for seed in (2, 3):
        change(user, seed)
        user.window.saving.save()
    assert not user.window.close()
    qtbot.waitUntil(lambda: not user.window.isVisible())
    assert load_study(path).seed == 3


def test_closing_waits_for_an_export(user, tmp_path, monkeypatch, qtbot):
    go = threading.Event()
    monkeypatch.setattr(saving, "_export", lambda study, target, *_: go.wait(5) and target.touch())
    user.will_pick(tmp_path / "a.xlsx")
    user.window.saving.export()
    assert not user.window.close()
    go.set()
    qtbot.waitUntil(lambda: not user.window.isVisible())
    assert (tmp_path / "a.xlsx").exists()


def test_recent_files_reopen_and_missing_ones_drop_out(user, new_user, path):
    user.drop(path)
    caption = user.window.start_screen.findChildren(type(user.window.start_screen.buttons[0]))[-1].text()
    again = new_user()
    again.click(caption)
    assert again.study.seed == 5
    path.unlink()
    again.click(caption)
    assert "no file" in again.message
    assert again.window.recent.paths == []


def test_renewing_spares_last_years_study_and_the_listing(user, tmp_path):
    last, listing = tmp_path / "last.tailwright", tmp_path / "new.txt"
    save_study(full_study(), last)
    listing.write_text(listing_text(2025), encoding="utf-8")
    before = last.read_bytes(), listing.read_bytes()
    user.drop(last)
    user.will_pick(listing)
    user.window.commands["renew"].trigger()
    user.wait()
    assert "2016-2025" in user.message
    assert (len(user.study.listing.claims), user.window.session.path) == (80, None)
    for target, command, words in [
        (last, "save", "last year's study"),
        (listing, "save", "is the listing"),
        (listing, "export", "is the listing"),
    ]:
        user.will_pick(target)
        user.window.commands[command].trigger()
        user.wait()
        assert words in user.message
    assert (last.read_bytes(), listing.read_bytes()) == before


def test_a_question_during_a_renewal_keeps_last_years_choices(user, tmp_path):
    save_study(full_study(), tmp_path / "last.tailwright")
    (tmp_path / "new.txt").write_text("Date of loss\tIncurred\n01/02/2016\t1000\n03/04/2025\t2000\n")
    user.drop(tmp_path / "last.tailwright")
    user.will_pick(tmp_path / "new.txt")
    user.window.commands["renew"].trigger()
    user.wait()
    user.window.session.request("read", user.window.session.source.obstacle.answers[0].choices)
    user.wait()
    assert list(user.study.listing.claims.amounts) == [1e6, 2e6]
    assert user.study.programme == full_study().programme
    assert "Renewed" in user.message


def test_a_workspace_that_fails_half_built_leaves_nothing_behind(user, monkeypatch):
    parts = []

    def build(workspace, session):
        parts.append(Result(session, lambda study, progress: None))
        raise ValueError

    user.window.session.jobs.faulted.disconnect()
    monkeypatch.setattr(Workspace, "build", build)
    user.click("Try the synthetic example")
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.collect()
    change(user, 2)
    user.wait()
    assert [isValid(part) for part in parts] == [False]
    assert "fault" in user.window.page.centre.sentence.text()
