"""Values that carry their errors through arithmetic, to first order.

A value keeps its response to each independent source of error, such as one least-squares solve. Two values
that share a source are therefore correlated, and each source contributes its own degrees of freedom.
"""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

import numpy as np

from .distributions import student_factor


class Source(NamedTuple):
    name: Hashable
    dof: float


class Uncertain:
    """A number or a vector. `errors[source][..., j]` is its change for one deviation of that source's part j."""

    __slots__ = ("errors", "value")
    __array_ufunc__ = None  # numpy hands `array * uncertain` over to this class

    def __init__(self, value: Any, errors: dict[Source, np.ndarray] | None = None) -> None:
        self.value = value
        self.errors = errors or {}

    @classmethod
    def from_source(cls, value: Any, source: Source, errors: np.ndarray) -> Uncertain:
        """A value in which this source's error first appears."""
        return cls(value, {source: errors})

    @classmethod
    def stated(cls, value: float, radius: float, name: Hashable) -> Uncertain:
        """A value with a 95 % radius from elsewhere, taken as normally distributed."""
        deviation = np.array([radius / student_factor(np.inf)])
        return cls.from_source(value, Source(name, np.inf), deviation) if radius else cls(value)

    @classmethod
    def stack(cls, numbers: Sequence[Uncertain]) -> Uncertain:
        errors: dict[Source, np.ndarray] = {}
        for row, number in enumerate(numbers):
            for source, error in number.errors.items():
                if source not in errors:
                    errors[source] = np.zeros((len(numbers), len(error)))
                errors[source][row] = error
        return cls(np.array([number.value for number in numbers], dtype=float), errors)

    @property
    def radius(self) -> Any:
        """The 95 % half-width, with Welch–Satterthwaite's degrees of freedom; NaN where there is none."""
        if not self.errors:
            return self.value * np.nan
        variance = 0.0
        spread = 0.0
        with np.errstate(all="ignore"):
            for source, error in self.errors.items():
                part = (error * error).sum(axis=-1)
                variance = variance + part
                spread = spread + part * part / source.dof
            return student_factor(np.divide(variance * variance, spread)) * np.sqrt(variance)

    @property
    def is_surely_positive(self) -> bool:
        """Positive, and by more than its radius where it has one."""
        return bool(self.value > 0 and not self.value < self.radius)

    def through(self, value: Any, slope: Any) -> Uncertain:
        """A function of this value, given its result and its derivative."""
        if isinstance(slope, np.ndarray):
            slope = slope[..., None]
        return Uncertain(value, {source: error * slope for source, error in self.errors.items()})

    def __getitem__(self, index: Any) -> Uncertain:
        return Uncertain(self.value[index], {source: error[index] for source, error in self.errors.items()})

    def __add__(self, other: Any) -> Uncertain:
        errors = dict(self.errors)
        if isinstance(other, Uncertain):
            for source, error in other.errors.items():
                errors[source] = errors[source] + error if source in errors else error
            other = other.value
        value = self.value + other
        if isinstance(value, np.ndarray):
            for source, error in errors.items():
                if error.ndim <= value.ndim:
                    errors[source] = error + np.zeros((*value.shape, 1))
        return Uncertain(value, errors)

    __radd__ = __add__

    def __neg__(self) -> Uncertain:
        return self.through(-self.value, -1.0)

    def __sub__(self, other: Any) -> Uncertain:
        return self + -other

    def __rsub__(self, other: Any) -> Uncertain:
        return -self + other

    def __mul__(self, other: Any) -> Uncertain:
        if isinstance(other, Uncertain):
            return self.through(self.value * other.value, other.value) + other.through(0.0, self.value)
        return self.through(self.value * other, other)

    __rmul__ = __mul__

    def __truediv__(self, other: Any) -> Uncertain:
        return self * other**-1.0

    def __pow__(self, exponent: float) -> Uncertain:
        return self.through(self.value**exponent, exponent * self.value ** (exponent - 1))

    def __rmatmul__(self, matrix: np.ndarray) -> Uncertain:
        return Uncertain(matrix @ self.value, {source: matrix @ error for source, error in self.errors.items()})

    def exp(self) -> Uncertain:
        return self.through(value := np.exp(self.value), value)

    def log(self) -> Uncertain:
        return self.through(np.log(self.value), 1 / self.value)

    def mean(self) -> Uncertain:
        return np.full(len(self.value), 1 / len(self.value)) @ self
