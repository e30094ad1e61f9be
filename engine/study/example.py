"""The synthetic example that ships with the program. scripts/make_example.py makes its files."""

from importlib.resources import files
from pathlib import Path

from engine.study.document import Study
from engine.study.file import SUFFIX, load_study


def _resource(name: str) -> Path:
    return Path(str(files("resources") / name))


def example_listing_path() -> Path:
    return _resource("example-motor.xlsx")


def example_study_path() -> Path:
    return _resource(f"example{SUFFIX}")


def example_study() -> Study:
    return load_study(example_study_path())
