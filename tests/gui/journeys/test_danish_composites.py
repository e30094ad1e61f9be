"""The composites of the 2,492 Danish fire claims, from the listing to the table in the window."""

from pathlib import Path

import pytest

from engine.core.formats import Missing

DANISH = Path(__file__).parents[4] / "shared" / "data" / "danish2492.csv"
pytestmark = pytest.mark.skipif(not DANISH.exists(), reason="the Danish claims are not here")
TITLE = "Composites, and their tails alone"


def test_the_published_lognormal_burr_is_only_a_local_maximum(user):
    user.drop(DANISH)
    user.tab("As-if")
    user.type("Years observed", "1980-1990")
    user.type("Reporting threshold", "0")
    user.click("Fit")
    user.choose("Model from", "All claims")
    user.click("Next")
    user.tab("Composites")
    logliks, aics = user.column(TITLE, "Log-likelihood"), user.column(TITLE, "AIC")
    burr = user.column(TITLE, "Law").index("Burr")
    assert logliks[:4] == pytest.approx([-3877.844, -3865.864, -3860.471, -3831.57], abs=0.01)
    assert aics[:3] == pytest.approx([7759.689, 7737.728, 7728.943], abs=0.003)
    assert isinstance(aics[3], Missing)
    assert (logliks[burr], aics[burr]) == pytest.approx((-3835.119, 7676.239), abs=0.002)
    assert user.column(TITLE, "Theta")[:4] == pytest.approx([1.385, 1.207, 1.145, 0.837], abs=0.002)

    user.type("Composites join between", "1.05 to 1.5")
    local = [user.column(TITLE, heading)[3] for heading in ("Log-likelihood", "AIC", "Theta")]
    assert local == pytest.approx([-3857.827, 7725.654, 1.093], abs=0.002)
    assert user.column("Candidates", "Log-likelihood")[-1] == local[0]
