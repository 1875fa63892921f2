"""The wind as a ship meets it, and its load.

A wind is a complex number: its size is the speed in m/s, and its argument the direction that it comes from. That is
the angle off the bow, starboard positive, for a relative wind, and the compass direction for a true one.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from .tables import Tabulated

REFERENCE_HEIGHT = 10.0  # m


def true_wind(relative: Any, heading: Any, speed_over_ground: Any) -> Any:
    """U = (W − V_G) e^(iψ). With a heading ψ of zero, its direction is off the bow."""
    return (relative - speed_over_ground) * np.exp(1j * heading)


def relative_wind(true: Any, heading: Any, speed_over_ground: Any) -> Any:
    """W = U e^(−iψ) + V_G."""
    return true * np.exp(-1j * heading) + speed_over_ground


def at_reference_height(true: Any, height: float, exponent: float) -> Any:
    """The true wind at 10 m, from that at the height z in m: U (10 m/z)^p (ITTC 7.5-04-01-01.1)."""
    return true * (REFERENCE_HEIGHT / height) ** exponent


def beaufort_speed(force: Any) -> Any:
    """U = 0.836 B^1.5 in m/s, which is how the WMO defines the scale."""
    return 0.836 * force**1.5


def wind_resistance(relative: Any, speed_over_ground: Any, table: Tabulated, area: float, density: float) -> Any:
    """R = ½ ρ_air A (C(α) W² − C(0) V_G²) in N, beyond that of still air (ITTC 7.5-04-01-01.1)."""
    met, still = (np.interp(angle, *table, period=2 * np.pi) for angle in (np.angle(relative), 0.0))
    return 0.5 * density * area * (met * np.abs(relative) ** 2 - still * speed_over_ground**2)


def wind_shapes(ahead: Any, across: Any) -> tuple[Any, Any, Any]:
    """W² cos α, sin² 2α, and whether the wind is from abaft the beam."""
    square = ahead * ahead + across * across
    return ahead * np.sqrt(square), 4 * (ahead * across) ** 2 / (square * square + 1e-30), ahead < 0


class Wind(NamedTuple):
    """A true wind, and where it comes from, off the bow."""

    speed: Any
    angle: Any

    def relative(self, ship_speed: Any) -> tuple[Any, Any]:
        """The parts from ahead and from starboard that a ship meets: W_x = U cos γ + V and W_y = U sin γ, in m/s."""
        wind = relative_wind(self.speed * np.exp(1j * self.angle), 0.0, ship_speed)
        return wind.real, wind.imag


class Load(NamedTuple):
    """The load of a flow with parts from ahead and from the side, in m²/s²: its drag, up to a factor."""

    of: Callable[[Any, Any], Any]
    equation: str  # of the power, for a flow named {0}

    def beyond_still_air(self, ahead: Any, across: Any, speed: Any) -> Any:
        """The load of a relative wind less V², which the nominal curve holds already."""
        return self.of(ahead, across) - speed**2


LOADS = {
    "axial": Load(lambda ahead, across: ahead * np.abs(ahead), "{0}_x |{0}_x| V"),
    "resultant": Load(lambda ahead, across: ahead * np.hypot(ahead, across), "{0}_x {0} V"),
}
