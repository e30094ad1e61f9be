"""A parametric family describes itself, so that forms, fitters and reports need no list of their own."""

import math
from dataclasses import dataclass
from enum import Enum
from numbers import Real
from typing import ClassVar

import numpy as np

from engine.core.formats import Kind
from engine.core.notices import Refusal
from engine.distributions.severity import Severity


class Domain(Enum):
    """The values that a parameter may take, in the words of its refusal."""

    REAL = "a finite number"
    POSITIVE = "a finite number above 0"
    NOT_NEGATIVE = "a finite number of 0 or more"
    WHOLE = "a whole number of 1 or more"

    def holds(self, value: float) -> bool:
        if self is Domain.REAL:
            return math.isfinite(value)
        if self is Domain.WHOLE:
            return value >= 1 and float(value).is_integer()
        return math.isfinite(value) and (value > 0 if self is Domain.POSITIVE else value >= 0)


@dataclass(frozen=True)
class Parameter:
    """`name` is the law's field. `per_component` marks a list, with a value for each part of a mixture."""

    name: str
    label: str
    kind: Kind
    domain: Domain = Domain.POSITIVE
    per_component: bool = False

    def checked(self, value: object, title: str) -> float | tuple[float, ...]:
        """The value as plain floats, or a refusal that names this parameter."""
        if not self.per_component:
            return self._number(value, f"{title}: {self.label} must be")
        values = value.tolist() if isinstance(value, np.ndarray) else value
        if not isinstance(values, list | tuple) or not values:
            raise Refusal("law.parameter", f"{title}: {self.label} must be a list of numbers.", self.name)
        return tuple(self._number(each, f"{title}: each of the {self.label} must be") for each in values)

    def _number(self, value: object, demand: str) -> float:
        number = value.item() if isinstance(value, np.ndarray) and value.ndim == 0 else value
        if not isinstance(number, Real) or not self.domain.holds(float(number)):
            raise Refusal("law.parameter", f"{demand} {self.domain.value}.", self.name)
        return float(number)


class Family(Severity):
    """Base of the frozen dataclasses whose fields are their `parameters`."""

    key: ClassVar[str]
    title: ClassVar[str]
    parameters: ClassVar[tuple[Parameter, ...]]

    def __post_init__(self) -> None:
        for parameter in self.parameters:
            value = parameter.checked(getattr(self, parameter.name), self.title)
            object.__setattr__(self, parameter.name, value)
