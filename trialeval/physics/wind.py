"""The wind as a ship meets it, and the conventions for its load."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np


class Wind(NamedTuple):
    """A true wind, and where it comes from, off the bow."""

    speed: Any
    angle: Any

    def relative(self, ship_speed: Any) -> tuple[Any, Any]:
        """The parts from ahead and from starboard that a ship meets: W_x = U cos γ + V and W_y = U sin γ, in m/s."""
        return self.speed * np.cos(self.angle) + ship_speed, self.speed * np.sin(self.angle)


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
