"""The manual's links, pictures and paths resolve, and its examples give what it shows."""

import doctest
import re
from pathlib import Path

import pytest

from engine import api

ROOT = Path(__file__).resolve().parents[1]
DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.rglob("*.md"))]

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())


def prose(page):
    return re.sub(r"^```.*?^```", "", page.read_text("utf-8"), flags=re.S | re.M)


def anchors(page):
    headings = re.findall(r"^#+ (.+)", prose(page), flags=re.M)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links(page):
    for link in re.findall(r"\]\(([^)\s]+)\)", prose(page)):
        if "://" not in link:
            file, _, anchor = link.partition("#")
            yield (page.parent / file).resolve() if file else page, anchor


@each_page
def test_every_link_and_picture_resolves(page):
    broken = [
        (file, anchor)
        for file, anchor in links(page)
        if not file.is_file() or (anchor and anchor not in anchors(file))
    ]
    assert broken == []


@each_page
def test_every_path_that_it_names_exists(page):
    paths = re.findall(r"`((?:engine|gui|scripts|tests|resources|\.ci)/[\w./-]*)[` ]", prose(page))
    assert [path for path in paths if not (ROOT / path).exists()] == []


def test_every_page_and_picture_is_linked_from_another_page():
    linked = {file for page in PAGES for file, _ in links(page) if file != page}
    assert {*DOCS.rglob("*.md"), *DOCS.rglob("*.png")} - linked == set()


def test_the_notebook_examples_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    found = doctest.testfile(
        str(DOCS / "notebooks.md"), module_relative=False, optionflags=flags, encoding="utf-8"
    )
    assert found.attempted
    assert not found.failed


def test_the_public_names_are_those_in_the_manual():
    table = prose(DOCS / "notebooks.md").split("| Name | Gives |")[1].split("\n\n")[0]
    named = [name for row in table.splitlines()[1:] for name in re.findall(r"`(\w+)", row.split("|")[1])]
    assert sorted(named) == sorted(api.__all__)


def test_the_first_price_shows_what_its_steps_give():
    (layer,) = api.price(api.example_listing_path(), "5m xs 5m 2@100%", threshold="2m")["layers"]
    figures = (layer["burning_cost"], layer["expected_loss"], *layer["interval"], layer["premium"])
    assert [figure for figure in figures if f"{figure:,.0f}" not in prose(DOCS / "first-price.md")] == []
