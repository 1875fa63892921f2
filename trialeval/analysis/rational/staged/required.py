"""The second solve: the power required, P = water + wind + sea + swell.

Each part is a parameter times a column, and each column is a load times a power of the speed.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from trialeval.analysis.rational.wind import RelativeWind, applied_wind
from trialeval.core.errors import EvaluationError
from trialeval.core.findings import counted, listing
from trialeval.core.least_squares import Fit, RankDeficientError, fit_carrying, powers
from trialeval.core.uncertain import Uncertain
from trialeval.core.units import GRAVITY
from trialeval.model.conventions import WATER_PARAMETERS
from trialeval.model.trial import Trial, Waves
from trialeval.physics.wind import LOADS

from .supplied import Supplied

# A wind column that differs from V³ by less than this share of its length holds no wind.
CALM_TOLERANCE = 1e-5


class PowerTerm(NamedTuple):
    load: np.ndarray | float
    exponent: int


class Required(NamedTuple):
    """Vectors have a value for every run, in use or not."""

    fit: Fit
    parameters: Mapping[str, Uncertain]
    terms: Mapping[str, PowerTerm]
    dropped: tuple[str, ...]  # parts that these runs cannot show, and that were left out of the fit
    wind: RelativeWind | None
    speed: np.ndarray  # what the columns were made of
    power: Uncertain  # what they were fitted to
    residuals: np.ndarray

    @property
    def is_calm(self) -> bool:
        """No wind at all: the parameter of V³ then holds the water's share and the still air's together."""
        return "wind" in self.dropped and self.wind is not None and bool(np.nansum(np.abs(self.wind.ahead)))

    @property
    def c_pv(self) -> Uncertain | None:
        """C_PV = q_water + q_wind, with the cubic."""
        water = self.parameters.get("water")
        return None if water is None else water + self.parameters.get("wind", 0.0)


def solve_required(trial: Trial, supplied: Supplied, fixed: Mapping[str, Uncertain]) -> Required:
    runs = trial.runs
    used = trial.used
    conventions = trial.conventions
    over_ground = conventions.required_speed == "over_ground"
    speed = Uncertain(runs.speed_over_ground) if over_ground else supplied.speed_through_water
    power = supplied.power if conventions.required_power == "fitted" else Uncertain(runs.shaft_power)
    wind = applied_wind(trial, conventions.wind_smoothing)
    terms = _terms(trial, wind)
    dropped = tuple(name for name in terms if name not in fixed and _is_undetermined(name, terms, fixed, speed, used))
    terms = {name: term for name, term in terms.items() if name not in dropped}
    free = [name for name in terms if name not in fixed]

    target = power
    for name in terms:
        if name in fixed:
            target = target - fixed[name] * speed ** terms[name].exponent * terms[name].load
    columns = [terms[name].load * speed.value ** terms[name].exponent for name in free]
    design = np.array(columns).reshape(len(free), len(used)).T
    slopes = design * [terms[name].exponent for name in free] / speed.value[:, None]
    try:
        solution = fit_carrying(design[used], slopes[used], speed[used], target[used])
    except RankDeficientError:
        count = int(used.sum())
        cause = "Too few runs" if count < len(free) else "The system for the power required is rank-deficient"
        raise EvaluationError(
            f"{cause}: {counted(count, 'run')} in use cannot determine the parameters {listing(free)}",
            "Use the cubic for conventions.water, set conventions.waves to none, or fix a parameter under "
            "conventions.fixed.",
        ) from None
    parameters = {name: fixed[name] if name in fixed else solution.parameters[free.index(name)] for name in terms}
    residuals = target.value - design @ solution.parameters.value
    return Required(solution, parameters, terms, dropped, wind, speed.value, power, residuals)


def reduced_power(required: Required, speed: Uncertain) -> Uncertain:
    """Each run without its wind and waves: P − wind − sea − swell + q_wind V³."""
    power = required.power
    for name, term in required.terms.items():
        if not name.startswith("water"):
            power = power - required.parameters[name] * (speed * term.load)
    if "wind" in required.parameters:
        power = power + required.parameters["wind"] * speed**3
    return power


def fair(trial: Trial, speed: Uncertain, reduced: Uncertain) -> Fit:
    """A cubic in V, of four terms, through the reduced runs less those named."""
    kept = trial.used & ~trial.named(trial.conventions.fairing or ())
    design = powers(speed.value[kept], 3)
    slopes = design * np.arange(4) / speed.value[kept, None]
    try:
        return fit_carrying(design, slopes, speed[kept], reduced[kept])
    except RankDeficientError:
        raise EvaluationError(
            f"Too few runs: fairing needs four at different speeds, and has {counted(int(kept.sum()), 'run')}",
            "Name fewer runs under conventions.fairing, or remove it.",
        ) from None


def _terms(trial: Trial, wind: RelativeWind | None) -> dict[str, PowerTerm]:
    conventions = trial.conventions
    terms = {name: PowerTerm(1.0, exponent) for name, exponent in WATER_PARAMETERS[conventions.water].items()}
    if wind is not None:
        terms["wind"] = PowerTerm(LOADS[conventions.wind].of(wind.ahead, wind.across), 1)
    if conventions.waves != "none":
        for name, waves in trial.runs.waves.items():
            load = _wave_load(waves, trial.runs.speed_over_ground, conventions.waves)
            if load is not None:
                terms[name] = PowerTerm(load, 1)
    return terms


def _is_undetermined(
    name: str, terms: Mapping[str, PowerTerm], fixed: Mapping[str, Uncertain], speed: Uncertain, used: np.ndarray
) -> bool:
    """Whether this part has a column of zeros, or is the wind in a dead calm, which repeats the water's V³."""
    load = terms[name].load
    if not isinstance(load, np.ndarray):
        return False
    load = load[used]
    still_air = speed.value[used] ** 2
    if name == "wind" and not {"water", "water_3"} & set(fixed):
        excess = load - still_air
        if excess @ excess < CALM_TOLERANCE**2 * (still_air @ still_air):
            return True
    return not load.any()


def _wave_load(waves: Waves, speed_over_ground: np.ndarray, convention: str) -> np.ndarray | None:
    """H² load(U), in m⁴/s², where U = V_G + c e^(iβ) and c = gT/2π (Schmiechen, 2001). None for a height alone."""
    if waves.period is None or waves.angle is None:
        return None
    celerity = GRAVITY * waves.period / (2 * np.pi)
    ahead, across = speed_over_ground + celerity * np.cos(waves.angle), celerity * np.sin(waves.angle)
    return waves.height**2 * LOADS[convention].of(ahead, across)
