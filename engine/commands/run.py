"""`tailwright run`: a saved study, computed afresh."""

import argparse
from pathlib import Path

from engine.commands.choices import STUDY_FLAGS
from engine.commands.outcome import outcome_of
from engine.commands.targets import Targets, declare_workbook
from engine.core.workers.choice import Workers, read_address, read_count
from engine.core.workers.crew import crew, working_on
from engine.study.file import load_study


def declare(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("study", type=Path, metavar="STUDY", help="saved by the window or by price --save")
    declare_workbook(parser)
    where = parser.add_mutually_exclusive_group()
    where.add_argument(
        "--workers", type=read_count, metavar="N", help="processes for long simulations (default: one a core)"
    )
    where.add_argument(
        "--scheduler",
        type=read_address,
        metavar="ADDRESS",
        help="run long simulations on this Dask cluster, which is sent claims and must be a trusted one",
    )


def run(arguments: argparse.Namespace) -> str:
    address = arguments.scheduler
    with working_on(Workers("cluster", address=address) if address else Workers(count=arguments.workers)):
        return _recompute(arguments)


def _recompute(arguments: argparse.Namespace) -> str:
    study = load_study(arguments.study)
    targets = Targets(arguments.workbook, for_sending=arguments.for_sending_out)
    targets.check(study, arguments.study)
    if arguments.scheduler:
        crew().ready()
    outcome = outcome_of(study)
    taken = (
        choice.default(study)
        for choice in STUDY_FLAGS
        if study.listing and choice.default and choice.setting.get(study) is None
    )
    defaults = [f"{text}." for text in taken if text]
    targets.write(study)
    return outcome.written(defaults, targets, arguments.json)
