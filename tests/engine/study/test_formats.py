import io
import json
import zipfile
from dataclasses import replace

import numpy as np
import pytest

from engine.core.notices import Refusal
from engine.study import file
from engine.study.document import Study
from engine.study.file import FORMAT, load_study, save_study
from scripts.keep_study_format import FOLDER, first_price


def stored_values(path):
    """Every value in the file by its place, with arrays read without the codec."""

    def walk(value, place):
        if isinstance(value, dict | list) and value:
            for key, inner in value.items() if isinstance(value, dict) else enumerate(value):
                yield from walk(inner, (*place, key))
        elif isinstance(value, str) and value in archive.namelist():
            content = archive.read(value)
            yield place, np.load(io.BytesIO(content)).tobytes() if value.endswith(".npy") else content
        else:
            yield place, value

    with zipfile.ZipFile(path) as archive:
        return dict(walk(file._migrated(json.loads(archive.read("study.json")), path), ()))


@pytest.mark.parametrize("version", range(1, FORMAT + 1))
def test_a_kept_file_of_every_format_opens_whole(version, tmp_path):
    kept = FOLDER / f"format-{version}.tailwright"
    study = load_study(kept)
    save_study(study, tmp_path / "again")
    before, after = stored_values(kept), stored_values(tmp_path / "again")
    assert {place: after.get(place, "lost") for place in before} == before
    assert (len(study.listing.claims), len(study.previous.listing.claims)) == (72, 64)
    assert study.listing.claims.amounts[0] == 5_416_000  # 1000 sqrt(88 / 3), in thousands
    assert (study.basis.inflation, study.basis.treaty_year, study.seed) == (0.03, 2025, 7)
    assert study.programme.layers[1].reinstatements == (0.0, 1.0)
    priced_then = json.loads(kept.with_suffix(".json").read_text())["expected_loss"]
    assert first_price(study) == pytest.approx(priced_then, rel=1e-6)


def test_a_migration_reaches_last_years_study_too(tmp_path, monkeypatch):
    save_study(Study(seed=2, previous=Study(seed=3)), tmp_path / "a")
    migration = lambda stored: stored | {"seed": stored["seed"] * 10}  # noqa: E731
    monkeypatch.setattr(file, "MIGRATIONS", (*file.MIGRATIONS, migration))
    monkeypatch.setattr(file, "FORMAT", FORMAT + 1)
    assert load_study(tmp_path / "a") == Study(seed=20, previous=Study(seed=30))


def test_only_one_earlier_study_is_accepted(tmp_path):
    save_study(replace(Study(), previous=Study(previous=Study())), tmp_path / "a")
    with pytest.raises(Refusal, match="more than one earlier study"):
        load_study(tmp_path / "a")
