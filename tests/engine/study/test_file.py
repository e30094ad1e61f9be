import json
import math
import zipfile
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.claims.basis import Basis
from engine.claims.claims import Claims
from engine.claims.listing import ImportChoices, Listing, SetAside
from engine.core.notices import Refusal, attempt, warning
from engine.pricing.layer import Layer, Programme
from engine.study.document import ReportChoices, Study
from engine.study.file import FORMAT, is_study, load_study, save_study
from engine.study.setting import Setting


def full_study():
    claims = Claims(
        np.array([0.1, 2e6, 1 / 3]),
        np.array([2019, 0, 2021]),
        np.array([2, 3, 4]),
        dates=np.array(["2019-03-14", "NaT", "2021-01-01"], dtype="datetime64[D]"),
        descriptions=np.array(["=1+1", "<b>é</b>\n", ""], dtype=np.dtypes.StringDType()),
        limits=np.array([np.nan, 5e6, np.inf]),
    )
    listing = Listing(
        claims,
        "a.csv",
        "00",
        "EUR",
        ImportChoices(amount=("Paid", "OS"), decimal=",", day_first=False, rates=(("USD", 0.9),)),
        set_aside=(SetAside("", 5, "total", "Total"),),
        notices=(warning("x", "y"),),
    )
    layers = (Layer(5e6, 5e6, (0.0, 0.5)), Layer(math.inf, 1e7), Layer(1e6, 0.0, ()))
    study = Study(listing, Basis((2015, 2024), 0.05), report=ReportChoices(cedant="Ä 𝄞"), seed=7)
    return replace(study, programme=Programme(layers=layers))


def rewritten(path, change):
    with zipfile.ZipFile(path) as archive:
        entries = {name: archive.read(name) for name in archive.namelist()}
    document = json.loads(entries["study.json"])
    change(document)
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in (entries | {"study.json": json.dumps(document)}).items():
            archive.writestr(name, content)


@pytest.fixture
def saved(tmp_path):
    save_study(full_study(), tmp_path / "a.tailwright")
    return tmp_path / "a.tailwright"


@pytest.mark.parametrize("study", [Study(), full_study()])
def test_a_study_reopens_equal(study, tmp_path):
    save_study(study, tmp_path / "any name")
    assert is_study(tmp_path / "any name")
    assert load_study(tmp_path / "any name") == study


def test_a_newer_file_is_refused_as_newer(saved):
    rewritten(saved, lambda document: document.update(format=FORMAT + 1))
    with pytest.raises(Refusal, match="newer Tailwright"):
        load_study(saved)


@pytest.mark.parametrize(
    "change",
    [
        lambda study: study.update(unknown=1),
        lambda study: study.update(seed="7"),
        lambda study: study["basis"].update(years=[2015]),
        lambda study: study["listing"]["claims"].update(amounts="listing/claims/years.npy"),
        lambda study: study["listing"]["claims"].update(amounts="absent.npy"),
        lambda study: study["listing"].pop("claims"),
    ],
)
def test_nothing_is_dropped_or_guessed(saved, change):
    rewritten(saved, lambda document: change(document["study"]))
    with pytest.raises(Refusal, match="damaged"):
        load_study(saved)


@given(st.data())
def test_a_corrupted_byte_gives_the_same_study_or_a_refusal(tmp_path_factory, data):
    path = tmp_path_factory.mktemp("fuzz") / "a.tailwright"
    save_study(full_study(), path)
    content = bytearray(path.read_bytes())
    content[data.draw(st.integers(0, 10**6)) % len(content)] ^= data.draw(st.integers(1, 255))
    path.write_bytes(content)
    opened = attempt(load_study, path)
    assert isinstance(opened, Refusal) or opened == full_study()


def test_a_setting_changes_one_place_and_shares_the_rest():
    before = full_study()
    after = Setting("programme", "layers", 2, "limit").put(before, 2e6)
    assert [layer.limit for layer in after.programme.layers] == [5e6, math.inf, 2e6]
    assert before.programme.layers[2].limit == 1e6
    assert after.listing is before.listing
