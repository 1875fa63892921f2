"""The power that a propeller absorbs. P is in W, the shaft speed N in Hz, and the speed through water V in m/s."""

from typing import Any, NamedTuple, Protocol

import numpy as np

from trialeval.core.uncertain import Uncertain
from trialeval.model.trial import Scale


class Propeller(Protocol):
    """A law P(N, V), as a fit has found it."""

    @property
    def line(self) -> "PropellerLine":
        """The straight line that is nearest to the law."""

    def power_ratio(self, advance_ratio: Any, shaft_speed: Any = None) -> Uncertain:
        """K_P at J. Where it depends on the shaft speed too, the default is that of the line."""

    def slopes(self, shaft_speed: Any, speed: Any) -> tuple[Any, Any]:
        """∂P/∂N and ∂P/∂V."""

    def speed(self, power: Uncertain, shaft_speed: np.ndarray) -> Uncertain:
        """The propeller as a speed log."""

    def speed_value(self, power: np.ndarray, shaft_speed: np.ndarray) -> np.ndarray:
        """The same without its errors, which would fill the memory for a long record."""

    def shaft_speed(self, power: Uncertain, speed: Uncertain) -> Uncertain: ...


def line_slopes(p0: float, p1: float, shaft_speed: Any, speed: Any) -> tuple[Any, Any]:
    """∂P/∂N = 3 p0 N² + 2 p1 N V, and ∂P/∂V = p1 N²."""
    return 3 * p0 * shaft_speed**2 + 2 * p1 * shaft_speed * speed, p1 * shaft_speed**2


class PropellerLine(NamedTuple):
    """Schmiechen's law of the power supplied, P = p0 N³ + p1 N² V. Normalised, it is K_P = pn0 + pn1 J."""

    p0: Uncertain
    p1: Uncertain
    scale: Scale

    @property
    def line(self) -> "PropellerLine":
        return self

    @property
    def pn0(self) -> Uncertain:
        return self.p0 / self.scale.of_power(5)

    @property
    def pn1(self) -> Uncertain:
        return self.p1 / self.scale.of_power(4)

    def power_ratio(self, advance_ratio: Any, shaft_speed: Any = None) -> Uncertain:
        return self.pn0 + self.pn1 * advance_ratio

    def slopes(self, shaft_speed: Any, speed: Any) -> tuple[Any, Any]:
        return line_slopes(self.p0.value, self.p1.value, shaft_speed, speed)

    def speed(self, power: Uncertain, shaft_speed: np.ndarray) -> Uncertain:
        return (power / shaft_speed**2 - self.p0 * shaft_speed) / self.p1

    def speed_value(self, power: np.ndarray, shaft_speed: np.ndarray) -> np.ndarray:
        return (power / shaft_speed**2 - self.p0.value * shaft_speed) * self.p1.value**-1.0

    def shaft_speed_value(self, power: Any, speed: Any) -> Any:
        """With p0 > 0 > p1 the line has only one real root N, so Cardano's formula gives it."""
        p0 = self.p0.value
        p1 = self.p1.value
        third = -p1 * speed / p0 / 3
        half = np.where(power > 0, power, np.nan) / p0 / 2
        term = np.cbrt(third**3 + half + np.sqrt(half * (half + 2 * third**3)))
        return third + term + third**2 / term

    def shaft_speed(self, power: Uncertain, speed: Uncertain) -> Uncertain:
        n = self.shaft_speed_value(power.value, speed.value)
        imbalance = power - self.p0 * n**3 - self.p1 * speed * n**2
        return imbalance.through(n, 1 / self.slopes(n, speed.value)[0])
