import numpy as np
import pytest
from PySide6.QtWidgets import QPushButton, QTableView

from engine.study.steps import tail
from tests.engine.tails.studies import pareto_amounts


@pytest.fixture
def at_claims(user, tmp_path):
    lines = ["Claim no,Year,Line,Status,Description,Amount"] + [
        f"C{at},{2011 + at % 10},{'Fire' if at % 4 else 'R&D'},{'Closed' if at % 5 else 'Open'},"
        f"{'=1+1' if at else '<b>x</b>'},{amount:.0f}"
        for at, amount in enumerate(np.minimum(pareto_amounts(), 4e6))
    ]
    (tmp_path / "claims.csv").write_text("\n".join(lines))
    user.drop(tmp_path / "claims.csv")
    user.tab("Claims")
    return user


def cells(user, heading):
    return list(user.find(QTableView, "Claims").table.column(heading).values)


def test_a_claim_is_found_excluded_with_a_reason_and_put_back(at_claims):
    user = at_claims
    user.type("Search", "<B>")
    assert cells(user, "Description") == ["<b>x</b>"]
    user.find(QTableView, "Claims").selectRow(0)
    user.click("Exclude…")
    user.type("Reason", " ")
    assert cells(user, "Used") == ["Yes"]
    user.type("Reason", "=sold")
    assert cells(user, "Used")[0].reason == "Excluded: =sold"
    assert len(tail.ranked(user.study)) == 399
    user.click("Put back")
    assert cells(user, "Used") == ["Yes"]


def test_filters_by_line_and_year(at_claims):
    user = at_claims
    menu = user.find(QPushButton, "Lines").menu()
    menu.aboutToShow.emit()
    menu.actions()[-1].trigger()
    user.choose("First year", "2016")
    assert user.study.basis.years == (2016, 2020)
    assert cells(user, "Used").count("Yes") == sum(at % 4 > 0 and at % 10 >= 5 for at in range(400))


def test_censoring_at_a_typed_limit_restores_the_tail_and_quiets_the_warning(at_claims):
    user = at_claims
    assert "tail.capped" in [notice.code for notice in tail.tail_fit(user.study, "pareto").notices]
    user.type("Policy limit", "4m")
    fit = tail.tail_fit(user.study, "pareto")
    assert fit.xi == pytest.approx(0.4, abs=0.02)
    assert "tail.capped" not in [notice.code for notice in fit.notices]
    assert cells(user, "Censored").count("Yes") == np.sum(pareto_amounts() >= 4e6)
    assert tail.mean_excess_plot(user.study).notices
