"""A study file that was edited by hand opens or is refused."""

import json
import zipfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.core.notices import Refusal, attempt
from engine.study.file import load_study, save_study
from scripts.keep_study_format import full_study

VALUES = (
    None,
    True,
    0,
    -1,
    7,
    10**400,
    0.5,
    1e308,
    "nan",
    "inf",
    "",
    "x",
    [],
    [[]],
    [0, 0],
    {},
    {"$class": 1},
)


def places(value, path=()):
    inner = value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ()
    for key, each in inner:
        yield (*path, key)
        yield from places(each, (*path, key))


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    path = tmp_path_factory.mktemp("fuzz") / "a.tailwright"
    save_study(full_study(), path)
    with zipfile.ZipFile(path) as archive:
        return path, {name: archive.read(name) for name in archive.namelist()}


@settings(max_examples=40)
@given(st.randoms(use_true_random=True), st.sampled_from(VALUES))
def test_any_value_in_any_place(stored, random, value):
    path, entries = stored
    owner = document = json.loads(entries["study.json"])
    *above, last = random.choice(list(places(document)))
    for key in above:
        owner = owner[key]
    owner[last] = value
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in (entries | {"study.json": json.dumps(document)}).items():
            archive.writestr(name, content)
    study = attempt(load_study, path)
    if isinstance(study, Refusal):
        assert study.code in ("study.damaged", "study.newer")
    else:
        hash(study)
        save_study(study, path)
        assert not isinstance(attempt(load_study, path), Refusal)
