"""Parameters and their domains.

A search moves in unit-free coordinates. Each parameter turns its coordinate into a value,
given the span of the data, so that a fit does not depend on the unit of time.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from scipy.special import expit

Array = Any  # a float, or an ndarray that broadcasts against the times
Values = Mapping[str, Array]
Unit = Callable[[Array, Values], Array]


def _one(span: Array, values: Values) -> Array:
    return 1.0


@dataclass(frozen=True)
class Parameter:
    """The value is origin + unit × link(coordinate). Unit and origin may use parameters declared earlier."""

    name: str
    domain: str
    link: Callable[[Array], Array]
    usual: tuple[float, float]  # coordinates where a search starts
    bounds: tuple[float, float]  # coordinates so far out that the curve has reached its limit
    unit: Unit = _one
    origin: Unit | None = None

    def seeing(self, view: Callable[[Array, Values], tuple[Array, Values]]) -> Self:
        """This parameter inside a larger model, which tells it the span and the other values."""
        unit, origin = self.unit, self.origin
        return replace(
            self,
            unit=unit if unit is _one else lambda span, values: unit(*view(span, values)),
            origin=origin and (lambda span, values: origin(*view(span, values))),
        )


def positive(
    name: str,
    unit: Unit = _one,
    usual: tuple[float, float] = (-4, 5),
    bounds: tuple[float, float] = (-20, 20),
) -> Parameter:
    return Parameter(name, "> 0", np.exp, usual, bounds, unit)


def rate(name: str, usual: tuple[float, float] = (-3, 5)) -> Parameter:
    return positive(name, lambda span, values: 1 / span, usual, (-16, 16))


def duration(name: str, usual: tuple[float, float] = (-5, 1), bounds: tuple[float, float] = (-16, 16)) -> Parameter:
    return positive(name, lambda span, values: span, usual, bounds)


def shape(name: str, largest: float = 5) -> Parameter:
    return positive(name, usual=(-1.5, 2), bounds=(-12, largest))


def odds(name: str) -> Parameter:
    """The β of 1 + βe^(−bt): its logarithm is b times the turning point, so it can be huge."""
    return positive(name, usual=(-4, 9), bounds=(-20, 200))


def fraction(name: str, unit: Unit = _one, domain: str = "0 to 1") -> Parameter:
    return Parameter(name, domain, expit, (-4, 4), (-20, 20), unit)


def real(name: str, unit: Unit, usual: tuple[float, float] = (-2, 3), reach: float = 8) -> Parameter:
    return Parameter(name, "any", np.sinh, usual, (-reach, reach), unit)


# A search sets the bounds of a change point from the data, one interval at a time.
TAU = Parameter("tau", "within the data", np.asarray, (0, 1), (0, 1), lambda span, values: span)
