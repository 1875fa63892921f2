"""The current along the reference course: V_C(t) = Σ v_j b_j(t)."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..errors import EvaluationError
from ..findings import counted
from ..trial import CurrentConvention, Trial
from ..uncertain import Uncertain
from ..units import HOUR, TIDAL_PERIOD
from .least_squares import powers

TIDAL_FREQUENCY = 2 * np.pi / TIDAL_PERIOD
# The default convention, by the fewest runs in use that support it.
DEFAULTS = {8: ("tide", None), 6: ("polynomial", 1), 4: ("polynomial", 0)}


def tide_basis(elapsed: np.ndarray) -> np.ndarray:
    phase = TIDAL_FREQUENCY * elapsed
    return np.array([np.ones_like(phase), np.cos(phase), np.sin(phase)]).T


def _polynomial(convention: CurrentConvention, time: np.ndarray, origin: float) -> np.ndarray:
    return powers((time - origin) / HOUR, convention.order or 0)


def _tide(convention: CurrentConvention, time: np.ndarray, origin: float) -> np.ndarray:
    if convention.high_tide is None:
        return tide_basis(time - origin)
    return tide_basis(time - convention.high_tide)[:, ::2]


BASES: dict[str | None, Callable[[CurrentConvention, np.ndarray, float], np.ndarray]] = {
    "polynomial": _polynomial,
    "tide": _tide,
}


class Current(NamedTuple):
    """A current as a function of time."""

    convention: CurrentConvention
    origin: float
    coefficients: Uncertain

    def at(self, time: np.ndarray) -> Uncertain:
        return BASES[self.convention.model](self.convention, time, self.origin) @ self.coefficients

    @property
    def amplitude(self) -> Uncertain | None:
        if self.convention.model != "tide":
            return None
        harmonic = self.coefficients[1:]
        return (harmonic.value / (np.linalg.norm(harmonic.value) or 1.0)) @ harmonic

    def carried(self, shift: float, turn: float) -> "Current":
        """The same stream for a trial whose time t is t + shift here, on a course turned by this angle."""
        high_tide = self.convention.high_tide
        convention = self.convention._replace(high_tide=None if high_tide is None else high_tide - shift)
        return Current(convention, self.origin - shift, self.coefficients * np.cos(turn))


def chosen_convention(trial: Trial) -> CurrentConvention:
    """The agreed convention, or else the default for the number of runs in use."""
    agreed, count = trial.conventions.current, int(trial.used.sum())
    if agreed.model is not None:
        return agreed
    for fewest, (model, order) in DEFAULTS.items():
        if count >= fewest:
            return CurrentConvention(model, order)
    raise EvaluationError(
        f"Too few runs: {counted(count, 'run')} in use, and fitting a current needs at least {min(DEFAULTS)}",
        "Exclude fewer runs, or set conventions.current to none or to a given current.",
    )


def describe(convention: CurrentConvention) -> str:
    if convention.model == "polynomial":
        return f"polynomial, order {convention.order}"
    if convention.source is not None:
        return f"given, from {convention.source.origin.id}"
    return "tide, high tide known" if convention.high_tide is not None else str(convention.model)
