"""A fitted current, as a function of time."""

from typing import NamedTuple

import numpy as np

from trialeval.core.uncertain import Uncertain
from trialeval.model.currents import CurrentConvention


class Current(NamedTuple):
    """V_C(t) = Σ v_j b_j(t) in m/s, positive along the reference course."""

    convention: CurrentConvention
    origin: float  # of the time in the b_j
    coefficients: Uncertain

    def at(self, time: np.ndarray) -> Uncertain:
        return self.convention.basis(time, self.origin) @ self.coefficients

    @property
    def amplitude(self) -> Uncertain | None:
        """The amplitude of the main tide; None for another current."""
        if self.convention.model != "tide":
            return None
        harmonic = self.coefficients[1:3]
        return (harmonic.value / (np.linalg.norm(harmonic.value) or 1.0)) @ harmonic

    def carried(self, shift: float, turn: float) -> "Current":
        """The same stream for a trial whose time t is t + shift here, on a course turned by this angle."""
        high_tide = self.convention.high_tide
        convention = self.convention._replace(high_tide=None if high_tide is None else high_tide - shift)
        return Current(convention, self.origin - shift, self.coefficients * np.cos(turn))
