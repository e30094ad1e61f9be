import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from openpyxl import load_workbook
from scipy.stats import genpareto

from engine import api

AMOUNTS = 1 + genpareto.rvs(0.4, size=400, random_state=3)
LAYER = "5m xs 5m"


@pytest.fixture
def listing(tmp_path, monkeypatch):
    """Its name could pass for a flag."""
    monkeypatch.chdir(tmp_path)
    rows = (f"03/04/{2011 + place % 10};{amount:.6f}" for place, amount in enumerate(AMOUNTS))
    Path("-claims.csv").write_text("\n".join(("Date of loss;Incurred", *rows)))
    return "-claims.csv"


def test_the_generalised_pareto_fit_agrees_with_scipy():
    xi, _, scale = genpareto.fit(AMOUNTS[AMOUNTS > 2], floc=2)
    fit = api.fit_tail(AMOUNTS, 2)
    assert (fit["xi"], fit["scale"]) == pytest.approx((xi, scale), rel=1e-3)
    low, high = api.fit_tail(AMOUNTS, 2, level=0.8)["xi_interval"]
    assert fit["xi_interval"][0] < low < xi < high < fit["xi_interval"][1]


def test_censored_claims_add_to_the_sum_but_not_to_the_count():
    capped = np.minimum(AMOUNTS, 8)
    above = capped[capped > 2]
    fit = api.fit_tail(capped, 2, family="pareto", censored=capped == 8)
    assert fit["xi"] == pytest.approx(np.log(above / 2).sum() / (above < 8).sum())


@pytest.mark.parametrize(
    ("changed", "code"),
    [
        ({"amounts": ["1m", "2m"]}, "usage.amounts"),
        ({"amounts": AMOUNTS.reshape(2, -1)}, "usage.amounts"),
        ({"amounts": [1.0, np.nan]}, "tail.not_finite"),
        ({"censored": [True]}, "usage.censored"),
        ({"censored": ["no"] * len(AMOUNTS)}, "usage.censored"),
        ({"family": "burr"}, "tail.unknown_family"),
        ({"level": 95}, "tail.level_out_of_range"),
    ],
)
def test_a_fit_refuses_what_it_cannot_use(changed, code):
    with pytest.raises(api.Refusal) as refused:
        api.fit_tail(**{"amounts": AMOUNTS, "threshold": 2} | changed)
    assert refused.value.code == code


def test_keywords_are_flags_and_nothing_is_printed(listing, capsys):
    assert api.inspect(listing, day_first=True)["first_date"] == "2011-04-03"
    assert api.inspect(listing, day_first=False, sheet=None)["first_date"] == "2011-03-04"
    priced = api.price(listing, ["2 xs 3", "5 xs 5"], threshold=2.125, day_first=True)
    assert priced["threshold"] == 2.125
    assert priced["tail"]["xi"] == pytest.approx(api.fit_tail(AMOUNTS, 2.125)["xi"], rel=1e-4)
    assert priced["layers"][1]["burning_cost"] == pytest.approx(np.clip(AMOUNTS - 5, 0, 5).sum() / 10)
    assert capsys.readouterr().out == ""


def test_a_copy_for_sending_out_is_one_sheet(tmp_path):
    api.price(api.example_listing_path(), LAYER, output=tmp_path / "terms.xlsx", for_sending_out=True)
    assert len(load_workbook(tmp_path / "terms.xlsx").sheetnames) == 1


@pytest.mark.parametrize("options", [{"treshold": "2m"}, {"inflation": 0.03}, {"help": True}])
def test_an_unknown_or_doubtful_keyword_is_refused(options):
    with pytest.raises(api.Refusal):
        api.price(api.example_listing_path(), LAYER, **options)


def test_it_loads_no_qt():
    code = "import sys, engine.api; sys.exit('PySide6' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True, cwd=Path(__file__).parents[2])
