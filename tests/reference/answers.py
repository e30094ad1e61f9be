"""The engine's answer to a reference case. Each kind is a function of that name in `kinds`."""

import importlib
import inspect
import pkgutil
from functools import cache

from engine.core.notices import Refusal
from tests.reference import kinds


@cache
def built_kinds():
    modules = [
        importlib.import_module(f"{kinds.__name__}.{module.name}")
        for module in pkgutil.iter_modules(kinds.__path__)
    ]
    # A trailing underscore lets a kind be a Python keyword.
    return {
        name.removesuffix("_"): function
        for module in modules
        for name, function in inspect.getmembers(module, inspect.isfunction)
        if function.__module__ == module.__name__ and not name.startswith("_")
    }


def answer(kind, inputs):
    try:
        return built_kinds()[kind](inputs)
    except Refusal as refusal:
        return {"refused": refusal.cause}
