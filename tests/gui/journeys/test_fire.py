"""The Danish fire losses: a threshold, a splice, a tower, and the capital for 1 in 200."""

from pathlib import Path

import numpy as np
import pytest

FIRE = Path(__file__).parents[4] / "shared" / "reference" / "workbooks" / "danish-fire.xlsx"
pytestmark = pytest.mark.skipif(not FIRE.exists(), reason="the Danish claims are not here")
TOWER = "30m xs 20m\t3@100%\n50m xs 50m\t2@100%\n200m xs 100m\t1@100%\n"


def test_from_the_fire_listing_to_capital_gross_and_net(user):
    user.drop(FIRE)
    user.type("Years observed", "1980-1990")
    user.type("Reporting threshold", "1m")
    user.choose("Price level", "Already indexed")

    user.click("Tail")
    user.type("Amount", "10m")
    assert user.figure("Claims above it") == 109
    assert user.figure("xi (Generalised Pareto)") == pytest.approx(0.497, abs=0.001)

    user.click("Fit")
    user.choose("Model from", "All claims")
    user.click("Next")
    user.choose("Law", "Splice")
    user.tab("Review")
    assert user.figure("Model") == "Splice at 10m"
    user.click("Finish")

    user.click("Price")
    user.click("Add layer")
    user.paste("Layers", 0, "Layer", TOWER)
    ends = 1 + 0.497 * (np.array([100, 300]) - 10) / 6.975
    top_layer = 109 / 11 * 6.975e6 / (1 - 0.497) * -np.diff(ends ** (1 - 1 / 0.497))[0]
    assert user.column("Layer prices", "Model loss")[2] == pytest.approx(top_layer, rel=0.005)

    user.click("Ruin")
    user.click("Add a scenario")
    user.choose("Arrivals", "Poisson")
    user.type("Paths to simulate", "20000")
    user.click("Duplicate")
    user.tab("Arrivals")
    user.click("Use in the scenario")
    user.tab("Comparison")
    assert user.column("Scenarios", "Arrivals") == ["Poisson", "Hawkes"]
    gross, net = (user.column("Scenarios", f"Capital for the target, {side}") for side in ("gross", "net"))
    # 20,000 paths leave a standard error of about 6%.
    assert gross == pytest.approx([660e6, 660e6], rel=0.15)
    assert np.subtract(gross, net) == pytest.approx([280e6, 280e6], rel=0.2)
    assert all(capital % 1e7 == 0 for capital in gross + net)
    assert "ruin.pure_premium" in [each.code for each in user.view("Chance of ruin").result.notices]
