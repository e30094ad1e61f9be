"""A short random walk. `python -m scripts.endurance` takes a long one."""

from dataclasses import replace

import pytest

from scripts.endurance.checks import memory_held, stale_figures
from scripts.endurance.walk import Walk


@pytest.fixture
def walk(tmp_path):
    # Never hasty and never out of patience, so that the seed alone decides the course.
    walk = Walk(tmp_path, seed=1, patience=600, hasty=False, say=print)
    with walk.at_the_window():
        yield walk


def test_a_random_walk_ends_with_the_figures_of_its_saved_study(walk):
    before = memory_held()
    for landmark in ("workspace", "save", "import", "reopen", "close", "workspace"):
        walk.step(landmark)
        for _ in range(5):
            walk.step()
    walk.compare_with_saved()
    after = walk.memory_at_rest()
    assert walk.faults == []
    assert after["widgets"] <= before["widgets"]
    assert after["studies"] <= before["studies"] + 5


def test_the_figures_of_another_study_are_seen_to_be_stale(walk):
    walk.window.show_workspace("tail")
    walk.settle()
    study = walk.window.session.study
    assert not stale_figures(walk.window, study)
    assert stale_figures(walk.window, replace(study, tail=replace(study.tail, threshold=3e6)))
