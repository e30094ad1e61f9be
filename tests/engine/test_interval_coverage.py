"""The counting behind the manual's page of coverage, and that the page keeps up with its script."""

from dataclasses import replace

import pytest

from engine.core.notices import Refusal
from scripts.interval_coverage.__main__ import PAGE, main
from scripts.interval_coverage.experiment import Experiment, Tally, measure
from scripts.interval_coverage.page import sections_of
from scripts.interval_coverage.registry import SUBJECTS


def test_misses_and_refusals_are_counted_apart():
    def trial(rng):
        if rng.random() < 0.2:
            raise Refusal("test", "Refused.")
        centre = rng.random()
        yield "Uniform", (centre - 0.4, centre + 0.2), 0.5

    [tally] = measure(Experiment("Known", trial, 5000))
    assert tally.given / tally.samples == pytest.approx(0.8, abs=0.02)
    assert tally.too_low / tally.given == pytest.approx(0.3, abs=0.025)
    assert tally.too_high / tally.given == pytest.approx(0.1, abs=0.02)
    assert tally.error == pytest.approx((0.6 * 0.4 / 4000) ** 0.5, rel=0.03)
    assert tally.falls_short
    assert not replace(tally, level=0.6).falls_short


def test_an_end_that_is_no_number_is_not_a_hit():
    with pytest.raises(ValueError, match="no interval"):
        Tally("Broken", 1, 0.95).add((float("nan"), 1.0), 0.5)


def test_hill_on_pareto_claims_has_its_exact_coverage():
    hill = measure(SUBJECTS["index"].experiments[0], 0.5)[0]
    assert hill.coverage == pytest.approx(0.930, abs=3 * hill.error)


@pytest.mark.parametrize("subject", SUBJECTS.values(), ids=SUBJECTS)
def test_every_interval_is_on_the_page(subject):
    text = sections_of(PAGE.read_text("utf-8"))[subject.title]
    for experiment in subject.experiments:
        assert f"| {experiment.setting} |" in text
        assert all(f"| {each.name} |" in text for each in measure(replace(experiment, samples=2)))


def test_measuring_one_section_leaves_the_others(tmp_path):
    page, before = tmp_path / "coverage.md", PAGE.read_text("utf-8")
    page.write_text(before, "utf-8")
    main(["plots", "--scale", "0.01", "--page", str(page)])
    old, new = sections_of(before), sections_of(page.read_text("utf-8"))
    assert list(old) == list(new)
    assert [title for title in old if old[title] != new[title]] == [SUBJECTS["plots"].title]
