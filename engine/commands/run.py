"""`tailwright run`: a saved study, computed afresh."""

import argparse
from pathlib import Path

from engine.commands.choices import STUDY_FLAGS
from engine.commands.outcome import outcome_of
from engine.commands.targets import Targets, declare_workbook
from engine.study.file import load_study


def declare(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("study", type=Path, metavar="STUDY", help="saved by the window or by price --save")
    declare_workbook(parser)


def run(arguments: argparse.Namespace) -> None:
    study = load_study(arguments.study)
    targets = Targets(arguments.workbook, for_sending=arguments.for_sending_out)
    targets.check(study, arguments.study)
    outcome = outcome_of(study)
    taken = (
        choice.default(study)
        for choice in STUDY_FLAGS
        if study.listing and choice.default and choice.setting.get(study) is None
    )
    defaults = [f"{text}." for text in taken if text]
    targets.write(study)
    print(outcome.written(defaults, targets, arguments.json))
