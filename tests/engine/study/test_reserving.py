import json
from dataclasses import replace
from io import BytesIO
from pathlib import Path

import numpy as np
import pytest
from openpyxl import load_workbook

from engine.claims.basis import Basis, with_year
from engine.claims.claims import Claims
from engine.claims.importer.cells import text_array
from engine.commands.outcome import outcome_of
from engine.commands.targets import Targets
from engine.core.notices import Refusal
from engine.pricing.layer import Layer, Programme
from engine.report.workbook import build_workbook
from engine.reserving.choices import ReservingChoices
from engine.reserving.reading import pasted
from engine.reserving.source import TriangleSource
from engine.reserving.to_price import PricingUse, read_shares, yearly_payments
from engine.reserving.valuations import Valuations
from engine.study.document import Study
from engine.study.example import example_study
from engine.study.file import load_study, save_study
from engine.study.renewal import renewed
from engine.study.steps import data, reserving, reserving_pricing
from engine.tails.choices import TailChoices

# Above 100 the counts are (1, 2, 2), (1, 2), (1); by report date they are (2, 2, 2), (1, 2), (1).
HISTORIES = {
    ("a", 2020): (200, 300, 300),
    ("b", 2020): (50, 150, 150),
    ("c", 2021): (150, 150),
    ("d", 2021): (0, 400),
    ("e", 2022): (120,),
}


def _study(use: PricingUse) -> Study:
    records = [
        (name, year, year + age, float(amount))
        for (name, year), history in HISTORIES.items()
        for age, amount in enumerate(history)
    ]
    claims = Claims(
        np.array([float(history[-1]) for history in HISTORIES.values()]),
        np.array([year for _, year in HISTORIES]),
        np.arange(5),
        statuses=text_array(["closed"] * 4 + ["open"]),
    )
    return Study(
        replace(data.listing(example_study()), claims=claims),
        Basis(reporting_threshold=10.0, price_level="indexed"),
        TailChoices(100.0),
        Programme(layers=(Layer(100.0, 100.0),)),
        reserving=ReservingChoices(TriangleSource(valuations=Valuations.of_years(records)), pricing=use),
    )


def test_counts_give_the_shares_and_replace_development_factors() -> None:
    study = _study(PricingUse())
    study = replace(study, basis=with_year(study.basis, 2022, development=1.3))
    after = reserving_pricing.applied(study)
    assert data.as_if(after).developed.tolist() == [1, 1, 0.5]
    assert data.as_if(after).amounts[-1] == 120
    figures = [each.value for each in reserving_pricing.frequency_headline(study).figures]
    assert figures == pytest.approx([5 / 2.5, 5**0.5 / 2.5, 1])
    assert reserving_pricing.changes_table(study).column("After").values == ["50.00%", "1.000"]
    assert reserving_pricing.applied(after) == after
    sheet = load_workbook(BytesIO(build_workbook(after)))["Young years"]
    assert "Counts by year" in {cell for row in sheet.values for cell in row}
    moved = replace(after, tail=TailChoices(130.0))
    assert [each.code for each in reserving_pricing.notices(moved)] == ["reserve.stale_shares"]
    assert not reserving.has_triangle(renewed(after))


def test_ibner_moves_open_claims_only_and_counts_go_by_report_date() -> None:
    after = reserving_pricing.applied(_study(PricingUse(ibner=True)))
    assert data.as_if(after).amounts.tolist() == pytest.approx([300, 150, 150, 400, 120 * 600 / 400])
    assert data.as_if(after).developed.tolist() == pytest.approx([1, 1, 3 / 4])


def test_a_layer_develops_on_its_own_triangle() -> None:
    # In 100 xs 100 the rows are (100, 150, 150), (50, 150), (20).
    table = reserving_pricing.burning_table(_study(PricingUse()))
    assert table.column("Cape Cod").cell(0) == pytest.approx(320 / 2.5)


def test_a_typed_pattern_starts_at_the_youngest_year_even_if_left_out() -> None:
    study = _study(PricingUse("typed", read_shares("30%, 60%")))
    study = replace(study, basis=with_year(replace(study.basis, years=(2020, 2022)), 2022, left_out="young"))
    assert data.as_if(reserving_pricing.applied(study)).developed.tolist() == [1, 0.6]
    with pytest.raises(Refusal, match="youngest year first"):
        read_shares("100%, 60%")


def test_payments_are_differenced_and_the_tail_follows() -> None:
    assert yearly_payments(np.array([0.2, 0.9]), np.array([12.0, 24.0])) == pytest.approx((0.2, 0.7, 0.1))
    with pytest.raises(Refusal, match="falls"):
        yearly_payments(np.array([1.1, 1.0]), np.array([12.0, 24.0]))


def test_a_triangle_alone_saves_exports_and_runs(tmp_path: Path) -> None:
    text = "Year\t12\t24\t36\t48\n2020\t0\t100\t150\t150\n2021\t50\t100\t150\n2022\t0\t80\n2023\t40\n"
    study = reserving.with_source(Study(), pasted(text, incremental=False))
    save_study(study, tmp_path / "one.tailwright")
    assert load_study(tmp_path / "one.tailwright") == study
    assert build_workbook(study).startswith(b"PK")
    outcome = outcome_of(study)
    assert json.loads(outcome.written([], Targets(None), True))["reserving"]["reserve"] == pytest.approx(336)
    assert "336" in outcome.written([], Targets(None), False)
