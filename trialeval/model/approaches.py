"""What the approaches after the turns tell of the propeller's slope."""

from typing import NamedTuple

import numpy as np

from trialeval.core.findings import Finding, note

USUAL_ELASTICITY = 0.9  # of K_P against J, where nothing shows it


class Trace(NamedTuple):
    """The piece of its line that the propeller traced on one leg. Without a diameter, the ratios have units."""

    start: float  # the times of the leg
    end: float
    slope: float  # of `absorbed` against `advance`: the p1 of P = p0 N³ + p1 N² V
    radius: float
    advance: np.ndarray  # V_G/N, less the tide's change during the leg
    absorbed: np.ndarray  # P/N³
    governing: float  # the per cent that the shaft speed gained for 1 % of speed

    @property
    def elasticity(self) -> float:
        return float(-self.slope * np.median(self.advance) / np.median(self.absorbed))


def unused_approaches(reason: str) -> Finding:
    message = f"The approaches were not used for the propeller's slope: {reason}."
    return note("approaches-unused", message, "None is needed. The slope then comes from the runs' means alone.")
