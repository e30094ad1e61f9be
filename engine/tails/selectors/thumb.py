"""Rules of thumb, which look at nothing but the number of claims."""

import math

from engine.core.notices import Refusal


def _whole(value: float) -> int:
    """The floor of the exact value: in binary, 29% of 100 falls just short of 29."""
    return math.floor(value * (1 + 1e-13))


def checked_share(share: float) -> float:
    if not 0 < share < 1:
        raise Refusal("selector.share", "A share must lie between 0% and 100%: type one like 10%.", "share")
    return share


def checked_power(power: float) -> float:
    if not 0 < power < 1:
        raise Refusal("selector.power", "The power must lie between 0 and 1: type one like 0.5.", "power")
    return power


def share_of(total: int, share: float) -> int:
    return _whole(total * checked_share(share))


def power_of(total: int, power: float) -> int:
    return _whole(total ** checked_power(power))
