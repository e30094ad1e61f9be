"""Each reference case of a built kind is a test. The cases are kept beside the checkout, not in it."""

import runpy
from pathlib import Path

import pytest

from tests.reference.answers import answer, built_kinds

FOLDER = Path(__file__).resolve().parents[3] / "shared" / "reference"
CHECK = runpy.run_path(str(FOLDER / "check.py")) if (FOLDER / "check.py").is_file() else None


def cases():
    if CHECK is None:
        absent = pytest.mark.skip(reason="the reference cases are not in ../shared/reference")
        return [pytest.param(None, id="all", marks=absent)]
    return [
        pytest.param(case, id=f"{case['kind']}-{case['id']}")
        for file in sorted(FOLDER.glob("*.json"))
        for case in CHECK["load"](file)
        if case["kind"] in built_kinds()
    ]


@pytest.mark.parametrize("case", cases())
def test_the_engine_gives_the_reference_answer(case):
    try:
        faults = CHECK["faults"](case, answer)
    except NotImplementedError as missing:
        pytest.skip(f"not built: {missing}")
    assert faults == []
