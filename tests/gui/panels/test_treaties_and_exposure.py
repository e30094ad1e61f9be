import numpy as np
import pytest
from PySide6.QtWidgets import QApplication

from engine.claims.basis import Basis
from engine.claims.claims import Claims
from engine.claims.listing import Listing
from engine.pricing.exposure.rating import RiskBand
from engine.study.document import Study
from engine.study.example import example_study
from gui.panels.price.treaties import TreatyEditor


def open_tab(user, study, tab):
    user.window.session.start(study)
    user.click("Price")
    user.tab(tab)


def test_treaties_are_added_typed_reordered_and_removed(user):
    claims = Claims(np.array([80.0, 100.0, 55.0]), np.full(3, 2020), np.arange(3))
    open_tab(user, Study(Listing(claims, "claims.csv", ""), Basis(None, 0.0, "indexed")), "Treaties")
    editor = user.window.findChild(TreatyEditor)
    {action.text(): action for action in editor.menu.actions()}["Per-risk XL"].trigger()
    user.type_cell("Treaties", 0, "Terms", "30 xs 20 1@100%; 50 xs 50 1@100%")
    assert user.column("Historical years", "1. Per-risk XL")[-1] == 60 + 85
    user.type_cell("Treaties", 0, "Terms", "30 xs 20; 50 xs 40")
    assert "overlap" in editor.grid.message.text()
    user.paste("Treaties", 0, "Type", "Per-risk XL\t30 xs 20 1@100%\nQuota share\t50%")
    assert user.column("Historical years", "Net")[-1] == 87.5
    user.click_cell("Treaties", 1, "Terms")
    user.click("Move up")
    assert user.column("Historical years", "Net")[-1] == 60
    user.click("Remove")
    assert [each.type for each in user.study.treaties.rows] == ["risk_xl"]


def test_a_pasted_profile_becomes_the_selected_loss(user):
    open_tab(user, example_study(), "Exposure")
    QApplication.clipboard().setText("Sum insured\tPremium\n5m\t20m\n20m - 40m\t10m\nTotal\t30m")
    user.click("Paste")
    user.type_cell("Risk profile", 2, "Sum insured", "50m")
    user.type_cell("Risk profile", 2, "Premium", "1m")
    assert user.study.exposure.bands == (RiskBand(5e6, 2e7), RiskBand(3e7, 1e7), RiskBand(5e7, 1e6))
    user.type("k: claims for half credibility", "10")
    user.click("Use as selected loss")
    blend = user.column("Exposure rating", "Blend")[0]
    assert user.study.programme.layers[0].selection.amount == pytest.approx(blend)
