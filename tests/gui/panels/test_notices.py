from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLabel, QLineEdit, QPushButton

from engine.study.example import example_study
from engine.study.file import load_study, save_study
from gui.widgets.notice_row import NoticeRow


@pytest.fixture
def pricing(user):
    user.window.session.start(example_study())
    user.click("Price")
    return user


def rows(widget):
    return [row for row in widget.findChildren(NoticeRow) if row.isVisible()]


def open_count(user):
    return int(user.window.status.warnings.text().split()[0])


def test_a_warning_is_accepted_everywhere_saved_reopened_and_undone(pricing, tmp_path):
    user, before = pricing, open_count(pricing)
    warning = rows(user.view("Layer prices"))[0].notice
    user.click("Accept")
    user.type("Reason for accepting", "  ")
    assert not user.study.accepted
    user.type("Reason for accepting", "<b>Agreed</b> with the broker")
    (accepted,) = user.study.accepted
    assert (accepted.code, accepted.subject) == (warning.code, warning.subject)
    assert open_count(user) == before - 1

    user.window.notices.show()
    user.wait()
    said = [label.text() for label in user.window.notices.findChildren(QLabel) if label.isVisible()]
    assert {"Accepted (1)", "Accepted: <b>Agreed</b> with the broker", warning.text} <= set(said)
    save_study(user.study, tmp_path / "study.tailwright")
    assert load_study(tmp_path / "study.tailwright").accepted == (accepted,)

    user.click("Reopen")
    assert (user.study.accepted, open_count(user)) == ((), before)
    user.press("Ctrl+Z")
    assert user.study.accepted == (accepted,)


def test_a_half_typed_reason_outlasts_new_figures_and_escape_drops_it(pricing):
    user, bar = pricing, pricing.view("Layer prices").notice_bar
    user.click("Accept")
    QTest.keyClicks(user.find(QLineEdit, "Reason for accepting"), "Becau")
    bar.show_notices([replace(notice, text=f"{notice.text}!") for notice in bar.notices])
    editor = user.find(QLineEdit, "Reason for accepting")
    assert editor.text() == "Becau"
    QTest.keyClick(editor, Qt.Key.Key_Escape)
    assert [row.draft for row in rows(bar)] == [None] * len(rows(bar))
    assert not user.study.accepted


def test_a_refusal_cannot_be_accepted(pricing):
    user, study = pricing, pricing.study
    user.window.session.edit("Threshold", replace(study, tail=replace(study.tail, threshold=1e12)))
    user.wait()
    refusal = rows(user.view("Layer prices"))[0]
    assert refusal.notice.refused
    assert "Accept" not in [link.text() for link in refusal.findChildren(QPushButton)]
