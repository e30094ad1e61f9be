"""For notebooks and scripts: the only names in Python that later releases keep. See docs/notebooks.md.

Results are plain dictionaries, so that no class of the engine becomes part of the promise.
"""

import json
import re
from collections.abc import Iterator, Sequence
from os import PathLike, fspath
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from engine.commands.json_output import json_text, notice_fields
from engine.commands.registry import command_output
from engine.core.notices import Refusal
from engine.study.example import example_listing_path, example_study_path
from engine.tails.families import tail_family
from engine.tails.ranked import rank
from engine.tails.typed import checked_level

__all__ = ["Refusal", "example_listing_path", "example_study_path", "fit_tail", "inspect", "price", "run"]


def inspect(listing: str | PathLike[str], **options: object) -> dict[str, Any]:
    """How a claim listing is read: `tailwright inspect --json`, with its flags as keywords."""
    return _answer("inspect", listing, options)


def price(listing: str | PathLike[str], layers: str | Sequence[str], **options: object) -> dict[str, Any]:
    """Layers priced from a claim listing: `tailwright price --json`, with its flags as keywords."""
    return _answer("price", listing, options, *_flags("layer", layers))


def run(study: str | PathLike[str], **options: object) -> dict[str, Any]:
    """A saved study's figures: `tailwright run --json`, with its flags as keywords.

    It starts no process unless asked to, since each one would import the calling script again.
    """
    if options.get("workers") is None and options.get("scheduler") is None:
        options["workers"] = 1
    return _answer("run", study, options)


def fit_tail(
    amounts: ArrayLike,
    threshold: float,
    *,
    family: str = "gpd",
    censored: ArrayLike | None = None,
    level: float = 0.95,
) -> dict[str, Any]:
    """The Tail workspace's fit, "gpd" or "pareto", to the amounts strictly above the threshold."""
    law, level, values = tail_family(family), checked_level(level), np.asarray(amounts)
    if values.ndim != 1 or values.dtype.kind not in "iuf":
        raise Refusal("usage.amounts", "The amounts must be one column of numbers.", "amounts")
    if censored is not None:
        flags = np.asarray(censored)
        if flags.shape != values.shape or flags.dtype.kind not in "biuf" or not np.isin(flags, (0, 1)).all():
            raise Refusal("usage.censored", "Give censored as one True or False an amount.", "censored")
    fit = law.fit(rank(values, censored), float(threshold))
    figures = {
        "family": family,
        "threshold": fit.threshold,
        "claims": fit.count,
        "xi": fit.xi,
        "xi_error": fit.xi_error,
        "xi_interval": law.xi_interval(fit, level),
        "scale": fit.scale,
        "scale_error": fit.scale_error,
        "log_likelihood": fit.log_likelihood,
    }
    said = notice_fields(fit.notices)
    return dict(json.loads(json_text(figures | {key: said[key] for key in ("warnings", "notes")})))


def _answer(
    command: str, file: str | PathLike[str], options: dict[str, object], *more: str
) -> dict[str, Any]:
    flags = [flag for name, value in options.items() for flag in _flags(name, value)]
    return dict(json.loads(command_output(command, ["--json", *more, *flags, "--", fspath(file)])))


def _flags(name: str, value: object) -> Iterator[str]:
    flag = "--" + name.replace("_", "-")
    if name == "for_sending_out":
        if value:
            yield flag
    elif isinstance(value, bool | np.bool_):
        yield f"{flag}={'yes' if value else 'no'}"
    elif isinstance(value, list | tuple):
        for each in value:
            yield from _flags(name, each)
    elif isinstance(value, float) and re.fullmatch(r"-?\d+\.\d{3}", str(value)):
        yield f"{flag}={value}0"  # as typed text, 2.125 could mean 2,125
    elif value is not None:
        yield f"{flag}={value}"
