import numpy as np
import openpyxl
import pytest

from engine.study.document import Study
from engine.study.example import example_study_path
from engine.study.file import save_study

LAYER = ("--layer", "5m xs 5m")


def test_a_pareto_price_is_the_closed_form_on_the_years_chosen(tailwright, pareto_listing):
    path, amounts, years = pareto_listing()
    flags = ("--years", "2011-2018", "--tail", "pareto", "--threshold", "2m", "--json")
    found = tailwright("price", path, *LAYER, "--layer", "1m xs 2m nil", *flags).json

    used = amounts[years <= 2018]
    above = used[used > 2e6]
    alpha = len(above) / np.log(above / 2e6).sum()
    loss = len(above) / 8 * 2e6**alpha * (5e6 ** (1 - alpha) - 1e7 ** (1 - alpha)) / (alpha - 1)
    assert (found["claims"], found["total"], found["threshold"]) == (320, used.sum(), 2e6)
    open_layer, one_limit = found["layers"]
    assert open_layer["expected_loss"] == open_layer["premium"] == pytest.approx(loss)
    assert open_layer["burning_cost"] == pytest.approx(np.clip(used - 5e6, 0, 5e6).sum() / 8)
    assert open_layer["interval"][0] < loss < open_layer["interval"][1]
    assert one_limit["burning_cost"] == 1e6  # every year uses up the single limit
    assert any("annual cover" in text for text in found["warnings"])


def test_every_default_taken_is_printed_and_no_other(tailwright, pareto_listing):
    path, amounts, _ = pareto_listing()
    text = " ".join(tailwright("price", path, *LAYER).out.split())
    for default in ("already indexed", "Years: 2011-2020", "Tail: Generalised Pareto", "Reporting threshold"):
        assert default in text
    assert f"Threshold: {amounts[40]:,.0f} with 40 claims above" in text
    given = tailwright("price", path, *LAYER, "--tail", "gpd", "--years", "2011-2015", "--json").json
    assert [line.split(":")[0] for line in given["defaults"]] == [
        "Price level",
        "Reporting threshold",
        "Threshold",
    ]
    assert given["tail"]["claims"] == 30


def test_run_and_the_workbook_repeat_a_saved_price_without_the_listing(tailwright, listing):
    priced = tailwright(
        "price", listing, "--layer", "5m xs 5m 2@100%", "--save", "a.tailwright", "--json"
    ).json
    listing.unlink()
    rerun = tailwright("run", "a.tailwright", "-o", "report.xlsx", "--json").json
    for name in ("claims", "total", "threshold", "warnings", "layers"):
        assert rerun[name] == priced[name]
    summary = openpyxl.load_workbook(rerun["workbook"], data_only=True)["Summary"]
    assert pytest.approx(priced["layers"][0]["premium"]) in [cell for row in summary.values for cell in row]


def test_the_text_shows_the_figures_of_the_json(tailwright):
    text = tailwright("run", example_study_path()).out
    layers = tailwright("run", example_study_path(), "--json").json["layers"]
    assert len(layers) == 3
    for layer in layers:
        for name in ("burning_cost", "expected_loss", "premium"):
            assert f"{layer[name]:,.0f}" in text


def test_a_figure_that_is_infinite_or_absent_is_null(tailwright, pareto_listing):
    path, _, _ = pareto_listing(alpha=1.5)
    (layer,) = tailwright("price", path, "--layer", "unl xs 9m", "--tail", "pareto", "--json").json["layers"]
    assert (layer["sd"], layer["rate_on_line"]) == (None, None)
    assert layer["premium"] > 0


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ((*LAYER, "--threshold", "900m"), ("largest", "--threshold")),
        ((*LAYER, "--threshold", "2,500"), ("--threshold", "two ways")),
        ((*LAYER, "--threshold", "2m", "--threshold", "3m"), ("more than once",)),
        ((*LAYER, "--thresh", "2m"), ("--thresh", "--help")),
        ((*LAYER, "--years", "1990-1995"), ("2011-2020", "--years")),
        ((*LAYER, "--tail", "normal"), ("'gpd' or 'pareto'", "'lognormal'")),
        ((*LAYER, "--layer", "5m xs"), ("'5m xs'", "5m xs 2m")),
        (("--layer", "500k xs 500k"), ("reporting threshold", "raise the attachment")),
        ((), ("--layer",)),
    ],
)
def test_bad_flags_are_refused_and_nothing_is_written(tailwright, listing, tmp_path, flags, words):
    refusal = tailwright("price", listing, *flags, "-o", "report.xlsx", "--save", "study", "--json").refusal
    assert all(word in refusal for word in words), refusal
    assert list(tmp_path.iterdir()) == [listing]


def test_an_unlimited_layer_with_an_infinite_mean_is_refused(tailwright, pareto_listing):
    path, _, _ = pareto_listing(alpha=0.8)
    refusal = tailwright("price", path, *LAYER, "--layer", "unl xs 50m", "--tail", "pareto").refusal
    assert "infinite" in refusal
    assert "limit" in refusal


@pytest.mark.parametrize("flag", ["-o", "--save"])
def test_a_target_that_cannot_be_written_is_refused(tailwright, listing, tmp_path, flag):
    (tmp_path / "folder.xlsx").mkdir()
    assert "folder does not exist" in tailwright("price", listing, *LAYER, flag, "absent/out.xlsx").refusal
    assert "is a folder" in tailwright("price", listing, *LAYER, flag, "folder.xlsx").refusal


def test_no_source_is_written_over(tailwright, listing, tmp_path):
    source = listing.rename(tmp_path / "claims.xlsx")
    content = source.read_bytes()
    assert tailwright("price", source, *LAYER, "--save", "study").status == 0
    study = (tmp_path / "study").read_bytes()
    for arguments in (
        ("price", source, *LAYER, "-o", "./claims.xlsx"),
        ("price", source, *LAYER, "--save", "claims.xlsx"),
        ("run", "study", "-o", "claims.xlsx"),
        ("run", "study", "-o", "study"),
    ):
        assert "is the source" in tailwright(*arguments).refusal
    assert "same file" in tailwright("price", source, *LAYER, "-o", "a.xlsx", "--save", "a.xlsx").refusal
    assert ".xlsx" in tailwright("run", "study", "-o", "report.csv").refusal
    assert (source.read_bytes(), (tmp_path / "study").read_bytes()) == (content, study)


def test_run_refuses_what_is_not_a_study_with_claims(tailwright, listing, tmp_path):
    assert "no file" in tailwright("run", "absent.tailwright").refusal
    assert "not a Tailwright study" in tailwright("run", listing).refusal
    (tmp_path / "cut.tailwright").write_bytes(example_study_path().read_bytes()[:2000])
    assert "damaged" in tailwright("run", "cut.tailwright").refusal
    save_study(Study(), tmp_path / "empty.tailwright")
    assert "no claims" in tailwright("run", "empty.tailwright").refusal


def test_any_law_can_be_named_and_fitted_to_all_claims(tailwright, pareto_listing):
    path, amounts, _ = pareto_listing()
    flags = ("--tail", "exponential", "--fit-to", "all", "--reporting-threshold", "500k", "--json")
    found = tailwright("price", path, "--layer", "1m xs 1m", *flags).json

    mean = (amounts - 5e5).mean()
    loss = len(amounts) / 10 * mean * (np.exp(-5e5 / mean) - np.exp(-1.5e6 / mean))
    assert found["model"]["parameters"][0]["value"] == pytest.approx(mean)
    assert found["layers"][0]["expected_loss"] == pytest.approx(loss)
    assert "threshold" not in found
