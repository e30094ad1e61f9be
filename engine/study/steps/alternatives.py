"""Alternative programmes: making them, changing over to one, and comparing them."""

from dataclasses import replace
from itertools import count

from engine.core.exhibits import Table
from engine.core.notices import Refusal
from engine.core.progress import Progress, part, silent
from engine.pricing.comparison import comparison_table
from engine.pricing.layer import Programme
from engine.study.document import Study
from engine.study.steps import data, price


def programmes(study: Study) -> tuple[Programme, ...]:
    """In order of name, so that a change-over moves none."""
    return tuple(sorted((study.programme, *study.alternatives), key=lambda each: each.name.casefold()))


def duplicated(study: Study) -> Study:
    """The copy is put in use, since it is the one about to be changed."""
    taken = {each.name for each in programmes(study)}
    stem = study.programme.name.rstrip("0123456789").strip() or "Programme"
    name = next(name for number in count(2) if (name := f"{stem} {number}") not in taken)
    return replace(
        study,
        programme=replace(study.programme, name=name),
        alternatives=(*study.alternatives, study.programme),
    )


def in_use(study: Study, name: str) -> Study:
    for place, each in enumerate(study.alternatives):
        if each.name == name:
            others = (*study.alternatives[:place], study.programme, *study.alternatives[place + 1 :])
            return replace(study, programme=each, alternatives=others)
    return study


def without_current(study: Study) -> Study:
    if not study.alternatives:
        raise Refusal("price.only_programme", "This is the only programme: remove its layers instead.")
    return replace(study, programme=study.alternatives[-1], alternatives=study.alternatives[:-1])


def renamed(study: Study, name: str) -> Study:
    if not name:
        raise Refusal("price.no_name", "The programme needs a name: type one.", "name")
    if any(each.name == name for each in study.alternatives):
        raise Refusal("price.name_taken", f"Another programme is called {name}: choose another name.", "name")
    return replace(study, programme=replace(study.programme, name=name))


def comparison(study: Study, progress: Progress = silent) -> Table:
    if not study.alternatives:
        raise Refusal(
            "price.no_alternatives", "Press Duplicate and change the copy, to compare programmes here."
        )
    listed = programmes(study)
    results = [
        price.layer_results(
            replace(study, programme=each), part(progress, place / len(listed), (place + 1) / len(listed))
        )
        for place, each in enumerate(listed)
    ]
    return comparison_table(listed, results, study.programme.name, data.unit(study))
