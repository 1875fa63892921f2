"""The propeller line P = p0 N³ + p1 N² V, and the ratios that normalise it."""

from typing import Any, NamedTuple

import numpy as np

from ..trial import Ship
from ..uncertain import Uncertain


class Scale(NamedTuple):
    """Normalises with the propeller's diameter. Powers are the ship's; ratios are one shaft's."""

    ship: Ship
    water_density: float

    def of_power(self, exponent: int) -> float:
        return self.ship.shafts * self.water_density * self.ship.propeller_diameter**exponent

    def advance_ratio(self, speed: Any, shaft_speed: Any) -> Any:
        """J = V/(D N)."""
        return speed / (shaft_speed * self.ship.propeller_diameter)

    def power_ratio(self, power: Any, shaft_speed: Any) -> Any:
        """K_P = P/(ρ D⁵ N³)."""
        return power / (shaft_speed**3 * self.of_power(5))

    def power_coefficient(self, power: Any, speed: Any) -> Any:
        """C_P = P/(ρ D² V³)."""
        return power / (speed**3 * self.of_power(2))


class Propeller(NamedTuple):
    p0: Uncertain
    p1: Uncertain
    scale: Scale

    @property
    def pn0(self) -> Uncertain:
        return self.p0 / self.scale.of_power(5)

    @property
    def pn1(self) -> Uncertain:
        return self.p1 / self.scale.of_power(4)

    def power_ratio(self, advance_ratio: Any) -> Uncertain:
        """K_P = pn0 + pn1 J."""
        return self.pn0 + self.pn1 * advance_ratio

    def speed(self, power: np.ndarray | Uncertain, shaft_speed: np.ndarray) -> Uncertain:
        """The propeller as a speed log: V = (P − p0 N³)/(p1 N²)."""
        return (power / shaft_speed**2 - self.p0 * shaft_speed) / self.p1

    def shaft_speed(self, power: Uncertain, speed: Uncertain) -> Uncertain:
        """The root N of the line. With p0 > 0 > p1 it is the only real one, so Cardano's formula gives it."""
        p0, p1, v = self.p0.value, self.p1.value, speed.value
        third, half = -p1 * v / p0 / 3, np.where(power.value > 0, power.value, np.nan) / p0 / 2
        term = np.cbrt(third**3 + half + np.sqrt(half * (half + 2 * third**3)))
        n = third + term + third**2 / term
        imbalance = power - self.p0 * n**3 - self.p1 * speed * n**2
        return imbalance.through(n, 1 / (3 * p0 * n**2 + 2 * p1 * n * v))
