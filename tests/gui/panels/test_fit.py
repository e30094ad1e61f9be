import math
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QPushButton

from engine.core.formats import Missing
from engine.core.notices import Refusal
from engine.distributions.pareto import Pareto
from engine.fitting import candidates
from engine.fitting.choices import BandTable
from engine.pricing.layer import Layer, Programme
from engine.study.cache import clear_caches
from gui.panels.fit.bands import BandsEditor
from gui.panels.fit.candidates import Candidates
from gui.panels.fit.wizard import Wizard
from tests.engine.tails.studies import pareto_amounts, study_of

AMOUNTS = pareto_amounts(120)
ABOVE = AMOUNTS[AMOUNTS > 1.5e6]
LAYER = "2m xs 2m"


@pytest.fixture
def analyst(user):
    study = study_of(AMOUNTS, 1.5e6, "pareto")
    basis = replace(study.basis, price_level="indexed")
    user.window.session.start(replace(study, basis=basis, programme=Programme(layers=(Layer(2e6, 2e6),))))
    user.click("Fit")
    return user


def enter(user):
    QTest.keyClick(QApplication.focusWidget(), Qt.Key.Key_Return)
    user.wait()


def said(user):
    return user.window.findChild(Wizard).state.text()


def cell(user, title, model, heading):
    return user.column(title, heading)[user.column(title, "Model").index(model)]


def pareto_loss(count, alpha, start):
    """A year's loss to 2m xs 2m."""
    return count * start**alpha * (2e6 ** (1 - alpha) - 4e6 ** (1 - alpha)) / (alpha - 1)


def exponential_loss():
    mean = np.mean(ABOVE - 1.5e6)
    return len(ABOVE) / 10 * mean * (math.exp(-0.5e6 / mean) - math.exp(-2.5e6 / mean))


def test_enter_accepts_each_default_but_not_a_field_just_typed(analyst):
    analyst.type("Amount", "1.6m")
    analyst.type("Amount", "much")
    analyst.click("Next")
    analyst.type("Amount", "1.4m")
    analyst.click("Next")
    analyst.click("Back")
    for _ in range(3):
        enter(analyst)
    assert analyst.study.tail.threshold == 1.5e6
    enter(analyst)
    assert (analyst.study.tail.threshold, analyst.study.model.frequency) == (1.4e6, "automatic")
    assert "Pareto above 1.4m" in said(analyst)


def test_the_candidate_clicked_prices_after_finish_which_is_one_undo_step(analyst):
    before = analyst.study
    analyst.click("Next")
    alpha = len(ABOVE) / np.log(ABOVE / 1.5e6).sum()
    assert cell(analyst, "Candidates", "Pareto", LAYER) == pytest.approx(
        pareto_loss(len(ABOVE) / 10, alpha, 1.5e6), rel=1e-4
    )
    assert cell(analyst, "Candidates", "Exponential", LAYER) == pytest.approx(exponential_loss(), rel=1e-4)
    analyst.click_cell("Candidates", analyst.column("Candidates", "Model").index("Exponential"), "AIC")
    analyst.click("Next")
    analyst.choose("Number of claims", "Poisson")
    analyst.click("Next")
    assert analyst.study == before
    analyst.click("Finish")
    analyst.click("Price")
    assert analyst.column("Layer prices", "Model loss") == pytest.approx([exponential_loss()], rel=1e-4)
    assert "Exponential above 1.5m" in analyst.window.status.facts.text()
    analyst.press("Ctrl+Z")
    assert analyst.study == before
    analyst.click("Fit")
    assert analyst.figure("Model") == "Pareto above 1.5m"


def test_a_draft_outlives_edits_made_elsewhere_until_it_is_discarded(analyst):
    analyst.type("Amount", "1.2m")
    analyst.click("Report")
    analyst.type("Cedant", "Northern")
    analyst.click("Fit")
    assert analyst.figure("Claims above it") == (AMOUNTS > 1.2e6).sum()
    analyst.click("Discard changes")
    assert analyst.figure("Claims above it") == len(ABOVE)


def test_rows_fill_in_one_by_one_and_a_refused_candidate_stops_no_other(analyst, monkeypatch):
    def refuse(*_):
        raise Refusal("fit.test", "Not today.")

    monkeypatch.setitem(candidates.CANDIDATES, "gamma", replace(candidates.CANDIDATES["gamma"], fit=refuse))
    analyst.type("Amount", "1.31m")
    waiting = []
    analyst.window.session.jobs.changed.connect(
        lambda: waiting.extend(
            list(view.result.column("Status").values).count(Missing("…"))
            for view in analyst.window.findChildren(Candidates)
            if view.result
        )
    )
    analyst.click("Next")
    assert set(waiting) >= set(range(10))
    assert cell(analyst, "Candidates", "Gamma", "Status") == "not fitted"
    clear_caches()


def test_laws_are_overlaid_and_tested_on_request(analyst):
    analyst.click("Next")
    menu = analyst.find(QPushButton, "Compare with", QPushButton.text).menu()
    menu.aboutToShow.emit()
    for action in menu.actions():
        if action.text() in ("Exponential", "Generalised Pareto"):
            action.trigger()
    analyst.wait()
    drawn = {series.name for series in analyst.view("Survival").result.series}
    assert drawn >= {"Pareto", "Exponential"}
    assert "Generalised Pareto" not in drawn
    for tab in ("Body plots", "Statistics", "Kaplan-Meier", "Likelihood ratios"):
        analyst.tab(tab)
    assert "Exponential" in analyst.column("Likelihood ratios", "Simpler law")
    analyst.tab("Tests")
    assert isinstance(analyst.view("Goodness of fit").result, Refusal)
    analyst.choose("Bootstrap", "199 simulated listings")
    pareto, exponential = analyst.column("Goodness of fit", "AD p-value")
    assert pareto > 0.9 > exponential


def test_a_law_with_no_maximum_cannot_be_finished_and_its_limit_is_offered(analyst):
    # Two Pareto laws mixed are more spread than any truncated lognormal.
    amounts = np.concatenate([pareto_amounts(40, 6.0), pareto_amounts(20, 1.0)])
    study = study_of(amounts, 1e6)
    analyst.window.session.start(replace(study, basis=analyst.study.basis))
    analyst.click("Next")
    analyst.choose("Law", "Lognormal")
    analyst.tab("Review")
    analyst.click("Finish")
    assert "no best fit" in said(analyst)
    analyst.tab("Severity")
    analyst.click("Use Pareto")
    assert cell(analyst, "Candidates", "Pareto", "Status") == "chosen"


def test_an_override_needs_a_reason(analyst):
    before = analyst.study
    analyst.tab("Review")
    analyst.type_cell("Overrides", 0, "Override", "-1")
    analyst.click("Finish")
    assert analyst.study == before
    analyst.type_cell("Overrides", 0, "Override", "1.8")
    analyst.click("Finish")
    assert analyst.study == before
    assert "reason" in said(analyst)
    analyst.type_cell("Overrides", 0, "Reason", "Market alpha")
    analyst.click("Finish")
    assert [(each.value, each.reason) for each in analyst.study.model.overrides] == [(1.8, "Market alpha")]
    expected = pareto_loss(len(ABOVE) / 10, 1.8, 1.5e6)
    assert analyst.column("Layer prices", "Model loss") == pytest.approx([expected], rel=1e-4)


def test_a_typed_model_prices_and_exports_without_claims(user, tmp_path):
    user.click("Type a model without claims")
    user.click("Next")
    alpha, least = (each.label[0].upper() + each.label[1:] for each in Pareto.parameters)
    user.type(alpha, "2")
    user.type(least, "1m")
    user.click("Next")
    user.type("Claims a year", "6")
    user.click("Next")
    user.click("Finish")
    user.click("Price")
    user.click("Add layer")
    user.type_cell("Layers", 0, "Layer", LAYER)
    assert user.column("Layer prices", "Model loss") == pytest.approx([1.5e6], rel=1e-4)
    assert "Typed Pareto" in user.window.status.facts.text()
    user.click("Report")
    user.will_pick(tmp_path / "typed.xlsx")
    user.click("Export workbook")
    assert (tmp_path / "typed.xlsx").exists(), user.message


def test_pasted_bands_are_fitted_once_they_join_up(user):
    user.click("Fit")
    user.choose("Model from", "A table of bands")
    user.type("Years covered", "8")
    # Each band halves the claims, so the exponential mean is 1m / ln 2.
    user.paste("Bands", 0, "From", "0\t1m\t40\n1.1m\t2m\t20\n2m\t3m\t10\n3m\t\t10\n")
    assert "at 1m" in user.window.findChild(BandsEditor).message.text()
    user.type_cell("Bands", 1, "From", "1m")
    user.click("Next")
    user.choose("Law", "Exponential")
    user.tab("Chi-square")
    assert user.column("Chi-square test: Exponential", "Expected") == pytest.approx([40, 20, 10, 10])
    user.tab("Review")
    user.click("Finish")
    assert user.study.model.bands == BandTable((0, 1e6, 2e6, 3e6, math.inf), (40, 20, 10, 10), 8)
    assert user.figure("Claims a year") == 10
