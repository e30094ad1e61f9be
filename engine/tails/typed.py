"""The chance and the confidence of the tail's figures, as typed and as found in a saved study."""

from engine.core.notices import Refusal
from engine.core.typed import read_amount, read_percent, tidy


def checked_chance(chance: float) -> float:
    if not 1e-12 <= chance < 1:
        raise Refusal(
            "tail.chance_out_of_range",
            "The chance must be under 100% and at least 1 in a trillion: type it like 0.5% or 1 in 200.",
            "chance",
        )
    return chance


def checked_level(level: float) -> float:
    if not 0.5 <= level <= 0.9999:
        raise Refusal(
            "tail.level_out_of_range", "The confidence must be from 50% to 99.99%: type it like 95%.", "level"
        )
    return level


def read_chance(text: str) -> float:
    """0.5% or 1 in 200."""
    if not tidy(text).startswith("1 in "):
        return checked_chance(read_percent(text))
    claims = read_amount(tidy(text).removeprefix("1 in "))
    return checked_chance(1 / claims if claims else 0.0)


def read_level(text: str) -> float:
    return checked_level(read_percent(text))
