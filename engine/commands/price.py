"""`tailwright price`: a study made from a listing and flags."""

import argparse
from dataclasses import replace
from pathlib import Path

from engine.claims.basis import Basis
from engine.commands.choices import STUDY_FLAGS
from engine.commands.flags import naming
from engine.commands.outcome import outcome_of
from engine.commands.reading import declare_listing, listing_from
from engine.commands.targets import Targets, declare_workbook
from engine.study.document import Study


def declare(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("pricing")
    for choice in STUDY_FLAGS:
        choice.flag.declare(group)
    declare_listing(parser)
    declare_workbook(parser)
    parser.add_argument("--save", type=Path, metavar="STUDY", help="save the study, for the window or run")


def run(arguments: argparse.Namespace) -> str:
    # Flags first, so that a slip in one is reported before a large listing is read.
    study, absent = Study(basis=Basis(price_level="indexed")), []
    for choice in STUDY_FLAGS:
        value = choice.flag.value(arguments)
        if value is None:
            absent.append(choice)
        else:
            study = choice.setting.put(study, value)
    study = replace(study, listing=listing_from(arguments))

    targets = Targets(arguments.workbook, arguments.save, arguments.for_sending_out)
    targets.check(study, arguments.listing)
    with naming([choice.flag for choice in STUDY_FLAGS]):
        outcome = outcome_of(study)
    taken = [(choice.default(study), choice.flag.name) for choice in absent if choice.default]
    defaults = [f"{text} ({name})." for text, name in taken if text]
    targets.write(study)
    return outcome.written(defaults, targets, arguments.json)
