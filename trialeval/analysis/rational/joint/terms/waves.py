"""What the laws of waves share: the sea and the swell that were met, and how their drag changes with angle and speed.

R = k ρ H² (V/V_0)^m (A(β) + k_beam B(β) + k_stern S(β)), where each law has its own A, B and S
"""

import math
from collections.abc import Iterator, Mapping
from typing import Any, ClassVar, NamedTuple

import numpy as np

from trialeval.core.units import knots
from trialeval.model.trial import Trial
from trialeval.physics.waves import FULL_SEA

from .term import Context, Demand, Equation, Point, Prior, Term, Values, added_power_efficiency

SHAPE = ("waves_beam", "waves_stern", "waves_exponent")
# The drag of waves depends on their period and on the observer's eye, and so is less alike than that of the wind.
SHARED = {"sea": {"sisters": 0.55, "trims": 0.9}, "swell": {"sisters": 0.3, "trims": 0.9}}
SEA_GROWTH = Prior.factor(0.7, 1.5, "waves", "the unrecorded sea over a full one", trims=1.0)


def shape_priors(*sizes: tuple[float, float]) -> dict[str, Prior]:
    """The priors of SHAPE, from a mean and a deviation for each."""
    meanings = ("more drag in beam waves", "following against head waves", "how their drag rises with speed")
    return {
        name: Prior(*size, "waves", meaning, sisters=0.6, trims=0.9)
        for name, size, meaning in zip(SHAPE, sizes, meanings)
    }


class WaveSystem(NamedTuple):
    """A value a run."""

    height: np.ndarray
    angle: np.ndarray  # where the waves come from, off the bow
    period: np.ndarray | None = None
    is_recorded: bool = True  # else it is the full sea that the wind could raise

    def off_the_bow(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """u², 4 u (1 − u) and (1 − u)², with u = (1 + cos β)/2. They are one from ahead, abeam and astern."""
        u = (1 + np.cos(self.angle)) / 2
        return u * u, 4 * u * (1 - u), (1 - u) ** 2


class WavesTerm(Term):
    SIZES: ClassVar[Mapping[str, str]]  # for the sea and the swell: the parameter that scales its drag
    EQUATION: ClassVar[str]
    SYMBOL: ClassVar[str]  # of those parameters, in the equation

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        trial = context.trial
        self.systems = _systems(trial, context.priors)
        self.priors = {}
        self.middle_speed = context.middle.speed
        self.efficiency = added_power_efficiency(trial)
        self._shapes = {}
        scale = trial.conditions.water_density / self.efficiency
        for name, system in self.systems.items():
            self._shapes[name] = self.drag(context, name, system) * (scale * system.height**2)
            own = (self.SIZES[name], *SHAPE) if system.is_recorded else (self.SIZES[name], *SHAPE, "sea_growth")
            self.priors |= {one: context.priors[one] for one in own}

    def drag(self, context: Context, name: str, system: WaveSystem) -> np.ndarray:
        """A, B and S of the equation, for each run."""
        raise NotImplementedError

    def required(self, values: Values, point: Point) -> Demand | None:
        if not self.systems:
            return None
        exponent = values["waves_exponent"]
        weights = np.array([1, values["waves_beam"], values["waves_stern"]])
        by_speed = point.speed * np.exp(exponent * point.x)
        parts = {}
        by_parameter = {}
        by_shape: Any = 0.0
        for name, shapes in self._shapes.items():
            is_recorded = self.systems[name].is_recorded
            growth = 0.0 if is_recorded else 2 * values["sea_growth"]
            own = shapes * (by_speed * math.exp(values[self.SIZES[name]] + growth))
            parts[name] = by_parameter[self.SIZES[name]] = weights @ own
            by_shape = by_shape + own
            if not is_recorded:
                by_parameter["sea_growth"] = 2 * parts[name]
        total = weights @ by_shape
        by_parameter |= {"waves_beam": by_shape[1], "waves_stern": by_shape[2], "waves_exponent": total * point.x}
        return Demand(parts, by_parameter, (1 + exponent) * total)

    def equations(self) -> Iterator[Equation]:
        for name, system in self.systems.items():
            yield name, "as recorded" if system.is_recorded else "raised by the wind", self.EQUATION

    def formulas(self, values: Values) -> Iterator[tuple[str, str]]:
        for name, system in self.systems.items():
            size = math.exp(values[self.SIZES[name]])
            formula = (
                f"{self.EQUATION}, and P = R V/η. Here {self.SYMBOL} = {size:.3f}, "
                f"m = {values['waves_exponent']:z.2f}, k_beam = {values['waves_beam']:z.3f}, "
                f"k_stern = {values['waves_stern']:z.3f}, V₀ = {knots(self.middle_speed)} "
                f"and η = {self.efficiency:.3f}."
            )
            if not system.is_recorded:
                height = system.height[0] * math.exp(values["sea_growth"])
                formula += f" The height was not recorded, and is fitted as {height:.2f} m."
            yield name, formula


def _systems(trial: Trial, priors: Mapping[str, Prior]) -> dict[str, WaveSystem]:
    """The waves that can be removed. A sea or a direction that was not recorded follows the mean wind."""
    runs = trial.runs
    systems = {}
    with_wind = None
    if trial.relative_wind is not None:
        true = trial.true_wind(priors["anemometer_gain"].mean)[trial.used].mean()
        if "wind_profile" in priors:
            true /= priors["wind_profile"].mean
        with_wind = np.angle(true) - runs.heading
        systems["sea"] = WaveSystem(np.full(len(trial.used), FULL_SEA * abs(true) ** 2), with_wind, None, False)
    for name, waves in runs.waves.items():
        angle = with_wind if waves.angle is None else waves.angle
        if angle is not None:
            systems[name] = WaveSystem(waves.height, angle, waves.period)
    return {name: system for name, system in systems.items() if system.height[trial.used].any()}
