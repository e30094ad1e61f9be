"""Strict JSON, in ASCII so that it survives any console."""

import json
import math
from collections.abc import Mapping, Sequence
from datetime import date

import numpy as np

from engine.core.formats import Missing
from engine.core.notices import Notice


def _strict(value: object) -> object:
    """JSON has no NaN or infinity: they become null, as does a figure that does not exist."""
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {key: _strict(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_strict(item) for item in value]
    if isinstance(value, Missing) or (isinstance(value, float) and not math.isfinite(value)):
        return None
    return value.isoformat() if isinstance(value, date) else value


def json_text(fields: Mapping[str, object]) -> str:
    return json.dumps(_strict(fields), indent=2, allow_nan=False)


def notice_fields(notices: Sequence[Notice]) -> dict[str, object]:
    """`warnings` has them all, accepted or not."""
    return {
        "warnings": [notice.text for notice in notices if notice.level == "warning"],
        "accepted": [
            {"warning": notice.text, "reason": notice.reason} for notice in notices if notice.reason
        ],
        "notes": [notice.text for notice in notices if notice.level == "info"],
    }
